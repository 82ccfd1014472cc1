//! The places at which a proof rule is asked for a mark: in a leaf of a tree, or on a term that a
//! start term reaches.

use meander_schema::Rational;
use meander_schema::certificate::Counter;
use num_traits::Signed;

use super::super::derive::Derivations;
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::Draft;
use crate::trs::System;
use crate::trs::term::{Substitution, Term, Variable};
use crate::work::Budget;

/// A term on which a mark for `target` might stand, in a kind that is pumped by `own`.
pub struct Site<'a> {
    pub system: &'a SearchSpace,
    pub own: Option<&'a Substitution>,
    pub target: &'a Shape,
    pub term: &'a Term,
}

/// Everything that a certificate says about a mark, but for its position and target.
pub struct Occurrence {
    pub counter: Counter,
    pub matcher: Substitution,
    pub pumping: Derivations,
    pub closing: Derivations,
}

impl Occurrence {
    pub fn new(counter: Counter, matcher: Substitution) -> Occurrence {
        Occurrence {
            counter,
            matcher,
            pumping: Vec::new(),
            closing: Vec::new(),
        }
    }
}

impl Site<'_> {
    /// Whether the mark binds variables only to inert terms, as innermost rewriting requires. A
    /// free variable that occurs once and is not `tied` may be bound to any term.
    pub fn binds_inert_terms(&self, found: &Occurrence, tied: impl Fn(Variable) -> bool) -> bool {
        found.matcher.changes().all(|(variable, image)| {
            (self.target.is_free_and_linear(variable) && !tied(variable))
                || self.system.is_settled(image)
        })
    }
}

/// A term that a start term reaches, and a kind of which it might be the first individual.
pub struct EntrySite<'a> {
    pub system: &'a System,
    pub draft: &'a Draft,
    pub weights: &'a [Rational],
    pub kind: usize,
    pub term: &'a Term,
}

impl EntrySite<'_> {
    pub fn shape(&self) -> &Shape {
        &self.draft.kinds[self.kind].shape
    }

    /// The mark, if the strategy allows it: under innermost rewriting it binds only normal forms.
    pub fn mark(&self, counter: i32, matcher: Substitution) -> Option<Occurrence> {
        let binds_a_redex = self.system.is_innermost()
            && matcher
                .changes()
                .any(|(_, image)| self.system.has_redex(image));
        (!binds_a_redex).then(|| Occurrence::new(Counter::Fixed(counter), matcher))
    }

    /// The mark with the highest counter, if that is at least `least`.
    pub fn individual(&self, least: i32, budget: &mut Budget) -> Option<Occurrence> {
        let (counter, matcher) = self.shape().best_mark(self.term, None, budget)?;
        self.mark(counter.amount(), matcher)
            .filter(|_| counter.amount() >= least)
    }

    /// The mark with the highest counter, if weight plus counter is positive or the process never
    /// dies out.
    pub fn positive_individual(&self, budget: &mut Budget) -> Option<Occurrence> {
        let found = self.individual(0, budget)?;
        let value =
            &self.weights[self.kind] + Rational::from_integer(found.counter.amount().into());
        (value.is_positive() || self.draft.never_dies_out()).then_some(found)
    }
}
