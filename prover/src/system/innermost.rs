//! What innermost rewriting asks of steps, pumps and marks. Under full rewriting all of it holds.

use meander_schema::Strategy;

use super::System;
use crate::shape::Shape;
use crate::term::{Substitution, Term, TermExt, Unifier};

impl System {
    pub fn is_innermost(&self) -> bool {
        self.strategy == Strategy::Innermost
    }

    /// Whether some instance of the term is a redex.
    pub fn may_be_redex(&self, term: &Term) -> bool {
        self.rules_for(term[0])
            .iter()
            .any(|&rule| Unifier::may_unify(term, &self.rules[rule].lhs))
    }

    /// Whether the strategy may treat instances of the term by normal forms as evaluated.
    pub fn is_settled(&self, term: &Term) -> bool {
        !self.is_innermost()
            || !self
                .calls(term)
                .any(|offset| self.may_be_redex(term.at(offset)))
    }

    pub fn allows_step(&self, redex: &Term) -> bool {
        redex
            .arguments(0)
            .all(|offset| self.is_settled(redex.at(offset)))
    }

    pub fn allows_shape(&self, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .flat_map(Substitution::changes)
            .all(|(_, image)| self.is_settled(image))
    }

    pub fn allows_mark(&self, target: &Shape, matcher: &Substitution) -> bool {
        !self.is_innermost()
            || matcher.changes().all(|(variable, image)| {
                target.is_free_and_linear(variable) || self.is_settled(image)
            })
    }
}
