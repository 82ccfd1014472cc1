//! Finds a measure with maxima and subtraction, which can tell what a true guard says.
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

use super::demand::{Comparison, Demand, Method, Removal, Target};
use super::exact::{Found, Measure};
use crate::config::{MAXIMA_EFFORT, WIDEST_MAXIMUM, cost};
use crate::support::budget::Budget;
use crate::system::System;
use crate::term::{Symbol, TermExt};
pub use candidates::Formula;
use reading::{Halt, Reading};

/// A symbol, and whether its cost is meant or its size.
type Unknown = (Symbol, bool);

/// A formula for each size and cost that matters.
pub type Maxima = Vec<(Unknown, Formula)>;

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
    demand: &'a Demand<'a>,
    slack: i64,
    chosen: Maxima,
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
            demand: self.demand,
            chosen: &self.chosen,
            case: comparison.case,
            width: 1 + self.demand.cases.list[comparison.case].lhs.fresh_variable(),
            blame: 0,
            fired: Vec::new(),
            steps: 0,
        };
        let result = reading.compare(comparison, is_strict);
        self.budget.spend(cost::MAXIMA.of(reading.steps));
        reading
            .fired
            .retain(|case| self.demand.live.binary_search(case).is_ok());
        (result.map(|()| reading.fired), reading.blame)
    }

    fn list(&mut self, (symbol, is_cost): Unknown) -> &[Formula] {
        self.lists.entry((symbol, is_cost)).or_insert_with(|| {
            match (self.system.arity(symbol) <= WIDEST_MAXIMUM, is_cost) {
                (true, true) => candidates::costs(self.system, self.demand, symbol, self.slack),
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
                            let comparisons = self.demand.of_each_outcome(case);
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
        let (averages, outcomes) = (self.demand.on_average(), self.demand.by_outcome());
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
            measure: Measure {
                dimension: 1,
                meanings: FxHashMap::default(),
            },
            symbols: self
                .chosen
                .iter()
                .map(|((symbol, _), _)| *symbol)
                .unique()
                .collect(),
            maxima: Some(self.chosen),
            usable: usable.into_iter().sorted().collect(),
        })
    }
}

/// A measure with maxima that meets the demand, if that can take one.
pub fn find(
    system: &System,
    demand: &Demand<'_>,
    persistence: u64,
    budget: &mut Budget,
) -> Option<Found> {
    let fits = demand.method != Method::Interpretation && !demand.all_strict && !demand.all_usable;
    (fits && !budget.is_exhausted()).then_some(())?;
    // No call moves a counter further than it is deep.
    let depths = demand
        .calls
        .iter()
        .map(|&id| demand.cases.term(id).depth() as i64);
    let jump = depths.max().filter(|_| demand.method == Method::Rank);
    [0].into_iter().chain(jump).find_map(|slack| {
        budget.overdraw(MAXIMA_EFFORT.saturating_mul(persistence), |budget| {
            Search {
                system,
                demand,
                slack,
                chosen: Vec::new(),
                lists: FxHashMap::default(),
                budget,
            }
            .run()
        })
    })
}
