//! Certificates as data, and their XML form. `certificate.xsd` is the grammar.
//!
//! Rules, kinds and nodes are indexed from 0 here, and numbered from 1 in files and messages.

mod encoding;
mod read;
mod values;
mod write;
mod xml;

pub use read::read;
pub use write::write;

use std::collections::BTreeMap;

use crate::{Claim, Name, Position, Rational, Rule, Strategy, Substitution, Term};

/// The format version that is read and written.
pub const VERSION: &str = "1";

#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub claim: Claim,
    pub strategy: Strategy,
    pub rules: Vec<Rule>,
    pub argument: Argument,
    pub kinds: Vec<Kind>,
}

/// The proof rule that concludes the claim from the kinds.
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Drift {
        nesting: Nesting,
    },
    /// Drift without nesting, on tokens whose arguments are normal forms. The first token is of the
    /// first kind, with the counter `start`.
    NormalArguments {
        start: i32,
    },
    /// The expectations of `d₁`, `d₂` and `d₁d₂`, as the certificate states them.
    TwoCounters {
        moments: Box<[Rational; 3]>,
    },
    Closing {
        base: Term,
        closing: Substitution,
    },
    ContextPumping(Tower),
    /// For each kind, its variables that have a weight.
    Duplication {
        weights: Vec<BTreeMap<Name, Balance>>,
    },
    Growth,
    /// `λ`, and for each kind whether it pays or generates.
    Exponential {
        base: Rational,
        pays: Vec<bool>,
    },
}

/// `height` copies of a context around `base`. What stands in the context's hole is ignored.
#[derive(Clone, Debug, PartialEq)]
pub struct Tower {
    pub context: Term,
    pub hole: Position,
    pub base: Term,
    pub height: i32,
}

/// A weight, and the sum that the certificate states for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Balance {
    pub weight: Rational,
    pub sum: Rational,
}

impl Argument {
    /// The name of its element.
    pub fn keyword(&self) -> &'static str {
        match self {
            Argument::Drift { .. } => "drift",
            Argument::NormalArguments { .. } => "normalArguments",
            Argument::TwoCounters { .. } => "twoCounters",
            Argument::Closing { .. } => "closingSubstitution",
            Argument::ContextPumping(_) => "contextPumping",
            Argument::Duplication { .. } => "duplication",
            Argument::Growth => "growth",
            Argument::Exponential { .. } => "exponentialValues",
        }
    }

    /// Whether kinds have a weight and a sum. Where they have none, both are 0 in a [`Kind`].
    pub fn weighs_kinds(&self) -> bool {
        !matches!(
            self,
            Argument::TwoCounters { .. } | Argument::Duplication { .. }
        )
    }
}

/// Whether a mark may lie below another, and which is then replayed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nesting {
    None,
    InnerFirst,
    OuterFirst,
}

impl Nesting {
    const ALL: [Nesting; 3] = [Nesting::None, Nesting::InnerFirst, Nesting::OuterFirst];

    fn keyword(self) -> &'static str {
        match self {
            Nesting::None => "none",
            Nesting::InnerFirst => "inner-first",
            Nesting::OuterFirst => "outer-first",
        }
    }
}

/// A root term with its rewrite sequence tree.
#[derive(Clone, Debug, PartialEq)]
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
    fn spelling(&self) -> (&'static str, Vec<(&'static str, i32)>) {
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
