//! Which steps a term needs before a pattern can match it.
//!
//! For `f(g(a),h(b))` to match `f(s(x),y)`, a step at `g(a)` is needed, and none at `h(b)`. A
//! search that takes only needed steps avoids most interleavings. The analysis compares root
//! symbols, and over-approximates what rewriting can reach.

use super::System;
use super::term::{Term, TermExt};

/// Whether a term's variables may still be instantiated.
#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    Open,
    Fixed,
}

impl System {
    /// Whether rewriting may turn `term` into an instance of `pattern`. Only `false` is certain.
    fn may_become(&self, term: &Term, pattern: &Term, variables: Variables) -> bool {
        pattern[0].is_var()
            || (term[0].is_var() && variables == Variables::Open)
            || self.head_may_change(term[0], pattern[0])
            || self.arguments_may_become(term, pattern, variables)
    }

    /// The same, without a step at the root.
    pub fn arguments_may_become(&self, term: &Term, pattern: &Term, variables: Variables) -> bool {
        let mut pairs = term.arguments(0).zip(pattern.arguments(0));
        term[0].same_head(pattern[0])
            && pairs.all(|(own, other)| self.may_become(term.at(own), pattern.at(other), variables))
    }
}

/// Collects the offsets at which a step is needed for some pattern to apply.
pub struct NeededSteps<'a> {
    system: &'a System,
    term: &'a Term,
    variables: Variables,
    /// Whether to stop at the first mismatch with each pattern.
    leftmost: bool,
    pub needed: Vec<bool>,
    /// How many patterns were compared.
    pub comparisons: usize,
}

impl<'a> NeededSteps<'a> {
    pub fn new(system: &'a System, term: &'a Term, variables: Variables, leftmost: bool) -> Self {
        NeededSteps {
            system,
            term,
            variables,
            leftmost,
            needed: vec![false; term.len()],
            comparisons: 0,
        }
    }

    /// Asks for the subterm at `offset` to become an instance of `pattern`, by steps below its
    /// root. Returns whether that may be possible.
    pub fn pattern(&mut self, offset: usize, pattern: &Term) -> bool {
        self.comparisons += 1;
        let term = self.term;
        if !self
            .system
            .arguments_may_become(term.at(offset), pattern, self.variables)
        {
            return false;
        }
        let mut bound: Vec<(usize, usize)> = Vec::new();
        let mut own = offset + 1;
        let mut other = 1;
        while other < pattern.len() {
            if let Some(variable) = pattern[other].variable() {
                bound.push((variable, own));
            } else if !term[own].is_var() {
                if self
                    .system
                    .arguments_may_become(term.at(own), pattern.at(other), self.variables)
                {
                    (own, other) = (own + 1, other + 1);
                    continue;
                }
                self.step(own);
                if self.leftmost {
                    return true;
                }
            }
            (own, other) = (own + term[own].size(), other + pattern[other].size());
        }
        bound.sort_unstable();
        for pair in bound.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            self.equal(pair[0].1, pair[1].1);
        }
        true
    }

    /// Asks for two subterms to become equal.
    fn equal(&mut self, left: usize, right: usize) {
        let term = self.term;
        if term.at(left) == term.at(right) {
            return;
        }
        self.step(left);
        self.step(right);
        if term[left].same_head(term[right]) {
            term.arguments(left)
                .zip(term.arguments(right))
                .for_each(|(a, b)| self.equal(a, b));
        }
    }

    /// Asks for a step at `offset`, and so for what its rules need.
    pub fn step(&mut self, offset: usize) {
        if !std::mem::replace(&mut self.needed[offset], true) {
            let system = self.system;
            for &rule in system.rules_for(self.term[offset]) {
                self.pattern(offset, &system.rules[rule].lhs);
            }
        }
    }
}
