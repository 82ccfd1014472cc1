//! Finds an interpretation with max-polynomials and subtraction, which can tell what a true guard says.
//!
//! Let `gt(x,y)` have the size `max(x − y, 0)` and `true` the size 1. Then `if(b,x,y)` may cost
//! `max(x − y, b)`, which is at least 1 once the guard has come out true.
//!
//! Each size and cost that a comparison asks for is chosen from a short list. A comparison that fails
//! sends the search back to the last choice that it depends on.

mod candidates;
mod pieces;
mod reading;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::constraints::{Comparison, Constraints, Method, Removal, Target};
use super::exact::{Found, Interpretation};
use crate::trs::System;
use crate::trs::term::{Symbol, TermExt};
use crate::work::Budget;
use crate::work::{Affine, affine};
pub use candidates::Formula;
use reading::{Halt, Reading};

/// The work for one interpretation with max-polynomials.
const MAX_POLYNOMIAL_EFFORT: u64 = 25_000_000;
/// The most arguments of a symbol that gets a maximum.
const WIDEST_MAXIMUM: usize = 8;
/// Comparing two max-polynomials, by the symbols that are measured.
const MAX_POLYNOMIAL_COST: Affine = affine(60, 30);

/// A symbol, and whether its cost is meant or its size.
type Unknown = (Symbol, bool);

/// A formula for each size and cost that matters.
pub type MaxPolynomials = Vec<(Unknown, Formula)>;

/// A set of choices, by their depth in the search.
type Blame = u128;

#[derive(Clone)]
struct Goal {
    comparison: Comparison,
    is_strict: bool,
    /// The choices for which it has to hold.
    blame: Blame,
}

struct Search<'a> {
    system: &'a System,
    constraints: &'a Constraints<'a>,
    slack: i64,
    chosen: MaxPolynomials,
    lists: FxHashMap<Unknown, Vec<Formula>>,
    budget: &'a mut Budget,
}

impl Search<'_> {
    /// The live cases that a comparison that holds makes usable, and the choices that it rests on.
    fn read(
        &mut self,
        comparison: &Comparison,
        is_strict: bool,
    ) -> (Result<Vec<usize>, Halt>, Blame) {
        let mut reading = Reading {
            constraints: self.constraints,
            chosen: &self.chosen,
            case: comparison.case,
            width: 1 + self.constraints.cases.list[comparison.case]
                .lhs
                .fresh_variable(),
            blame: 0,
            fired: Vec::new(),
            steps: 0,
        };
        let result = reading.compare(comparison, is_strict);
        self.budget.spend(MAX_POLYNOMIAL_COST.of(reading.steps));
        reading
            .fired
            .retain(|case| self.constraints.live.binary_search(case).is_ok());
        (result.map(|()| reading.fired), reading.blame)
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

    /// Meets the `goals`, the last one first, and returns the usable cases; or says what is to blame.
    fn solve(&mut self, goals: &[Goal], usable: &[usize]) -> Result<Vec<usize>, Blame> {
        let Some((goal, later)) = goals.split_last() else {
            return Ok(usable.to_vec());
        };
        let (mut goal, mut later, mut usable) = (goal.clone(), later.to_vec(), usable.to_vec());
        let (unknown, mut blame) = loop {
            let (result, blame) = self.read(&goal.comparison, goal.is_strict);
            let blame = blame | goal.blame;
            match result {
                Err(Halt::Fails) => return Err(blame),
                Err(Halt::Needs(unknown)) => break (unknown, blame),
                Ok(fired) => {
                    for case in fired.into_iter().rev() {
                        if !usable.contains(&case) {
                            usable.push(case);
                            let comparisons = self.constraints.of_each_outcome(case);
                            later.extend(comparisons.map(|comparison| Goal {
                                comparison,
                                is_strict: false,
                                blame,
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
        let own: Blame = Blame::checked_shl(1, self.chosen.len() as u32).ok_or(Blame::MAX)?;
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
            blame |= causes & !own;
        }
        Err(blame)
    }

    /// Tries to make each removal strict in turn.
    fn run(mut self) -> Option<Found> {
        let goal = |removal: &Removal, is_strict: bool| Goal {
            comparison: removal.strict.clone(),
            is_strict,
            blame: 0,
        };
        let (averages, outcomes) = (self.constraints.on_average(), self.constraints.by_outcome());
        let is_sure = |removal: &&Removal| {
            outcomes
                .iter()
                .all(|it| it.strict.case != removal.strict.case)
        };
        let usable = outcomes
            .iter()
            .chain(averages.iter().filter(is_sure))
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
        let falling = averages
            .iter()
            .chain(&outcomes)
            .filter(|removal| self.read(&removal.strict, true).0.is_ok());
        let removed = falling
            .map(|removal| removal.target)
            .unique_by(|target| match *target {
                Target::Case(case, _) => (case, None),
                Target::Pair((case, call)) => (case, Some(call)),
            });
        Some(Found {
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

/// An interpretation with max-polynomials that meets the constraints, if that can take one.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    conflict_factor: u64,
    budget: &mut Budget,
) -> Option<Found> {
    let fits = constraints.method != Method::RuleRemoval
        && !constraints.all_strict
        && !constraints.all_usable;
    (fits && !budget.is_exhausted()).then_some(())?;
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
                Search {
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
