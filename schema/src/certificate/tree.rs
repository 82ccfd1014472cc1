//! What all disproofs are made of: kinds, their trees, and the marks in the leaves.

use std::collections::BTreeMap;

use crate::{Name, Position, Rational, Substitution, Term};

/// A weight, and the sum that the certificate states for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Balance {
    pub weight: Rational,
    pub sum: Rational,
}

/// A root term with its rewrite sequence tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kind {
    pub weight: Rational,
    /// The expected worth of the leaves' marks, as the certificate states it.
    pub sum: Rational,
    /// The pumping substitutions: none for a plain kind.
    pub pumps: Vec<Substitution>,
    /// The tree. The first node is its root.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub parent: Option<usize>,
    pub probability: Rational,
    pub term: Term,
    pub step: Option<Step>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub rule: usize,
    pub position: Position,
    /// What replaces the variables that occur only on the right of the rule.
    pub extra: Substitution,
}

/// An occurrence of a kind's root in a leaf.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub position: Position,
    pub target: usize,
    pub counter: Counter,
    pub substitution: Substitution,
    /// How the substitution commutes with pumping, and with closing.
    pub pumping: Derivations,
    pub closing: Derivations,
}

/// The steps for each variable that needs any.
pub type Derivations = BTreeMap<Name, Vec<Step>>;

/// The counter of the token that a mark stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Counter {
    Fixed(i32),
    /// The old counter plus a shift.
    Carried(i32),
    /// Two old counters plus a shift each.
    CarriedPair([i32; 2]),
    /// The old counter times a factor.
    Scaled(i32),
    /// The old counter, less one, plus what closing adds.
    Closed(i32),
}

impl Counter {
    /// The name of its mark's element, and its attributes.
    pub(super) fn spelling(&self) -> (&'static str, Vec<(&'static str, i32)>) {
        match *self {
            Counter::Fixed(counter) => ("fixedMark", vec![("counter", counter)]),
            Counter::Carried(shift) => ("carriedMark", vec![("shift", shift)]),
            Counter::CarriedPair([first, second]) => (
                "pairMark",
                vec![("firstShift", first), ("secondShift", second)],
            ),
            Counter::Scaled(factor) => ("growthMark", vec![("factor", factor)]),
            Counter::Closed(count) => ("closingMark", vec![("count", count)]),
        }
    }

    /// Its number, or the sum of its two.
    pub fn amount(&self) -> i32 {
        match *self {
            Counter::Fixed(amount)
            | Counter::Carried(amount)
            | Counter::Scaled(amount)
            | Counter::Closed(amount) => amount,
            Counter::CarriedPair([first, second]) => first + second,
        }
    }
}
