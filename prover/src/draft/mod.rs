//! A proof in the making: kinds with their trees, but without the terms that replay would give.

mod balance;
mod export;
mod further;
mod kinds;
mod minimise;
mod replay;
mod tree;
mod weights;

use meander_schema::certificate::{Counter, Nesting};
use meander_schema::limits::DIGITS;
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;

pub use tree::{Mark, Tree};

use crate::budget::Budget;
use crate::game::Game;
use crate::shape::Shape;
use crate::system::System;
use crate::term::TermExt;
use weights::Inequalities;

#[derive(Clone, Debug)]
pub struct Kind {
    pub shape: Shape,
    pub tree: Tree,
}

#[derive(Clone, Debug)]
pub struct Draft {
    pub game: Game,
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
        self.counter.amount()
    }

    fn is_carried(&self) -> bool {
        matches!(self.counter, Counter::Carried(_))
    }
}

impl Draft {
    /// Whether every leaf has a mark whose counter does not fall.
    pub fn keeps_a_token(&self) -> bool {
        let mut leaves = self.kinds.iter().flat_map(|kind| kind.tree.leaves());
        let least = match self.game {
            Game::Drift | Game::NormalArguments => 0,
            Game::Closing { .. } => 1,
            _ => return false,
        };
        leaves.all(|marks| marks.iter().any(|mark| mark.offset() >= least))
    }

    fn nodes(&self) -> usize {
        self.kinds.iter().map(|kind| kind.tree.size()).sum()
    }

    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.kinds.iter().flat_map(|kind| kind.tree.marks())
    }

    /// The proof in which every kind has the same weight, if it is one.
    pub fn with_unit_weights(self, system: &System) -> Option<Proof> {
        let weights =
            vec![Rational::from_integer(self.game.unit_weight().into()); self.kinds.len()];
        self.with_weights(weights, system)
    }

    pub fn with_weights(self, weights: Vec<Rational>, system: &System) -> Option<Proof> {
        let claim = match self.game {
            _ if self.keeps_a_token() => Claim::NotAst,
            Game::TwoCounters { .. } => self.claim_of_two_counters(system)?,
            _ => Inequalities::new(&self, system).claim(&weights)?,
        };
        self.proof(weights, claim, system)
    }

    fn proof(self, weights: Vec<Rational>, claim: Claim, system: &System) -> Option<Proof> {
        let is_short = |number: &BigInt| number.bits() <= 3 * DIGITS as u64;
        let valid = weights
            .iter()
            .all(|weight| is_short(weight.numer()) && is_short(weight.denom()))
            && self
                .kinds
                .iter()
                .all(|kind| self.replay(kind, system).is_some());
        let is_paid = match self.game {
            Game::Growth => self.has_costly_mark(system),
            Game::Exponential { payer, .. } => {
                self.kinds[0].tree.marks().any(|mark| mark.target == payer)
            }
            _ => true,
        };
        let claim = claim.min(self.game.strongest_claim());
        (valid && is_paid).then_some(Proof {
            draft: self,
            weights,
            claim,
        })
    }

    /// The strongest proof that these trees give, with as few kinds as inlining leaves.
    pub fn weighed(self, system: &System, budget: &mut Budget) -> Option<Proof> {
        if !self.game.has_several_kinds() {
            return self.with_unit_weights(system);
        }
        let is_mixed = self.marks().any(Mark::is_carried) && !self.marks().all(Mark::is_carried);
        let mut weigh = |draft: &Draft| {
            let mut draft = draft.restricted(draft.groups(None).first()?)?;
            draft.inline(system, budget);
            draft.with_best_weights(system, budget)
        };
        // Fixed marks were picked on a guess at their worth, which may have been too high.
        weigh(&self).or_else(|| weigh(&is_mixed.then(|| self.without_fixed_marks())?))
    }

    /// For kinds that all mark each other.
    fn with_best_weights(self, system: &System, budget: &mut Budget) -> Option<Proof> {
        if self.keeps_a_token() {
            return self.with_unit_weights(system);
        }
        budget.spend(1000 * self.marks().count());
        if let Game::Duplication { .. } = self.game {
            let weights = self.copies(system)?.weights(budget)?;
            return self.proof(weights, Claim::NotPast, system);
        }
        let (weights, claim) = Inequalities::new(&self, system).solve(budget)?;
        let proof = self.proof(weights, claim, system)?;
        let bounded = if claim == Claim::NotPast && proof.draft.game == Game::Drift {
            proof.as_bounded_walk()
        } else {
            None
        };
        bounded
            .and_then(|draft| draft.with_unit_weights(system))
            .or(Some(proof))
    }
}

impl Proof {
    /// The first kind.
    pub fn kind(&self) -> &Kind {
        &self.draft.kinds[0]
    }

    pub fn nodes(&self) -> usize {
        self.draft.nodes()
    }

    pub fn largest_tree(&self) -> usize {
        self.draft
            .kinds
            .iter()
            .map(|kind| kind.tree.size())
            .max()
            .unwrap_or(0)
    }

    /// Whether it is an instance of one of the paper's theorems.
    pub fn is_by_the_paper(&self) -> bool {
        let [Kind { shape, tree }] = &self.draft.kinds[..] else {
            return false;
        };
        match (&shape.pump, self.draft.nesting) {
            _ if self.draft.game != Game::Drift => false,
            (None, nesting) => nesting != Nesting::InnerFirst || shape.root.is_linear(),
            (Some(_), nesting) => {
                nesting == Nesting::None && tree.marks().all(|mark| mark.offset() >= -1)
            }
        }
    }
}
