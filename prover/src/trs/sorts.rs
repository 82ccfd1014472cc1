//! Infers the most general many-sorted signature under which the rules are well-sorted.
//!
//! Two positions have the same sort if a rule puts the same symbol or variable in both. The
//! constructor terms of a sort, such as `0` and `s(x)`, suggest what a counter in such a position
//! is made of.

use petgraph::unionfind::UnionFind;

use super::System;
use super::term::{Cell, Term, TermBuf, TermExt, Variable};
use crate::work::{Limits, Omitted};

/// The most constants, and the most contexts, that are tried for a sort.
const MOST_PER_SORT: usize = 6;
/// The most symbols in such a context.
const LARGEST_CONTEXT: usize = 12;
/// The sorts of this many symbols are searched for a constant that may stand anywhere.
const MOST_SYMBOLS_FOR_A_FILLER: usize = 50;
/// No sorts are inferred if the rules have more symbol occurrences than this.
const MOST_SYMBOLS_FOR_SORTS: usize = 5000;

pub type Sort = usize;

pub struct Sorts<'a> {
    system: &'a System,
    limits: &'a Limits,
    /// Each symbol has a slot for its result, followed by one for each argument.
    first_slot: Vec<usize>,
    slots: UnionFind<usize>,
}

impl<'a> Sorts<'a> {
    /// `None` for a large system, where looking for the terms of a sort would take too long.
    pub fn infer(system: &'a System, limits: &'a Limits) -> Option<Sorts<'a>> {
        let sides = system.rules.iter().flat_map(|rule| rule.sides());
        if !limits.allow(
            sides.map(<[_]>::len).sum(),
            MOST_SYMBOLS_FOR_SORTS,
            Omitted::Detail,
        ) {
            return None;
        }
        let mut first_slot: Vec<usize> = vec![0];
        for &arity in &system.arities {
            first_slot.push(first_slot[first_slot.len() - 1] + 1 + arity);
        }
        let mut sorts = Sorts {
            system,
            limits,
            slots: UnionFind::new(first_slot[first_slot.len() - 1]),
            first_slot,
        };
        for rule in &system.rules {
            let mut variables: Vec<Option<usize>> = vec![None; rule.lhs.fresh_variable()];
            for side in rule.sides() {
                sorts.connect(side, sorts.first_slot[rule.head()], &mut variables);
            }
        }
        Some(sorts)
    }

    /// Records that the term stands in a slot.
    fn connect(&mut self, term: &Term, slot: usize, variables: &mut [Option<usize>]) {
        let Some(symbol) = term[0].symbol() else {
            let first = term[0]
                .variable()
                .map_or(slot, |variable| *variables[variable].get_or_insert(slot));
            self.slots.union(slot, first);
            return;
        };
        let own = self.first_slot[symbol];
        self.slots.union(slot, own);
        for (index, offset) in term.arguments(0).enumerate() {
            self.connect(term.at(offset), own + 1 + index, variables);
        }
    }

    /// The sort of the position at an offset of the term.
    pub fn at(&self, term: &Term, offset: usize) -> Sort {
        let parent = (0..offset)
            .rfind(|&above| above + term[above].size() > offset)
            .unwrap_or(offset);
        let index = term
            .arguments(parent)
            .position(|argument| argument == offset)
            .map_or(0, |index| index + 1);
        self.slots.find(
            term[parent]
                .symbol()
                .map_or(0, |symbol| self.first_slot[symbol] + index),
        )
    }

    /// The constructor terms of a sort that occur in the rules, smallest first.
    fn constructor_terms(&self, sort: Sort) -> Vec<&'a Term> {
        let sides = self.system.rules.iter().flat_map(|rule| rule.sides());
        let mut constructor_terms: Vec<&Term> = sides
            .flat_map(|side| (0..side.len()).map(|offset| side.at(offset)))
            .collect();
        constructor_terms.retain(|term| {
            !term[0].is_var()
                && term.len() <= self.limits.widened(LARGEST_CONTEXT)
                && self.at(term, 0) == sort
                && self.system.calls(term).next().is_none()
        });
        constructor_terms.sort_by_key(|term| term.len());
        constructor_terms
    }

    /// The constants of a sort, in the order of the rules.
    pub fn constants(&self, sort: Sort) -> Vec<TermBuf> {
        self.distinct(
            self.constructor_terms(sort)
                .into_iter()
                .filter(|term| term.len() == 1)
                .map(<[Cell]>::to_vec),
        )
    }

    /// Constructor terms of the sort with `variable` at a position of the same sort. Their other
    /// variables become constants, copies of `variable`, or new variables from `fresh` on.
    pub fn contexts(&self, sort: Sort, variable: Variable, fresh: Variable) -> Vec<TermBuf> {
        let any_constant =
            (0..self.system.arities.len()).map(|symbol| self.slots.find(self.first_slot[symbol]));
        let any_constant = any_constant
            .take(MOST_SYMBOLS_FOR_A_FILLER)
            .find_map(|sort| self.constants(sort).into_iter().next());
        let mut contexts: Vec<TermBuf> = Vec::new();
        for term in self.distinct(
            self.constructor_terms(sort)
                .into_iter()
                .filter(|term| term.variables().next().is_some())
                .map(Term::canonical),
        ) {
            let places = || (1..term.len()).filter(|&offset| term[offset].is_var());
            for hole in places().filter(|&offset| self.at(&term, offset) == sort) {
                for filling in [Filling::Constant, Filling::Copy, Filling::New] {
                    let fill = |offset: usize| match (filling, self.at(&term, offset)) {
                        _ if term[offset] == term[hole] => Some(Cell::var(variable)),
                        (Filling::Copy, own) if own == sort => Some(Cell::var(variable)),
                        (Filling::New, _) => term[offset]
                            .variable()
                            .map(|other| Cell::var(fresh + other)),
                        (_, own) => self
                            .constants(own)
                            .first()
                            .or(any_constant.as_ref())
                            .map(|constant| constant[0]),
                    };
                    let cells = (0..term.len()).map(|offset| {
                        if term[offset].is_var() {
                            fill(offset)
                        } else {
                            Some(term[offset])
                        }
                    });
                    contexts.extend(cells.collect::<Option<TermBuf>>());
                }
            }
        }
        self.distinct(contexts.into_iter())
    }

    fn distinct(&self, terms: impl Iterator<Item = TermBuf>) -> Vec<TermBuf> {
        let mut distinct: Vec<TermBuf> = Vec::new();
        for term in terms {
            if !distinct.contains(&term)
                && self
                    .limits
                    .allow(distinct.len() + 1, MOST_PER_SORT, Omitted::Detail)
            {
                distinct.push(term);
            }
        }
        distinct
    }
}

/// What becomes of a context's variables other than its hole.
#[derive(Clone, Copy)]
enum Filling {
    Constant,
    Copy,
    New,
}
