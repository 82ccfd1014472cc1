//! Finds a max-polynomial interpretation, which may subtract and so can express what a guard tests.
//!
//! Let `gt(x,y)` have the size `max(x − y, 0)` and `true` the size 1. Then `if(b,x,y)` may cost
//! `max(x − y, b)`, which is at least 1 once the guard has been rewritten to `true`.
//!
//! Each size and cost is chosen from a short list of candidates when a comparison first needs it.
//! If a comparison fails, the search jumps back to the latest choice that it depends on. This is
//! conflict-directed backjumping.

mod candidates;
mod evaluation;
mod pieces;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::constraints::{Comparison, Constraints, Method, Removal, Target};
use super::exact::{Interpretation, Orientation};
use crate::trs::System;
use crate::trs::term::{Symbol, TermExt};
use crate::work::{Affine, Budget, affine};
pub use candidates::Formula;
use evaluation::{Evaluation, Halt};

/// The budget for one max-polynomial interpretation.
const MAX_POLYNOMIAL_EFFORT: u64 = 25_000_000;
/// A symbol with more arguments has the size 0 and the cost 0.
const WIDEST_MAXIMUM: usize = 8;
/// Comparing two max-polynomials, by the symbols that are evaluated.
const MAX_POLYNOMIAL_COST: Affine = affine(60, 30);

/// A symbol, and whether its cost is meant or its size.
type Unknown = (Symbol, bool);

/// A formula for each size and cost that matters.
pub type MaxPolynomials = Vec<(Unknown, Formula)>;

/// The choices that a result depends on, as one bit for each depth of the search.
type ConflictSet = u128;

#[derive(Clone)]
struct Goal {
    comparison: Comparison,
    is_strict: bool,
    /// The choices that gave rise to this goal.
    conflicts: ConflictSet,
}

struct Backjumping<'a> {
    system: &'a System,
    constraints: &'a Constraints<'a>,
    slack: i64,
    chosen: MaxPolynomials,
    lists: FxHashMap<Unknown, Vec<Formula>>,
    budget: &'a mut Budget,
}

impl Backjumping<'_> {
    /// Evaluates a comparison. Returns the live cases that it makes usable, if it holds, and the
    /// choices that the result depends on.
    fn evaluate(
        &mut self,
        comparison: &Comparison,
        is_strict: bool,
    ) -> (Result<Vec<usize>, Halt>, ConflictSet) {
        let mut evaluation = Evaluation {
            constraints: self.constraints,
            chosen: &self.chosen,
            case: comparison.case,
            width: 1 + self.constraints.cases.list[comparison.case]
                .lhs
                .fresh_variable(),
            conflicts: 0,
            fired: Vec::new(),
            steps: 0,
        };
        let result = evaluation.compare(comparison, is_strict);
        self.budget.spend(MAX_POLYNOMIAL_COST.of(evaluation.steps));
        evaluation
            .fired
            .retain(|case| self.constraints.live.binary_search(case).is_ok());
        (result.map(|()| evaluation.fired), evaluation.conflicts)
    }

    fn list(&mut self, (symbol, is_cost): Unknown) -> &[Formula] {
        self.lists.entry((symbol, is_cost)).or_insert_with(|| {
            match (self.system.arity(symbol) <= WIDEST_MAXIMUM, is_cost) {
                (true, true) => {
                    candidates::costs(self.system, self.constraints, symbol, self.slack)
                }
                (true, false) => candidates::sizes(self.system, symbol, self.slack),
                (false, _) => vec![Formula::new()],
            }
        })
    }

    /// Meets the `goals`, the last one first. Returns the usable cases, or the choices that caused
    /// the failure.
    fn solve(&mut self, goals: &[Goal], usable: &[usize]) -> Result<Vec<usize>, ConflictSet> {
        let Some((goal, later)) = goals.split_last() else {
            return Ok(usable.to_vec());
        };
        let mut goal = goal.clone();
        let mut later = later.to_vec();
        let mut usable = usable.to_vec();
        let (unknown, mut conflicts) = loop {
            let (result, conflicts) = self.evaluate(&goal.comparison, goal.is_strict);
            let conflicts = conflicts | goal.conflicts;
            match result {
                Err(Halt::Fails) => return Err(conflicts),
                Err(Halt::Needs(unknown)) => break (unknown, conflicts),
                Ok(fired) => {
                    for case in fired.into_iter().rev() {
                        if !usable.contains(&case) {
                            usable.push(case);
                            let comparisons = self.constraints.of_each_outcome(case);
                            later.extend(comparisons.map(|comparison| Goal {
                                comparison,
                                is_strict: false,
                                conflicts,
                            }));
                        }
                    }
                }
            }
            match later.pop() {
                Some(next) => goal = next,
                None => return Ok(usable),
            }
        };
        later.push(goal);
        let own: ConflictSet =
            ConflictSet::checked_shl(1, self.chosen.len() as u32).ok_or(ConflictSet::MAX)?;
        for index in 0..self.list(unknown).len() {
            if self.budget.is_exhausted() {
                return Err(0);
            }
            let formula = self.list(unknown)[index].clone();
            self.chosen.push((unknown, formula));
            let causes = match self.solve(&later, &usable) {
                Ok(usable) => return Ok(usable),
                Err(causes) => causes,
            };
            self.chosen.pop();
            if causes & own == 0 {
                return Err(causes);
            }
            conflicts |= causes & !own;
        }
        Err(conflicts)
    }

    /// Tries to make each removal strict in turn.
    fn run(mut self) -> Option<Orientation> {
        let goal = |removal: &Removal, is_strict: bool| Goal {
            comparison: removal.strict.clone(),
            is_strict,
            conflicts: 0,
        };
        let averages = self.constraints.on_average();
        let outcomes = self.constraints.by_outcome();
        let is_non_probabilistic = |removal: &&Removal| {
            outcomes
                .iter()
                .all(|it| it.strict.case != removal.strict.case)
        };
        let usable = outcomes
            .iter()
            .chain(averages.iter().filter(is_non_probabilistic))
            .find_map(|removal| {
                let weak = averages
                    .iter()
                    .sorted_by_key(|it| it.strict.case == removal.strict.case);
                let goals: Vec<Goal> = weak
                    .map(|it| goal(it, false))
                    .chain([goal(removal, true)])
                    .collect();
                self.solve(&goals, &[]).ok()
            })?;
        let decreasing = averages
            .iter()
            .chain(&outcomes)
            .filter(|removal| self.evaluate(&removal.strict, true).0.is_ok());
        let removed = decreasing
            .map(|removal| removal.target)
            .unique_by(|target| match *target {
                Target::Case(case, _) => (case, None),
                Target::Pair((case, call)) => (case, Some(call)),
            });
        Some(Orientation {
            removed: removed.collect(),
            interpretation: Interpretation {
                dimension: 1,
                meanings: FxHashMap::default(),
            },
            symbols: self
                .chosen
                .iter()
                .map(|((symbol, _), _)| *symbol)
                .unique()
                .collect(),
            max_polynomials: Some(self.chosen),
            usable: usable.into_iter().sorted().collect(),
        })
    }
}

/// A max-polynomial interpretation that meets the constraints. The proof rules allow none for rule
/// removal, for a bound on the steps, or under full rewriting.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    conflict_factor: u64,
    budget: &mut Budget,
) -> Option<Orientation> {
    let fits = constraints.method != Method::RuleRemoval
        && !constraints.all_strict
        && !constraints.all_usable;
    if !fits || budget.is_exhausted() {
        return None;
    }
    // No call moves a counter further than it is deep.
    let depths = constraints
        .calls
        .iter()
        .map(|&id| constraints.cases.term(id).depth() as i64);
    let jump = depths
        .max()
        .filter(|_| constraints.method == Method::Supermartingale);
    [0].into_iter().chain(jump).find_map(|slack| {
        budget.overdraw(
            MAX_POLYNOMIAL_EFFORT.saturating_mul(conflict_factor),
            |budget| {
                Backjumping {
                    system,
                    constraints,
                    slack,
                    chosen: Vec::new(),
                    lists: FxHashMap::default(),
                    budget,
                }
                .run()
            },
        )
    })
}
