//! A proof rule as the search sees it: what counts as a mark, and what a mark is worth.
//!
//! Every proof rule asks whether the expected worth of a tree's marks reaches the weight of its
//! root. So one search serves them all. The default methods are those of the drift rule, and each
//! other rule overrides what differs.

use std::fmt::Debug;

use meander_schema::certificate::{self, Counter};
use meander_schema::{Claim, Rational};
use num_traits::One;

use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::{Draft, EntrySite, Exporter, Occurrence, Site};
use crate::trs::System;
use crate::trs::term::{Substitution, Term};
use crate::work::Budget;

pub trait ProofRule: Debug + Send + Sync {
    fn profile(&self) -> Profile;

    /// The most valuable mark at the site, whatever the strategy.
    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let (counter, matcher) = site.target.best_mark(site.term, site.own, budget)?;
        Some(Occurrence::new(counter, matcher))
    }

    /// A mark from `own` to `target` is worth `factor · w + constant`, for the target's `w`.
    fn worth(&self, counter: &Counter, _own: usize, _target: usize) -> (Rational, i32) {
        (Rational::one(), counter.amount())
    }

    /// The same in floats, for a mark from the first kind, with all weights shifted or scaled to 1.
    fn estimate(&self, found: &Occurrence, _target: usize) -> (f64, i32) {
        (1.0, found.counter.amount())
    }

    /// Whether innermost rewriting allows the mark, in a tree with this root.
    fn allows_mark(&self, site: &Site<'_>, _root: &Term, found: &Occurrence) -> bool {
        site.binds_inert_terms(found, |_| false)
    }

    /// Whether the strategy allows a kind with this shape.
    fn allows_shape(&self, system: &System, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .all(|pump| system.has_settled_images(pump))
    }

    /// What the rule concludes from trees whose steps and marks are valid.
    fn conclude(&self, _draft: &Draft, _system: &SearchSpace, _budget: &mut Budget) -> Conclusion {
        Conclusion::ByWeights
    }

    /// A mark on a term that a start term reaches, if that term may be the proof's first
    /// individual.
    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence>;

    /// The proof rule's own element of the certificate.
    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule;

    /// Whether the subterm may be a redex in an individual, and so forbids innermost steps above
    /// it.
    fn is_pending(&self, system: &System, _root: &Term, call: &Term) -> bool {
        system.may_be_redex(call)
    }

    /// The sum that the certificate states for a kind.
    fn sum(&self, draft: &Draft, kind: usize, weights: &[Rational], system: &System) -> Rational {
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
    /// How the leaves of a pumped kind are marked.
    pub pumped_marking: Marking,
    /// How the leaves of a kind without a pump are marked.
    pub plain_marking: Marking,
    /// Whether any term of the graph may become a kind.
    pub has_several_kinds: bool,
    /// Whether an individual is worth its weight plus its counter, with no further condition.
    pub adds_values: bool,
    /// Whether fixed marks may stand anywhere, beside a carried one and on terms of any variables.
    pub mixes_marks: bool,
    /// Whether a mark stands at the top of a leaf, on any term.
    pub marks_whole_leaves: bool,
    /// The counter of a mark that leaves a pumped individual as it is.
    pub unchanged: Counter,
    /// If every leaf has a mark with at least this counter, no run terminates.
    pub surviving_counter: Option<i32>,
    /// The weight of the kind in a proof that has only one.
    pub unit_weight: i32,
}

/// How the leaves of a tree are marked.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    /// Every leaf has exactly one mark that carries the counter, as in a random walk.
    OneCarrier,
    /// A leaf has any number of marks, as in a branching process.
    Any,
}

impl Profile {
    /// One kind that may prove not AST, with any number of marks and none of the optional features.
    pub const SINGLE_KIND: Profile = Profile {
        strongest_claim: Claim::NotAst,
        pumped_marking: Marking::Any,
        plain_marking: Marking::Any,
        has_several_kinds: false,
        adds_values: false,
        mixes_marks: false,
        marks_whole_leaves: false,
        unchanged: Counter::Carried(0),
        surviving_counter: None,
        unit_weight: 1,
    };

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
