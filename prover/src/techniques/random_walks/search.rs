//! Ties the tasks together: loops suggest roots, roots suggest families, families yield proofs.

use meander_schema::Claim;

use super::attempt::Trying;
use super::candidates::Candidates;
use super::context::{Context, Scope};
use super::draft::Proof;
use super::family::Family;
use super::looking::Looking;
use super::loops::Style;
use super::rules;
use super::task::Finding;
use super::task::{Assignment, Task};
use crate::work::{Affine, affine};
use crate::work::{Budget, Work};

/// The effort once not PAST is proved, by what that took. Strict drift shows early or, as a rule, never.
const WORK_FOR_STRICTNESS: Affine = affine(20_000_000, 10);
/// The share of the wilder loop finders, where a loop alone proves nothing.
const SHARE_OF_WILD_LOOPS: f64 = 0.2;
/// The share of asking the proof rules for families, which puts it after the first tries.
const SHARE_OF_PROPOSING: f64 = 0.6;
/// The same among the families that a task proposes.
const HALF_SHARE_RANK_OF_PROPOSALS: f64 = 3.0;
/// Asking the proof rules for families, by how many they propose.
const PROPOSALS_COST: Affine = affine(5000, 1000);
/// Making a family for a loop, by the symbols of its roots.
const ADMITTED_FAMILY_COST: Affine = affine(2000, 100);

type Assignments<'a> = Vec<Assignment<'a>>;

pub struct Disproving<'a> {
    context: &'a Context<'a>,
    /// The roots of each component.
    candidates: Vec<Candidates>,
    /// The components before this one have no root to admit in this round.
    admitting: usize,
    /// The work that all tasks together may take.
    pub effort: Work,
    pub best: Option<Proof>,
}

impl<'a> Disproving<'a> {
    pub fn new(context: &'a Context<'a>) -> Disproving<'a> {
        let components = context.components.iter();
        Disproving {
            context,
            candidates: components.map(|it| Candidates::new(context, it)).collect(),
            admitting: 0,
            effort: context.effort,
            best: None,
        }
    }

    fn tries(
        &self,
        component: usize,
        families: impl IntoIterator<Item = (Family, f64)>,
    ) -> Assignments<'a> {
        let task = |(family, share)| -> Assignment<'a> {
            (
                Box::new(Trying::new(self.context, component, family)),
                share,
            )
        };
        families.into_iter().map(task).collect()
    }

    pub fn first_tasks(&mut self) -> Assignments<'a> {
        let context = self.context;
        let wild = if context.is_non_probabilistic {
            1.0
        } else {
            SHARE_OF_WILD_LOOPS
        };
        let styles = [
            (Style::Needed, 1.0),
            (Style::Wide, 1.0),
            (Style::Forward, 2.0 * wild),
            (Style::IntoVariables, wild),
        ];
        let mut tasks = Assignments::new();
        for component in
            (0..context.components.len()).take_while(|_| context.deadline.passed().is_none())
        {
            for (style, share) in styles {
                tasks.push((Box::new(Looking::new(context, component, style)), share));
            }
            if context.scope == Scope::Everything {
                tasks.push((
                    Box::new(Proposing { context, component }),
                    SHARE_OF_PROPOSING,
                ));
            }
            tasks.extend(self.tries(component, rules::of_all_left_sides(context, component)));
        }
        tasks
    }

    /// The tasks for one more candidate whose share is at least `least`, if there is one.
    pub fn admit(&mut self, least: f64, budget: &mut Budget) -> Option<Assignments<'a>> {
        let is_due = |&component: &usize| self.candidates[component].next_share() >= Some(least);
        let due = (self.admitting..self.candidates.len()).find(is_due);
        self.admitting = due.unwrap_or(0);
        let families = self.candidates[due?].admit(self.context, due?);
        for (family, _) in &families {
            budget.spend(
                ADMITTED_FAMILY_COST.of(family.shapes.iter().map(|shape| shape.root.len()).sum()),
            );
        }
        Some(self.tries(due?, families))
    }

    pub fn has_candidates(&self) -> bool {
        !self.candidates.iter().all(Candidates::is_empty)
    }

    /// Takes in a finding, after `spent` work in all.
    pub fn read(&mut self, finding: Finding, spent: Work) -> Assignments<'a> {
        self.candidates[finding.component].add_loops(self.context, finding.loops);
        if finding.proof.as_ref().map(|proof| proof.claim) > self.proved() {
            self.best = finding.proof;
            if !self.context.is_open_ended {
                self.effort = self
                    .effort
                    .min(WORK_FOR_STRICTNESS.of(spent as usize) as Work);
            }
        }
        let shares = (0..).map(|rank| {
            HALF_SHARE_RANK_OF_PROPOSALS / (f64::from(rank) + HALF_SHARE_RANK_OF_PROPOSALS)
        });
        self.tries(finding.component, finding.families.into_iter().zip(shares))
    }

    pub fn proved(&self) -> Option<Claim> {
        self.best.as_ref().map(|proof| proof.claim)
    }

    pub fn is_done(&self) -> bool {
        self.proved()
            .is_some_and(|claim| claim.implies(self.context.goal))
    }

    /// Whether it will be done once it has read this finding.
    pub fn is_decisive(&self, finding: &Finding) -> bool {
        finding
            .proof
            .as_ref()
            .is_some_and(|proof| proof.claim.implies(self.context.goal))
    }
}

/// The task that asks each proof rule what it makes of a component's left-hand sides.
struct Proposing<'a> {
    context: &'a Context<'a>,
    component: usize,
}

impl<'a> Task<'a> for Proposing<'a> {
    fn run(&mut self, _: Option<Claim>, budget: &mut Budget) -> Finding {
        let families = rules::of_each_left_side(self.context, self.component);
        budget.spend(PROPOSALS_COST.of(families.len()));
        Finding {
            component: self.component,
            families,
            ..Finding::default()
        }
    }

    fn is_finished(&self) -> bool {
        true
    }

    fn strongest_claim(&self) -> Claim {
        Claim::NotAst
    }

    fn bytes(&self) -> usize {
        0
    }
}
