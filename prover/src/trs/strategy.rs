//! Redexes, and the terms that a strategy may treat as evaluated.
//!
//! An innermost step needs normal arguments. A term is *settled* if no non-variable subterm unifies
//! with a left-hand side, so that its instances by normal forms are normal. Full rewriting needs no
//! normal forms, so there every term counts as settled.

use super::System;
use super::term::{Matcher, Substitution, Term, TermExt, Unifier};

impl System {
    pub fn is_redex(&self, term: &Term) -> bool {
        self.rules_for(term[0])
            .iter()
            .any(|&rule| Matcher::find(&self.rules[rule].lhs, term).is_some())
    }

    pub fn has_redex(&self, term: &Term) -> bool {
        self.calls(term)
            .any(|offset| self.is_redex(term.at(offset)))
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

    pub fn has_settled_images(&self, substitution: &Substitution) -> bool {
        substitution
            .changes()
            .all(|(_, image)| self.is_settled(image))
    }

    pub fn has_settled_arguments(&self, term: &Term) -> bool {
        term.arguments(0)
            .all(|offset| self.is_settled(term.at(offset)))
    }
}
