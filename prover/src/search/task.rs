//! The units of the search. Each owns its memory and runs in turns, independently of the others.

use meander_schema::Claim;
use meander_schema::certificate::{Counter, Nesting};

use super::attempt::Attempt;
use super::{Context, Scope, further};
use crate::budget::{Budget, Work};
use crate::caps::Cut;
use crate::draft::{Draft, Kind, Mark, Proof, Tree};
use crate::game::Game;
use crate::graph::Family;
use crate::loops::{Loop, LoopFinder, Style};
use crate::options::Theorem;
use crate::shape::Shape;

/// Loops beyond this many in one turn are not worth a try as roots.
const MOST_LOOPS_PER_TURN: usize = 500;
const LEAST_WORK_TO_SPLIT: Work = 2_000_000;
const MOST_BYTES_TO_SPLIT: usize = 32 << 20;

pub enum Job<'a> {
    /// Nothing is built before a task's first turn.
    FindLoops(Style),
    /// Proposes families for the proof rules other than drift.
    Propose,
    Try(Box<Family>),
    Finding(Box<LoopFinder<'a>>),
    Trying(Box<Attempt<'a>>),
    Finished,
}

pub struct Task<'a> {
    pub job: Job<'a>,
    pub component: usize,
    /// Its effort relative to the other tasks.
    pub share: f64,
    pub spent: Work,
}

/// What a turn has found.
#[derive(Default)]
pub struct Report {
    pub spent: Work,
    pub proof: Option<Proof>,
    pub loops: Vec<Loop>,
    /// Further families that are worth a try now.
    pub families: Vec<Family>,
}

impl<'a> Task<'a> {
    pub fn bytes(&self) -> usize {
        match &self.job {
            Job::Finding(finder) => finder.bytes(),
            Job::Trying(attempt) => attempt.bytes(),
            _ => 0,
        }
    }

    /// Whether it is under way with more kinds than the default effort is enough for.
    pub fn is_large(&self) -> bool {
        matches!(&self.job, Job::Trying(attempt) if attempt.is_large())
    }

    /// Halves a loop finder that is well under way, and not yet too large to copy.
    pub fn split(&mut self) -> Option<Task<'a>> {
        let Job::Finding(finder) = &mut self.job else {
            return None;
        };
        if self.spent < LEAST_WORK_TO_SPLIT || finder.bytes() > MOST_BYTES_TO_SPLIT {
            return None;
        }
        (self.share, self.spent) = (self.share / 2.0, self.spent / 2);
        Some(Task {
            job: Job::Finding(Box::new(finder.split())),
            ..*self
        })
    }

    /// The most that it could prove.
    pub fn strongest_claim(&self) -> Claim {
        match &self.job {
            Job::Try(family) => family.game.strongest_claim(),
            Job::Trying(attempt) => attempt.family().game.strongest_claim(),
            _ => Claim::NotAst,
        }
    }

    /// Takes one turn, looking for a proof of at least `wanted`.
    pub fn run(&mut self, context: &'a Context<'a>, wanted: Claim, granted: Work) -> Report {
        let mut budget = Budget::new(granted, context.deadline);
        let mut report = Report::default();
        self.job = match std::mem::replace(&mut self.job, Job::Finished) {
            Job::FindLoops(style) => Job::Finding(Box::new(LoopFinder::new(
                context.system,
                &context.components[self.component],
                style,
            ))),
            Job::Try(family) => Job::Trying(Box::new(Attempt::new(
                context,
                self.component,
                *family,
                &mut budget,
            ))),
            started => started,
        };
        let finished = match &mut self.job {
            Job::Finding(finder) => {
                find_loops(finder, context, &mut report, &mut budget);
                finder.is_finished()
            }
            Job::Trying(attempt) => {
                report.proof = attempt.run(context, wanted, &mut budget);
                if let (Game::Exponential { base, payer: 0 }, Some(payer)) =
                    (&attempt.family().game, &report.proof)
                {
                    // A kind that pays proves nothing yet: it needs one that generates.
                    report.families = further::after_payer(context, payer.kind(), base);
                    report.proof = None;
                }
                attempt.is_finished() || !report.families.is_empty()
            }
            Job::Propose => {
                report.families = further::of_rules(context, self.component);
                budget.spend(5000 + 1000 * report.families.len());
                true
            }
            Job::FindLoops(_) | Job::Try(_) | Job::Finished => true,
        };
        if finished {
            self.job = Job::Finished;
        }
        report.spent = budget.spent();
        self.spent += report.spent;
        report
    }
}

fn find_loops(
    finder: &mut LoopFinder<'_>,
    context: &Context<'_>,
    report: &mut Report,
    budget: &mut Budget,
) {
    while let Some(found) = finder.next_loop(budget) {
        if !matches!(context.scope, Scope::Only(theorem) if theorem != Theorem::Loops) {
            report.proof = certain_loop(&found, context);
        }
        if report.proof.is_some() {
            return;
        }
        if context
            .system
            .caps
            .allow(report.loops.len() + 1, MOST_LOOPS_PER_TURN, Cut::Detail)
        {
            report.loops.push(found);
        }
    }
}

/// A loop that leaves nothing to chance is a proof already.
fn certain_loop(found: &Loop, context: &Context<'_>) -> Option<Proof> {
    if !found
        .steps
        .iter()
        .all(|(rule, _)| context.system.rules[*rule].is_certain())
    {
        return None;
    }
    let leaf = Tree::Leaf(vec![Mark {
        path: found.position.clone(),
        target: 0,
        counter: Counter::Fixed(0),
    }]);
    let steps = found.steps.iter().rev();
    let tree = steps.fold(leaf, |rest, (rule, path)| Tree::Step {
        rule: *rule,
        path: path.clone(),
        children: vec![rest],
    });
    let kinds = vec![Kind {
        shape: Shape::plain(&found.root),
        tree,
    }];
    Draft {
        game: Game::Drift,
        nesting: Nesting::None,
        kinds,
    }
    .with_unit_weights(context.system)
}
