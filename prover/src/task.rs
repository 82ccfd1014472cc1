//! What the scheduler runs.
//!
//! Nobody knows beforehand which idea will prove a system, so a search is cut into *tasks*, one for
//! each idea. A task owns its memory and works in turns: it gets a budget, stops when that is used
//! up, and reports a *finding*. The [`Search`] reads the findings and may answer with new tasks.

use meander_schema::Claim;

use crate::support::budget::{Budget, Work};

pub trait Task<'a, Finding>: Send {
    /// Takes one turn, looking for more than what is `proved`.
    fn run(&mut self, proved: Option<Claim>, budget: &mut Budget) -> Finding;
    fn is_finished(&self) -> bool;
    /// The most that it could prove.
    fn strongest_claim(&self) -> Claim;
    /// The memory that it keeps between turns.
    fn bytes(&self) -> usize;

    /// Hands half of its work to a new task, if it can.
    fn split(&mut self) -> Option<Boxed<'a, Finding>> {
        None
    }

    /// Hears that the search ends before it does.
    fn abandon(&self) {}
}

pub type Boxed<'a, Finding> = Box<dyn Task<'a, Finding> + 'a>;

/// A task, with its share of the effort relative to the others.
pub type Assignment<'a, Finding> = (Boxed<'a, Finding>, f64);

/// Makes the tasks and gathers what they find.
pub trait Search<'a>: Sync {
    type Finding: Send;

    fn first_tasks(&mut self) -> Vec<Assignment<'a, Self::Finding>>;
    /// The tasks for one more candidate whose share is at least `least`, if there is one.
    fn admit(
        &mut self,
        least: f64,
        budget: &mut Budget,
    ) -> Option<Vec<Assignment<'a, Self::Finding>>>;
    fn has_candidates(&self) -> bool;
    /// Takes in a finding, after `spent` work in all.
    fn read(&mut self, finding: Self::Finding, spent: Work) -> Vec<Assignment<'a, Self::Finding>>;
    fn proved(&self) -> Option<Claim>;
    fn is_done(&self) -> bool;
    /// Whether it will be done once it has read this finding.
    fn is_decisive(&self, finding: &Self::Finding) -> bool;
    /// The work that all tasks together may take.
    fn effort(&self) -> Work;
}
