//! The proof rules as the search sees them: what counts as a mark, and what it is worth.

mod derive;
mod marks;
mod referee;

use meander_schema::certificate::Counter;
use meander_schema::{Claim, Rational};
use num_traits::{One, ToPrimitive, Zero};

pub use derive::{Derivations, Steps};
pub use marks::Occurrence;
pub use referee::Referee;

use crate::term::{Substitution, TermBuf, TermExt, Variable};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Game {
    Drift,
    /// Drift with one kind whose root has normal arguments.
    NormalArguments,
    /// The kind's own pump drives the first counter.
    TwoCounters {
        second: Substitution,
    },
    Closing {
        base: TermBuf,
        closing: Substitution,
    },
    ContextPumping(Tower),
    /// The search follows the copies of one variable, or of all alike.
    Duplication {
        tracked: Option<Variable>,
    },
    Growth,
    /// The last kind pays, and the first generates, unless it is the last.
    Exponential {
        base: Rational,
        payer: usize,
    },
}

/// The root is `height` copies of `context` around `base`, with the hole at the offset `hole`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tower {
    pub context: TermBuf,
    pub hole: usize,
    pub base: TermBuf,
    pub height: i32,
}

/// How the leaves of a tree are marked.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    /// One mark carries the counter, in every leaf. Its worth adds to the counter.
    OneCarrier,
    /// Any number of marks, whose worth multiplies.
    Any,
}

/// What the search counts for a mark that leads from generating to paying: just enough to want one.
const A_TRIFLE: f64 = 1e-9;

impl Game {
    pub fn is_drift(&self) -> bool {
        matches!(self, Game::Drift | Game::NormalArguments)
    }

    pub fn strongest_claim(&self) -> Claim {
        match self {
            Game::Duplication { .. } | Game::Growth | Game::Exponential { .. } => Claim::NotPast,
            _ => Claim::NotAst,
        }
    }

    pub fn marking(&self, is_pumped: bool) -> Marking {
        match self {
            Game::Drift | Game::NormalArguments if !is_pumped => Marking::Any,
            _ if self.strongest_claim() == Claim::NotPast => Marking::Any,
            _ => Marking::OneCarrier,
        }
    }

    /// Whether any term of the graph may become a kind.
    pub fn has_several_kinds(&self) -> bool {
        matches!(self, Game::Drift | Game::Duplication { .. } | Game::Growth)
    }

    /// The counter of a mark on a kind's own root that leaves a token as it is.
    pub fn unchanged(&self, is_pumped: bool) -> Counter {
        match self {
            Game::Growth => Counter::Scaled(1),
            _ if is_pumped => Counter::Carried(0),
            _ => Counter::Fixed(0),
        }
    }

    /// The weight of the only kind, where the rule fixes it.
    pub fn unit_weight(&self) -> i32 {
        match self {
            Game::ContextPumping(tower) => tower.height,
            _ => 1,
        }
    }

    /// A mark from kind `own` to kind `target` is worth `factor · w + constant`, for the target's `w`.
    pub fn worth(&self, counter: &Counter, own: usize, target: usize) -> (Rational, i32) {
        let amount = counter.amount();
        match self {
            Game::Closing { .. } | Game::ContextPumping(_) => (Rational::zero(), amount),
            Game::Growth => (Rational::from_integer(amount.into()), 0),
            Game::Exponential { .. } if own != target => (Rational::zero(), 0),
            Game::Exponential { base, .. } => (base.pow(amount), 0),
            _ => (Rational::one(), amount),
        }
    }

    /// The same in floats for the first kind, with its weight shifted or scaled to 1.
    pub fn estimate(&self, found: &Occurrence, target: usize) -> (f64, i32) {
        let amount = found.counter.amount();
        match self {
            Game::Closing { .. } | Game::ContextPumping(_) => (1.0, amount - self.unit_weight()),
            Game::Growth => (amount.into(), 0),
            Game::Exponential { .. } if target > 0 => (A_TRIFLE, 0),
            Game::Exponential { base, .. } => (base.to_f64().unwrap_or(1.0).powi(amount), 0),
            Game::Duplication { tracked: Some(x) } => {
                (found.matcher.image(*x).occurrences(*x) as f64, 0)
            }
            Game::Duplication { tracked: None } => {
                let copies: Vec<usize> = found
                    .matcher
                    .entries()
                    .map(|(_, image)| image.variables().count())
                    .collect();
                (
                    copies.iter().sum::<usize>() as f64 / copies.len().max(1) as f64,
                    0,
                )
            }
            _ => (1.0, amount),
        }
    }
}
