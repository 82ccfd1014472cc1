//! Generates the narrowing steps to try from a pair, each with its penalty in the best-first
//! search.
//!
//! No one choice of steps finds all loops quickly, so several modes run side by side.

use std::collections::VecDeque;

use super::super::space::SearchSpace;
use super::super::tuning::{NEEDED_STEPS_COST, RULE_TRIED_COST, UNNEEDED_STEP_PENALTY};
use super::narrow::{Direction, NarrowingStep, halves};
use crate::trs::term::{Cell, OVERLAY_COST, Term, TermExt};
use crate::trs::{Component, NeededSteps, Variables};
use crate::work::{Budget, Omitted};

/// Limit on the rules, smallest first, that are tried at variables.
const MOST_RULES_AT_VARIABLES: usize = 100;
/// In the forward modes, each symbol of a pair's first term counts as this many steps.
const PENALTY_FOR_A_LARGE_START: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopSearchMode {
    /// Forwards, and only where a step is needed for a left-hand side or the pair's first term to
    /// match. It finds long loops.
    Needed,
    /// Forwards, at every position with a symbol.
    Forward,
    /// In both directions, at every position with a symbol.
    Wide,
    /// As `Wide`, and also into repeated variables, whose copies may be rewritten differently.
    IntoVariables,
}

type NarrowingSteps = VecDeque<(NarrowingStep, usize)>;

#[derive(Clone)]
pub struct StepGenerator<'a> {
    system: &'a SearchSpace,
    component: &'a Component,
    mode: LoopSearchMode,
}

fn narrowing(
    direction: Direction,
    rule: usize,
    outcome: usize,
    offset: usize,
    call: usize,
) -> NarrowingStep {
    NarrowingStep {
        direction,
        rule: rule as u32,
        outcome: outcome as u32,
        offset: offset as u32,
        call: call as u32,
    }
}

impl<'a> StepGenerator<'a> {
    pub fn new(
        system: &'a SearchSpace,
        component: &'a Component,
        mode: LoopSearchMode,
    ) -> StepGenerator<'a> {
        StepGenerator {
            system,
            component,
            mode,
        }
    }

    /// Forward narrowing only enlarges the first term, so the forward modes rank pairs by its size
    /// alone.
    pub fn priority(&self, pair: &[Cell], cost: usize) -> usize {
        match self.mode {
            LoopSearchMode::Needed | LoopSearchMode::Forward => {
                cost + PENALTY_FOR_A_LARGE_START * halves(pair).0.len()
            }
            LoopSearchMode::Wide => cost + pair.len(),
            LoopSearchMode::IntoVariables => 2 * cost + pair.len(),
        }
    }

    /// The calls into the component that a rule makes, as an outcome, an offset and a term.
    fn calls(&self, rule: usize) -> impl Iterator<Item = (usize, usize, &'a Term)> {
        let outcomes = self.system.rules[rule].outcomes.iter().enumerate();
        outcomes.flat_map(move |(index, outcome)| {
            let term = &outcome.term;
            let calls =
                (0..term.len()).filter(|&call| !self.component.rules_for(term[call]).is_empty());
            calls.map(move |call| (index, call, term.at(call)))
        })
    }

    /// The steps that make the dependency pairs. Those whose sides have no clash of symbols come
    /// first.
    pub fn starts(&self) -> NarrowingSteps {
        let mut likely = NarrowingSteps::new();
        let mut others = NarrowingSteps::new();
        for &rule in &self.component.rules {
            for (outcome, call, term) in self.calls(rule) {
                let narrowings = if self.system.rules[rule].lhs.overlays(term) {
                    &mut likely
                } else {
                    &mut others
                };
                narrowings.push_back((narrowing(Direction::Start, rule, outcome, 0, call), 0));
            }
        }
        likely.extend(others);
        likely
    }

    /// Adds the steps that extend the pair to `narrowings`.
    pub fn extensions(&self, pair: &[Cell], narrowings: &mut NarrowingSteps, budget: &mut Budget) {
        let (start, end) = halves(pair);
        self.forward(start, end, narrowings, budget);
        if matches!(
            self.mode,
            LoopSearchMode::Wide | LoopSearchMode::IntoVariables
        ) {
            self.backward(start, narrowings, budget);
        }
        if self.mode == LoopSearchMode::IntoVariables {
            self.at_variables(start, end, narrowings, budget);
        }
    }

    fn forward(
        &self,
        start: &Term,
        end: &Term,
        narrowings: &mut NarrowingSteps,
        budget: &mut Budget,
    ) {
        let mut needed_steps = NeededSteps::new(self.system, end, Variables::Open, true);
        needed_steps.pattern(0, start);
        for &rule in self.component.rules_for(end[0]) {
            let lhs = &self.system.rules[rule].lhs;
            if needed_steps.pattern(0, lhs) && lhs.overlays(end) {
                let calls = self.calls(rule);
                narrowings.extend(calls.map(|(outcome, call, _)| {
                    (narrowing(Direction::Forward, rule, outcome, 0, call), 1)
                }));
            }
        }
        budget.spend(NEEDED_STEPS_COST.of(needed_steps.comparisons));
        for offset in self.system.calls(end).filter(|&offset| offset > 0) {
            let cost = match (needed_steps.needed[offset], self.mode) {
                (true, _) | (_, LoopSearchMode::Forward) => 1,
                (false, LoopSearchMode::Needed) => continue,
                (false, _) => UNNEEDED_STEP_PENALTY,
            };
            for &rule in self.system.rules_for(end[offset]) {
                budget.spend(OVERLAY_COST);
                if self.system.rules[rule].lhs.overlays(end.at(offset)) {
                    let outcomes = 0..self.system.rules[rule].outcomes.len();
                    narrowings.extend(outcomes.map(|outcome| {
                        (
                            narrowing(Direction::Forward, rule, outcome, offset, 0),
                            cost,
                        )
                    }));
                }
            }
        }
    }

    fn backward(&self, start: &Term, narrowings: &mut NarrowingSteps, budget: &mut Budget) {
        for &rule in &self.component.rules {
            for (outcome, call, term) in self.calls(rule) {
                budget.spend(RULE_TRIED_COST);
                if term.overlays(start) {
                    narrowings
                        .push_back((narrowing(Direction::Backward, rule, outcome, 0, call), 2));
                }
            }
        }
        for offset in 1..start.len() {
            for &(rule, outcome) in self.system.producers_of(start[offset]) {
                budget.spend(OVERLAY_COST);
                if self.system.rules[rule].outcomes[outcome]
                    .term
                    .overlays(start.at(offset))
                {
                    narrowings
                        .push_back((narrowing(Direction::Backward, rule, outcome, offset, 0), 2));
                }
            }
        }
    }

    /// Narrowing into variables, and backwards with collapsing rules. Such steps are possible
    /// almost everywhere, but help only where a variable is repeated.
    fn at_variables(
        &self,
        start: &Term,
        end: &Term,
        narrowings: &mut NarrowingSteps,
        budget: &mut Budget,
    ) {
        let mut counts: [Vec<usize>; 2] = Default::default();
        for (counts, term) in counts.iter_mut().zip([start, end]) {
            counts.resize(term.fresh_variable(), 0);
            term.variables().for_each(|x| counts[x] += 1);
        }
        let repeated = |half: usize, offset: usize| {
            let cell = [start, end][half][offset];
            cell.variable().is_some_and(|x| counts[half][x] > 1)
        };
        let end_is_linear = end.is_linear();
        let rules = self.system.rules.iter().enumerate();
        for (rule, steps) in
            self.system
                .limits
                .take(rules, MOST_RULES_AT_VARIABLES, Omitted::Detail)
        {
            budget.spend(start.len() + end.len());
            for (outcome, result) in steps.outcomes.iter().enumerate() {
                let collapses = result.term[0].is_var() && !end_is_linear;
                let forward = (1..end.len()).filter(|&offset| repeated(1, offset));
                let backward = (1..start.len()).filter(|&offset| {
                    repeated(0, offset) || (collapses && !start[offset].is_var())
                });
                let steps = forward
                    .map(|offset| (Direction::Forward, offset))
                    .chain(backward.map(|offset| (Direction::Backward, offset)));
                narrowings.extend(steps.map(|(direction, offset)| {
                    (
                        narrowing(direction, rule, outcome, offset, 0),
                        UNNEEDED_STEP_PENALTY,
                    )
                }));
            }
        }
    }
}
