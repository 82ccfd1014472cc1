//! Looks for a bound on the expected cost, or for a better one, once a proof is the answer.

use std::sync::Arc;

use meander_schema::{Claim, Strategy};

use super::ranking::Ranking;
use super::{Argument, Proved, Prover, Task};
use crate::engine::{Evidence, Half, Precision, Question};
use crate::math::fraction::Fraction;
use crate::techniques::integers::graph::{Graph, Tree};
use crate::techniques::integers::refinement::Level::{self, *};
use crate::work::{Budget, Work};

/// Each level with a degree of the template.
#[rustfmt::skip]
const PLAN: &[(Level, usize)] = &[
    (Later, 1), (Guards, 1), (Later, 2), (Guards, 2),
    (Signs, 1), (Residues, 1), (Increments, 1), (Ahead, 1), (Values, 1), (Near, 1),
    (Signs, 2), (Increments, 2), (Guards, 3), (Later, 3), (Large, 2), (Signs, 3), (Large, 3),
    (Increments, 3), (Guards, 4), (Later, 4),
];

/// The work for finding a first bound.
const EFFORT: Work = 50_000_000;
/// The same for lowering its degree, for each degree beyond the first.
const EFFORT_FOR_DEGREE: Work = 2_000_000;
/// The same for lowering one that is linear or constant.
const EFFORT_FOR_LINEAR: Work = 300_000;

pub(super) struct Found {
    prover: Prover,
    proved: Proved,
}

/// Less is better: the degree of a bound, and then its value if it is a constant.
type Quality = (usize, Option<Fraction>);

fn quality(graph: &Graph, bound: &Ranking) -> Quality {
    let starts = graph.starts.iter().flat_map(Tree::leaves);
    let values = starts.map(|(_, mark)| bound.function.at_mark(mark));
    let qualities = values.map(|value| (value.degree(), value.as_constant()));
    qualities.max().unwrap_or_default()
}

impl Proved {
    fn quality(&self) -> Option<Quality> {
        Some(quality(&self.graph, self.bound.as_ref()?))
    }

    /// How much a better bound is worth.
    fn effort(&self) -> Work {
        match self.quality() {
            None => EFFORT,
            Some((0 | 1, _)) => EFFORT_FOR_LINEAR,
            Some((degree, _)) => EFFORT_FOR_DEGREE * (degree as Work - 1),
        }
    }
}

impl Found {
    pub fn new(prover: Prover, proved: Proved) -> Found {
        Found { prover, proved }
    }

    fn improved(&self, question: &Question<'_>) -> Option<Proved> {
        let rules = &self.proved.graph.system.rules;
        let is_positive = |cost: Option<Fraction>| cost.is_some_and(|it| it.is_positive());
        // With such costs, a bound would have shown SAST.
        let is_futile = self.claim() == Claim::Ast
            && rules
                .iter()
                .all(|rule| is_positive(rule.cost.as_constant()));
        if !question.wants_bound() || is_futile {
            return None;
        }
        let mut prover = self.prover.clone();
        let mut best = self.proved.clone();
        let mut spent = 0;
        for &attempt in PLAN {
            let Some(left) = best.effort().checked_sub(spent) else {
                break;
            };
            let mut budget = Budget::new(left.min(super::EFFORT.attempt), question.deadline);
            let had_bound = best.bound.is_some();
            best = prover.better(&best, attempt, &mut budget).unwrap_or(best);
            spent = match had_bound == best.bound.is_some() {
                true => spent + budget.spent(),
                false => 0,
            };
        }
        Some(best)
    }
}

impl Prover {
    fn better(
        &mut self,
        known: &Proved,
        (level, degree): (Level, usize),
        budget: &mut Budget,
    ) -> Option<Proved> {
        let graph = self.graphs.get(level, budget)?;
        let bound = self.bound(&graph, degree, budget)?;
        if (known.quality()).is_some_and(|known| known <= quality(&graph, &bound)) {
            return None;
        }
        let argument = if graph.system.counts_steps() {
            Argument::by_ranking(&graph, bound.clone())
        } else if Arc::ptr_eq(&graph, &known.graph) {
            known.argument.clone()
        } else {
            // A certificate has one graph, so this one has to terminate too.
            let sast = [Task::Rank(degree), Task::Compose(1), Task::Rank(degree + 1)];
            let ast = (known.written.claim == Claim::Ast).then_some(Task::Stage(1));
            let mut tasks = ast.into_iter().chain(sast);
            tasks.find_map(|task| self.argument(&graph, task, budget))?
        };
        Proved::new(graph, argument, Some(bound), budget)
    }
}

impl Evidence for Found {
    fn claim(&self) -> Claim {
        self.proved.written.claim
    }

    fn strategy(&self) -> Strategy {
        Strategy::Full
    }

    fn finish(&self, question: &Question<'_>) -> Half {
        let improved = self.improved(question).map(|it| it.written);
        Half::IntegerProof(Box::new(
            improved.unwrap_or_else(|| self.proved.written.clone()),
        ))
    }

    fn precision(&self, _: &Question<'_>) -> Precision {
        match self.proved.bound {
            Some(_) => Precision::Bounded,
            None => Precision::Unbounded,
        }
    }
}
