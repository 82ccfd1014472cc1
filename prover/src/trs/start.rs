//! The start terms, and which symbols they can reach.
//!
//! A claim is about all terms, about one term, or about the *basic* terms: a defined symbol applied
//! to constructor terms.

use super::term::{Substitution, Term, TermBuf, TermExt, push_application};
use super::{Sorts, System};

/// The most symbols in a term that is reached from a start term.
pub const LARGEST_REACHED_TERM: usize = 300;
/// The most single steps that are followed from a start term.
pub const LONGEST_ENTRY: usize = 600;
/// Basic terms are tried with constructor terms of these depths.
const BASIC_DEPTHS: [i32; 4] = [0, 1, 2, 5];

#[derive(Clone, PartialEq)]
pub enum Start {
    All,
    Basic,
    One(TermBuf),
}

impl System {
    /// The constant that programs start from by convention, if there is a rule for it.
    pub fn main(&self) -> Option<TermBuf> {
        let is_main = |&symbol: &usize| {
            &*self.symbol_names[symbol] == "main"
                && self.arities[symbol] == 0
                && self.has_rules(symbol)
        };
        let symbol = (0..self.arities.len()).find(is_main)?;
        let mut term = TermBuf::new();
        push_application(&mut term, symbol, |_| {});
        Some(term)
    }

    pub fn is_basic(&self, term: &Term) -> bool {
        self.calls(term).eq([0])
    }

    /// A sample of basic terms: the basic left-hand sides, and their instances by constructor terms
    /// of growing depth.
    pub fn basic_terms(&self, sorts: Option<&Sorts<'_>>) -> Vec<TermBuf> {
        let sides = self
            .rules
            .iter()
            .map(|rule| &rule.lhs)
            .filter(|lhs| self.is_basic(lhs));
        let mut terms: Vec<TermBuf> = sides.clone().cloned().collect();
        for (lhs, sorts) in sides.filter_map(|lhs| Some((lhs, sorts?))) {
            let [mut pump, mut closing]: [Substitution; 2] = Default::default();
            for (variable, offset, _) in self.variables_by_change(lhs) {
                let sort = sorts.at(lhs, offset);
                sorts
                    .contexts(sort, variable, lhs.fresh_variable())
                    .iter()
                    .take(1)
                    .for_each(|context| pump.set(variable, context));
                sorts
                    .constants(sort)
                    .iter()
                    .take(1)
                    .for_each(|constant| closing.set(variable, constant));
            }
            let grown = BASIC_DEPTHS
                .iter()
                .filter_map(|&depth| pump.power(lhs, depth, LARGEST_REACHED_TERM));
            terms.extend(grown.filter_map(|term| closing.apply(&term, usize::MAX)));
        }
        terms
    }

    /// For each symbol, whether the symbol transition graph leads to it from the start.
    pub fn reachable_symbols(&self, start: &Start) -> Vec<bool> {
        let Start::One(term) = start else {
            return vec![true; self.arities.len()];
        };
        let mut is_reached = vec![false; self.arities.len()];
        let mut pending: Vec<&Term> = vec![term];
        while let Some(term) = pending.pop() {
            for symbol in term.iter().filter_map(|cell| cell.symbol()) {
                if !std::mem::replace(&mut is_reached[symbol], true) {
                    pending.extend(
                        self.by_head[symbol]
                            .iter()
                            .flat_map(|&rule| self.rules[rule].sides().skip(1)),
                    );
                }
            }
        }
        is_reached
    }
}
