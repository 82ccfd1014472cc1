//! One idea within the search.
//!
//! Nobody knows beforehand which idea will disprove a system, so there is a *task* for each. A task
//! owns its memory and works in turns: it gets a budget, stops when that is used up, and reports a
//! [`Finding`], which may lead to new tasks.

use meander_schema::Claim;

use super::draft::Proof;
use super::family::Family;
use super::loops::Loop;
use crate::work::Budget;

pub trait Task<'a>: Send {
    /// Takes one turn, looking for more than what is `proved`.
    fn run(&mut self, proved: Option<Claim>, budget: &mut Budget) -> Finding;
    fn is_finished(&self) -> bool;
    /// The most that it could prove.
    fn strongest_claim(&self) -> Claim;
    /// The memory that it keeps between turns.
    fn bytes(&self) -> usize;

    /// Hands half of its work to a new task, if it can.
    fn split(&mut self) -> Option<Boxed<'a>> {
        None
    }

    /// Hears that the search ends before it does.
    fn abandon(&self) {}
}

pub type Boxed<'a> = Box<dyn Task<'a> + 'a>;

/// A task, with its share of the effort relative to the others.
pub type Assignment<'a> = (Boxed<'a>, f64);

/// What a task reports after a turn.
#[derive(Default)]
pub struct Finding {
    /// The component that the task works on.
    pub component: usize,
    pub proof: Option<Proof>,
    pub loops: Vec<Loop>,
    /// Families that are worth a try now, likeliest first.
    pub families: Vec<Family>,
}
