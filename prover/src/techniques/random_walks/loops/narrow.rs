//! One narrowing step on a pair.
//!
//! A pair is stored as two terms in a row, `s` and `t`, such that `s` rewrites to a term containing
//! `t`.

use crate::trs::System;
use crate::trs::term::{Cell, Term, TermBuf, TermExt, Unifier, canonicalise};

pub fn halves(pair: &[Cell]) -> (&Term, &Term) {
    pair.split_at(pair[0].size())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    /// The pair is a rule's left-hand side and a call in one of its outcomes.
    Start,
    /// A step is added after `t`.
    Forward,
    /// A step is added before `s`.
    Backward,
}

/// A step of the non-probabilistic variant that extends a pair.
#[derive(Clone, Copy, Debug)]
pub struct NarrowingStep {
    pub direction: Direction,
    pub rule: u32,
    pub outcome: u32,
    /// Its offset in `t` or `s`.
    pub offset: u32,
    /// For a step at the root, the offset of the call in the outcome that the pair follows.
    pub call: u32,
}

impl NarrowingStep {
    /// Writes the extended pair to `out`, unless the step is impossible or exceeds `most` symbols.
    pub fn apply(
        self,
        system: &System,
        pair: &[Cell],
        unifier: &mut Unifier,
        out: &mut TermBuf,
        most: usize,
    ) -> bool {
        let rule = &system.rules[self.rule as usize];
        let result = rule.outcomes[self.outcome as usize]
            .term
            .at(self.call as usize);
        out.clear();
        unifier.clear();
        unifier.load(pair, 0);
        let shift = unifier.fresh_variable();
        let lhs = unifier.load(&rule.lhs, shift);
        let rhs = unifier.load(result, shift);
        let end = pair.first().map_or(0, |start| start.size());
        let offset = self.offset as usize;
        let done = match self.direction {
            Direction::Start => {
                unifier.push_instance(lhs, out, most) && unifier.push_instance(rhs, out, most)
            }
            Direction::Forward => {
                unifier.unify(end + offset, lhs)
                    && unifier.push_instance(0, out, most)
                    && unifier.push_replacing(end, Some((end + offset, rhs)), out, most)
            }
            Direction::Backward => {
                unifier.unify(offset, rhs)
                    && unifier.push_replacing(0, Some((offset, lhs)), out, most)
                    && unifier.push_instance(end, out, most)
            }
        };
        if done {
            canonicalise(out);
        }
        done
    }
}
