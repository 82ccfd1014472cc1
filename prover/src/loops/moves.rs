//! Which narrowing steps to try from a pair, and what each costs.

use std::collections::VecDeque;

use super::narrow::{Direction, Narrowing, halves};
use crate::budget::Budget;
use crate::system::{Component, Demand, System, Variables};
use crate::term::{Cell, Term, TermExt};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Forwards, and only where a rule or the start of the pair needs a step. It reaches deep.
    Needed,
    /// In both directions and everywhere.
    Wide,
}

type Offers = VecDeque<(Narrowing, usize)>;

pub struct Moves<'a> {
    system: &'a System,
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
    pub fn new(system: &'a System, component: &'a Component, style: Style) -> Moves<'a> {
        Moves {
            system,
            component,
            style,
        }
    }

    pub fn priority(&self, pair: &[Cell], cost: usize) -> usize {
        cost + pair.len()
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

    pub fn starts(&self) -> Offers {
        let starts = self.component.rules.iter().flat_map(|&rule| {
            self.calls(rule).map(move |(outcome, call, _)| {
                (narrowing(Direction::Start, rule, outcome, 0, call), 0)
            })
        });
        starts.collect()
    }

    pub fn from(&self, pair: &[Cell], offers: &mut Offers, budget: &mut Budget) {
        let (start, end) = halves(pair);
        self.forward(start, end, offers, budget);
        if self.style == Style::Wide {
            self.backward(start, offers, budget);
        }
    }

    fn forward(&self, start: &Term, end: &Term, offers: &mut Offers, budget: &mut Budget) {
        let mut demand = Demand::new(self.system, end, Variables::Open, true);
        demand.pattern(0, start);
        for &rule in self.component.rules_for(end[0]) {
            let lhs = &self.system.rules[rule].lhs;
            if demand.pattern(0, lhs) && lhs.overlays(end) {
                let calls = self.calls(rule);
                offers.extend(calls.map(|(outcome, call, _)| {
                    (narrowing(Direction::Forward, rule, outcome, 0, call), 1)
                }));
            }
        }
        budget.spend(40 + 8 * demand.comparisons);
        for offset in self.system.calls(end).filter(|&offset| offset > 0) {
            let cost = match (demand.needed[offset], self.style) {
                (true, _) => 1,
                (false, Style::Wide) => 3,
                (false, Style::Needed) => continue,
            };
            for &rule in self.system.rules_for(end[offset]) {
                budget.spend(3);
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
                budget.spend(6);
                if term.overlays(start) {
                    offers.push_back((narrowing(Direction::Backward, rule, outcome, 0, call), 2));
                }
            }
        }
        for offset in 1..start.len() {
            for &(rule, outcome) in self.system.producers_of(start[offset]) {
                budget.spend(3);
                if self.system.rules[rule].outcomes[outcome]
                    .term
                    .overlays(start.at(offset))
                {
                    offers.push_back((narrowing(Direction::Backward, rule, outcome, offset, 0), 2));
                }
            }
        }
    }
}
