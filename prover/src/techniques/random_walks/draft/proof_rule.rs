//! A proof rule as the search sees it: what counts as a mark, and what a mark is worth.
//!
//! Every rule asks the same question, whether the marks in the leaves of a tree make up for its
//! root. So one search serves them all, and a rule only answers the questions below.

use std::fmt::Debug;

use meander_schema::certificate::{self, Counter};
use meander_schema::{Claim, Rational};
use num_traits::Signed;

use super::{Draft, Namer};
use crate::techniques::random_walks::derive::Derivations;
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Substitution, Term, Variable};
use crate::work::Budget;

pub trait ProofRule: Debug + Send + Sync {
    fn profile(&self) -> Profile;

    /// The most valuable mark at the site, whatever the strategy.
    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence>;

    /// A mark from kind `own` to kind `target` is worth `factor · w + constant`, for the target's `w`.
    fn worth(&self, counter: &Counter, own: usize, target: usize) -> (Rational, i32);

    /// The same in floats for the first kind, with its weight shifted or scaled to 1.
    fn estimate(&self, found: &Occurrence, target: usize) -> (f64, i32);

    /// Whether innermost rewriting allows the mark, in a tree with this root.
    fn allows_mark(&self, site: &Site<'_>, root: &Term, found: &Occurrence) -> bool;

    /// Whether the strategy allows a kind with this shape.
    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool;

    /// What the rule concludes from trees whose steps and marks are valid.
    fn conclude(&self, draft: &Draft, system: &SearchSpace, budget: &mut Budget) -> Conclusion;

    /// A mark on a term that a start term reaches, if the rule's argument can start from it.
    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence>;

    /// What the certificate says of the rule, beside the kinds.
    fn export(
        &self,
        draft: &Draft,
        weights: &[Rational],
        namer: &mut Namer<'_>,
    ) -> certificate::ProofRule;

    /// Whether the call may be a redex in a token, and so holds up the innermost steps above it.
    fn is_pending(&self, system: &SearchSpace, _root: &Term, call: &Term) -> bool {
        system.may_be_redex(call)
    }

    /// The sum that the certificate states for a kind.
    fn sum(
        &self,
        draft: &Draft,
        kind: usize,
        weights: &[Rational],
        system: &SearchSpace,
    ) -> Rational {
        draft.expected_worth(kind, &draft.kinds[kind].tree, weights, system)
    }

    /// The pump of a second counter.
    fn second_pump(&self) -> Option<&Substitution> {
        None
    }
}

/// The facts about a rule that steer the search.
#[derive(Clone)]
pub struct Profile {
    pub strongest_claim: Claim,
    /// How the leaves of a pumped kind are marked, and those of a plain one.
    pub pumped_marking: Marking,
    pub plain_marking: Marking,
    /// Whether any term of the graph may become a kind.
    pub has_several_kinds: bool,
    /// Whether a token is worth its weight plus its counter, with no further condition.
    pub adds_values: bool,
    /// Whether fixed marks may stand anywhere, beside a carried one and on terms of any variables.
    pub mixes_marks: bool,
    /// Whether a mark stands at the top of a leaf, on any term.
    pub marks_whole_leaves: bool,
    /// The counter of a mark that leaves a pumped token as it is.
    pub unchanged: Counter,
    /// If every leaf has a mark with at least this counter, no run ends.
    pub lasting_counter: Option<i32>,
    /// The weight of a lone kind.
    pub unit_weight: i32,
}

/// How the leaves of a tree are marked.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    /// One mark carries the counter, in every leaf. Its worth adds to the counter.
    OneCarrier,
    /// Any number of marks, whose worth multiplies.
    Any,
}

impl Profile {
    pub fn marking(&self, is_pumped: bool) -> Marking {
        if is_pumped {
            self.pumped_marking
        } else {
            self.plain_marking
        }
    }
}

pub enum Conclusion {
    /// Each kind's marks have to be worth its weight, and weights are still to be found.
    ByWeights,
    Proved(Vec<Rational>, Claim),
    Nothing,
}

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
    /// The best mark that is an instance of the target, without any step.
    pub fn instance(&self, budget: &mut Budget) -> Option<Occurrence> {
        let (counter, matcher) = self.target.best_mark(self.term, self.own, budget)?;
        Some(Occurrence::new(counter, matcher))
    }

    /// Whether the mark binds only evaluated terms, but at free linear variables that are not `tied`.
    pub fn binds_settled_terms(&self, found: &Occurrence, tied: impl Fn(Variable) -> bool) -> bool {
        found.matcher.changes().all(|(variable, image)| {
            (self.target.is_free_and_linear(variable) && !tied(variable))
                || self.system.is_settled(image)
        })
    }
}

/// A term that a start term reaches, and a kind of which it might be the first token.
pub struct Door<'a> {
    pub system: &'a SearchSpace,
    pub draft: &'a Draft,
    pub weights: &'a [Rational],
    pub kind: usize,
    pub term: &'a Term,
}

impl Door<'_> {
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
    pub fn token(&self, least: i32, budget: &mut Budget) -> Option<Occurrence> {
        let (counter, matcher) = self.shape().best_mark(self.term, None, budget)?;
        self.mark(counter.amount(), matcher)
            .filter(|_| counter.amount() >= least)
    }

    /// The same, if its value under the drift rule is positive or does not matter.
    pub fn valuable_token(&self, budget: &mut Budget) -> Option<Occurrence> {
        let found = self.token(0, budget)?;
        let value =
            &self.weights[self.kind] + Rational::from_integer(found.counter.amount().into());
        (value.is_positive() || self.draft.keeps_a_token()).then_some(found)
    }
}
