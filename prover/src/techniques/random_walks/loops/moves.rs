//! Which narrowing steps to try from a pair, and what each costs.

use std::collections::VecDeque;

use super::narrow::{Direction, Narrowing, halves};
use crate::techniques::random_walks::space::SearchSpace;
use crate::techniques::random_walks::tuning::{
    NEEDED_STEPS_COST, PENALTY_FOR_A_WILD_STEP, RULE_TRIED_COST,
};
use crate::trs::term::OVERLAY_COST;
use crate::trs::term::{Cell, Term, TermExt};
use crate::trs::{Component, NeededSteps, Variables};
use crate::work::Budget;
use crate::work::Omitted;

/// Limit on the rules, smallest first, that are tried at variables.
const MOST_RULES_AT_VARIABLES: usize = 100;
/// Going forwards, each symbol of a pair's start counts as this many steps.
const PENALTY_FOR_A_LARGE_START: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Forwards, and only where a rule or the start of the pair needs a step. It reaches deep.
    Needed,
    /// Forwards, at every position with a symbol.
    Forward,
    /// In both directions, at every position with a symbol.
    Wide,
    /// As `Wide`, and also into repeated variables, whose copies may be rewritten differently.
    IntoVariables,
}

type Offers = VecDeque<(Narrowing, usize)>;

#[derive(Clone)]
pub struct Moves<'a> {
    system: &'a SearchSpace,
    component: &'a Component,
    style: Style,
}

fn narrowing(
    direction: Direction,
    rule: usize,
    outcome: usize,
    offset: usize,
    call: usize,
) -> Narrowing {
    Narrowing {
        direction,
        rule: rule as u32,
        outcome: outcome as u32,
        offset: offset as u32,
        call: call as u32,
    }
}

impl<'a> Moves<'a> {
    pub fn new(system: &'a SearchSpace, component: &'a Component, style: Style) -> Moves<'a> {
        Moves {
            system,
            component,
            style,
        }
    }

    /// Going forwards, the start only grows, and a small one matters more than a small end.
    pub fn priority(&self, pair: &[Cell], cost: usize) -> usize {
        match self.style {
            Style::Needed | Style::Forward => {
                cost + PENALTY_FOR_A_LARGE_START * halves(pair).0.len()
            }
            Style::Wide => cost + pair.len(),
            Style::IntoVariables => 2 * cost + pair.len(),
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

    /// The calls that look like their own left-hand side come first.
    pub fn starts(&self) -> Offers {
        let (mut likely, mut others) = (Offers::new(), Offers::new());
        for &rule in &self.component.rules {
            for (outcome, call, term) in self.calls(rule) {
                let offers = if self.system.rules[rule].lhs.overlays(term) {
                    &mut likely
                } else {
                    &mut others
                };
                offers.push_back((narrowing(Direction::Start, rule, outcome, 0, call), 0));
            }
        }
        likely.extend(others);
        likely
    }

    pub fn from(&self, pair: &[Cell], offers: &mut Offers, budget: &mut Budget) {
        let (start, end) = halves(pair);
        self.forward(start, end, offers, budget);
        if matches!(self.style, Style::Wide | Style::IntoVariables) {
            self.backward(start, offers, budget);
        }
        if self.style == Style::IntoVariables {
            self.at_variables(start, end, offers, budget);
        }
    }

    fn forward(&self, start: &Term, end: &Term, offers: &mut Offers, budget: &mut Budget) {
        let mut needed_steps = NeededSteps::new(self.system, end, Variables::Open, true);
        needed_steps.pattern(0, start);
        for &rule in self.component.rules_for(end[0]) {
            let lhs = &self.system.rules[rule].lhs;
            if needed_steps.pattern(0, lhs) && lhs.overlays(end) {
                let calls = self.calls(rule);
                offers.extend(calls.map(|(outcome, call, _)| {
                    (narrowing(Direction::Forward, rule, outcome, 0, call), 1)
                }));
            }
        }
        budget.spend(NEEDED_STEPS_COST.of(needed_steps.comparisons));
        for offset in self.system.calls(end).filter(|&offset| offset > 0) {
            let cost = match (needed_steps.needed[offset], self.style) {
                (true, _) | (_, Style::Forward) => 1,
                (false, Style::Needed) => continue,
                (false, _) => PENALTY_FOR_A_WILD_STEP,
            };
            for &rule in self.system.rules_for(end[offset]) {
                budget.spend(OVERLAY_COST);
                if self.system.rules[rule].lhs.overlays(end.at(offset)) {
                    let outcomes = 0..self.system.rules[rule].outcomes.len();
                    offers.extend(outcomes.map(|outcome| {
                        (
                            narrowing(Direction::Forward, rule, outcome, offset, 0),
                            cost,
                        )
                    }));
                }
            }
        }
    }

    fn backward(&self, start: &Term, offers: &mut Offers, budget: &mut Budget) {
        for &rule in &self.component.rules {
            for (outcome, call, term) in self.calls(rule) {
                budget.spend(RULE_TRIED_COST);
                if term.overlays(start) {
                    offers.push_back((narrowing(Direction::Backward, rule, outcome, 0, call), 2));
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
                    offers.push_back((narrowing(Direction::Backward, rule, outcome, offset, 0), 2));
                }
            }
        }
    }

    /// Any rule applies at a variable, and a rule that returns a variable may have made any term.
    /// Such steps help only where a variable is repeated.
    fn at_variables(&self, start: &Term, end: &Term, offers: &mut Offers, budget: &mut Budget) {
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
                offers.extend(steps.map(|(direction, offset)| {
                    (
                        narrowing(direction, rule, outcome, offset, 0),
                        PENALTY_FOR_A_WILD_STEP,
                    )
                }));
            }
        }
    }
}
