//! Ties the tasks together: loops suggest roots, roots suggest families, families yield proofs.

use meander_schema::Claim;

use super::attempt::Trying;
use super::candidates::Candidates;
use super::context::{Context, Scope};
use super::draft::Proof;
use super::family::Family;
use super::finding::Finding;
use super::looking::Looking;
use super::loops::Style;
use super::rules;
use crate::answer::Stop;
use crate::config::{
    HALF_SHARE_RANK_OF_PROPOSALS, SHARE_OF_PROPOSING, SHARE_OF_WILD_LOOPS, WORK_BEFORE_CEILING,
    WORK_FOR_STRICTNESS, cost,
};
use crate::portfolio;
use crate::support::budget::{Budget, Work};
use crate::task::{Assignment, Search, Task};

type Assignments<'a> = Vec<Assignment<'a, Finding>>;

/// Whether nothing stronger than this claim is left to find.
pub type IsFutile<'a> = &'a (dyn Fn(Option<Claim>) -> bool + Sync);

struct Disproving<'a> {
    context: &'a Context<'a>,
    /// The roots of each component.
    candidates: Vec<Candidates>,
    /// The components before this one have no root to admit in this round.
    admitting: usize,
    effort: Work,
    best: Option<Proof>,
    is_futile: IsFutile<'a>,
    /// Whether the effort was cut short, as nothing stronger is left to find.
    was_futile: bool,
}

/// The strongest proof found, and why the search ended.
pub fn run(context: &Context<'_>, is_futile: IsFutile<'_>) -> (Option<Proof>, Stop) {
    let candidates = context
        .components
        .iter()
        .map(|component| Candidates::new(context, component))
        .collect();
    let mut search = Disproving {
        context,
        candidates,
        admitting: 0,
        effort: context.effort,
        best: None,
        is_futile,
        was_futile: false,
    };
    match portfolio::run(&mut search, context.deadline, context.threads) {
        Stop::Effort if search.was_futile => (search.best, Stop::Futile),
        stop => (search.best, stop),
    }
}

impl<'a> Disproving<'a> {
    fn tries(
        &self,
        component: usize,
        families: impl IntoIterator<Item = (Family, f64)>,
    ) -> Assignments<'a> {
        let task = |(family, share)| -> Assignment<'a, Finding> {
            (
                Box::new(Trying::new(self.context, component, family)),
                share,
            )
        };
        families.into_iter().map(task).collect()
    }
}

impl<'a> Search<'a> for Disproving<'a> {
    type Finding = Finding;

    fn first_tasks(&mut self) -> Assignments<'a> {
        let context = self.context;
        let wild = if context.is_certain {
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

    fn admit(&mut self, least: f64, budget: &mut Budget) -> Option<Assignments<'a>> {
        let is_due = |&component: &usize| self.candidates[component].next_share() >= Some(least);
        let due = (self.admitting..self.candidates.len()).find(is_due);
        self.admitting = due.unwrap_or(0);
        let families = self.candidates[due?].admit(self.context, due?);
        for (family, _) in &families {
            budget.spend(
                cost::ADMITTED_FAMILY.of(family.shapes.iter().map(|shape| shape.root.len()).sum()),
            );
        }
        Some(self.tries(due?, families))
    }

    fn has_candidates(&self) -> bool {
        !self.candidates.iter().all(Candidates::is_empty)
    }

    fn read(&mut self, finding: Finding, spent: Work) -> Assignments<'a> {
        self.candidates[finding.component].add_loops(self.context, finding.loops);
        if finding.proof.as_ref().map(|proof| proof.claim) > self.proved() {
            self.best = finding.proof;
            if !self.context.is_open_ended {
                self.effort = self
                    .effort
                    .min(WORK_FOR_STRICTNESS.of(spent as usize) as Work);
            }
        }
        if spent >= WORK_BEFORE_CEILING && !self.is_done() && (self.is_futile)(self.proved()) {
            self.effort = self.effort.min(spent);
            self.was_futile = true;
        }
        let shares = (0..).map(|rank| {
            HALF_SHARE_RANK_OF_PROPOSALS / (f64::from(rank) + HALF_SHARE_RANK_OF_PROPOSALS)
        });
        self.tries(finding.component, finding.families.into_iter().zip(shares))
    }

    fn proved(&self) -> Option<Claim> {
        self.best.as_ref().map(|proof| proof.claim)
    }

    fn is_done(&self) -> bool {
        self.proved()
            .is_some_and(|claim| claim.implies(self.context.goal))
    }

    fn is_decisive(&self, finding: &Finding) -> bool {
        finding
            .proof
            .as_ref()
            .is_some_and(|proof| proof.claim.implies(self.context.goal))
    }

    fn effort(&self) -> Work {
        self.effort
    }
}

/// The task that asks each proof rule what it makes of a component's left-hand sides.
struct Proposing<'a> {
    context: &'a Context<'a>,
    component: usize,
}

impl<'a> Task<'a, Finding> for Proposing<'a> {
    fn run(&mut self, _: Option<Claim>, budget: &mut Budget) -> Finding {
        let families = rules::of_each_left_side(self.context, self.component);
        budget.spend(cost::PROPOSALS.of(families.len()));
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
