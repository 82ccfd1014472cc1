//! A proof in the making: kinds with their trees, but without the terms that replay would give.

mod balance;
mod export;
mod minimise;
mod replay;
mod tree;

use meander_schema::certificate::{Counter, Nesting};
use meander_schema::{Claim, Rational};
use num_traits::One;

pub use tree::{Mark, Tree};

use crate::shape::Shape;
use crate::system::System;

#[derive(Clone, Debug)]
pub struct Kind {
    pub shape: Shape,
    pub tree: Tree,
}

#[derive(Clone, Debug)]
pub struct Draft {
    pub nesting: Nesting,
    pub kinds: Vec<Kind>,
}

/// A valid draft, with weights under which it proves the claim.
#[derive(Clone, Debug)]
pub struct Proof {
    draft: Draft,
    weights: Vec<Rational>,
    pub claim: Claim,
}

impl Mark {
    /// Its counter or shift.
    fn offset(&self) -> i32 {
        match self.counter {
            Counter::Fixed(offset) | Counter::Carried(offset) => offset,
        }
    }

    fn is_carried(&self) -> bool {
        matches!(self.counter, Counter::Carried(_))
    }
}

impl Draft {
    /// Whether every leaf has a mark whose counter does not fall.
    pub fn keeps_a_token(&self) -> bool {
        let mut leaves = self.kinds.iter().flat_map(|kind| kind.tree.leaves());
        leaves.all(|marks| marks.iter().any(|mark| mark.offset() >= 0))
    }

    /// The proof in which every kind weighs 1, if it is one.
    pub fn with_unit_weights(self, system: &System) -> Option<Proof> {
        let weights = vec![Rational::one(); self.kinds.len()];
        self.with_weights(weights, system)
    }

    fn with_weights(self, weights: Vec<Rational>, system: &System) -> Option<Proof> {
        let claim = self.claim(&weights, system)?;
        let valid = self
            .kinds
            .iter()
            .all(|kind| self.replay(kind, system).is_some());
        valid.then_some(Proof {
            draft: self,
            weights,
            claim,
        })
    }
}
