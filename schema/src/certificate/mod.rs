//! Certificates as data, and their XML form. `certificate.xsd` is the grammar.
//!
//! Rules, kinds and nodes are indexed from 0 here, and numbered from 1 in files and messages.

mod read;
mod write;
mod xml;

pub use read::read;
pub use write::write;

use crate::{Claim, Position, Rational, Rule, Strategy, Substitution, Term};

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
    Drift { nesting: Nesting },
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
}

/// The counter of the token that a mark stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Counter {
    Fixed(i32),
    /// The old counter plus a shift.
    Carried(i32),
}
