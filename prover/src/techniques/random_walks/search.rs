//! Creates the tasks and reads their reports: loops suggest roots, roots suggest families, and
//! families yield proofs. `portfolio` decides when each task runs.

use meander_schema::Claim;

use super::candidates::Candidates;
use super::context::{Context, ProofFilter};
use super::draft::WalkProof;
use super::family::Family;
use super::family_task::FamilyTask;
use super::loop_task::LoopTask;
use super::loops::LoopSearchMode;
use super::rules;
use super::task::{Assignment, Task, TaskReport};
use crate::work::{Affine, Budget, Work, affine};

/// Limit on the total work once not PAST is proved, per unit of work that this took. A proof of not
/// AST is usually found early or not at all.
const WORK_FOR_STRICTNESS: Affine = affine(20_000_000, 10);
/// The share of the broader loop searches in a probabilistic system, where a loop alone proves
/// nothing.
const SHARE_OF_BROAD_LOOP_SEARCHES: f64 = 0.2;
/// The share of the task that asks the proof rules for families. Below 1, it starts after the first
/// tasks.
const SHARE_OF_PROPOSING: f64 = 0.6;
/// The rank at which a family that a task proposes gets half the share of the first.
const HALF_SHARE_RANK_OF_PROPOSALS: f64 = 3.0;

/// The cost of asking the proof rules for families, per family proposed.
const PROPOSALS_COST: Affine = affine(5000, 1000);
/// The cost of making a family for a looping term, per symbol of its roots.
const ADMITTED_FAMILY_COST: Affine = affine(2000, 100);

type Assignments<'a> = Vec<Assignment<'a>>;

pub struct Coordinator<'a> {
    context: &'a Context<'a>,
    /// The roots of each component.
    candidates: Vec<Candidates>,
    /// The components before this one have no root to admit in this round.
    admitting: usize,
    /// The work that all tasks together may take.
    pub effort: Work,
    pub best: Option<WalkProof>,
}

impl<'a> Coordinator<'a> {
    pub fn new(context: &'a Context<'a>) -> Coordinator<'a> {
        let components = context.components.iter();
        Coordinator {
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
                Box::new(FamilyTask::new(self.context, component, family)),
                share,
            )
        };
        families.into_iter().map(task).collect()
    }

    pub fn first_tasks(&mut self) -> Assignments<'a> {
        let context = self.context;
        let broad = if context.is_non_probabilistic {
            1.0
        } else {
            SHARE_OF_BROAD_LOOP_SEARCHES
        };
        let modes = [
            (LoopSearchMode::Needed, 1.0),
            (LoopSearchMode::Wide, 1.0),
            (LoopSearchMode::Forward, 2.0 * broad),
            (LoopSearchMode::IntoVariables, broad),
        ];
        let mut tasks = Assignments::new();
        for component in
            (0..context.components.len()).take_while(|_| context.deadline.passed().is_none())
        {
            for (mode, share) in modes {
                tasks.push((Box::new(LoopTask::new(context, component, mode)), share));
            }
            if context.filter == ProofFilter::Everything {
                tasks.push((
                    Box::new(ProposalTask { context, component }),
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

    /// Records a task's report, after `spent` work in all, and returns the tasks that follow from
    /// it.
    pub fn read(&mut self, report: TaskReport, spent: Work) -> Assignments<'a> {
        self.candidates[report.component].add_loops(self.context, report.loops);
        if report.proof.as_ref().map(|proof| proof.claim) > self.proved() {
            self.best = report.proof;
            if !self.context.is_open_ended {
                self.effort = self
                    .effort
                    .min(WORK_FOR_STRICTNESS.of(spent as usize) as Work);
            }
        }
        let shares = (0..).map(|rank| {
            HALF_SHARE_RANK_OF_PROPOSALS / (f64::from(rank) + HALF_SHARE_RANK_OF_PROPOSALS)
        });
        self.tries(report.component, report.families.into_iter().zip(shares))
    }

    pub fn proved(&self) -> Option<Claim> {
        self.best.as_ref().map(|proof| proof.claim)
    }

    pub fn is_done(&self) -> bool {
        self.proved()
            .is_some_and(|claim| claim.implies(self.context.goal))
    }

    /// Whether this report reaches the goal, and so ends the search.
    pub fn is_decisive(&self, report: &TaskReport) -> bool {
        report
            .proof
            .as_ref()
            .is_some_and(|proof| proof.claim.implies(self.context.goal))
    }
}

/// The task that asks each proof rule for families whose root is a left-hand side of the component.
struct ProposalTask<'a> {
    context: &'a Context<'a>,
    component: usize,
}

impl<'a> Task<'a> for ProposalTask<'a> {
    fn run(&mut self, _: Option<Claim>, budget: &mut Budget) -> TaskReport {
        let families = rules::of_each_left_side(self.context, self.component);
        budget.spend(PROPOSALS_COST.of(families.len()));
        TaskReport {
            families,
            ..TaskReport::new(self.component)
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
