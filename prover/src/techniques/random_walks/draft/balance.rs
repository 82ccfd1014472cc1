//! The expected worth of a tree's marks, in exact arithmetic.
//!
//! A kind's *drift* is that expectation minus its own weight. The sign of the drift decides the
//! claim.

use meander_schema::number::{product, reduced, sum};
use meander_schema::{Claim, Rational};
use num_traits::{One, Signed, Zero};

use super::{Draft, Mark, Tree};
use crate::trs::System;

impl Tree {
    /// The marks of each leaf with its probability, from left to right.
    pub fn weighted_leaves(&self, system: &System) -> Vec<(Rational, &[Mark])> {
        let mut leaves: Vec<(Rational, &[Mark])> = Vec::new();
        let mut pending: Vec<(Rational, &Tree)> = vec![(Rational::one(), self)];
        while let Some((probability, tree)) = pending.pop() {
            match tree {
                Tree::Leaf(marks) => leaves.push((probability, marks)),
                Tree::Step { rule, children, .. } => {
                    let outcomes = system.rules[*rule].outcomes.iter().zip(children).rev();
                    pending.extend(
                        outcomes
                            .map(|(outcome, child)| (&probability * &outcome.probability, child)),
                    );
                }
            }
        }
        leaves
    }
}

impl Draft {
    /// `E` for a tree of the kind `own`: the sum over all marks of probability times worth.
    pub(super) fn expected_worth(
        &self,
        own: usize,
        tree: &Tree,
        weights: &[Rational],
        system: &System,
    ) -> Rational {
        let leaves = tree.weighted_leaves(system);
        let marks = leaves
            .iter()
            .flat_map(|(probability, marks)| marks.iter().map(move |mark| (probability, mark)));
        let total = marks.fold(Rational::zero(), |total, (probability, mark)| {
            sum(
                &total,
                &product(probability, &self.worth(own, mark, weights)),
            )
        });
        reduced(total.numer(), total.denom())
    }

    /// The worth of a mark in a tree of the kind `own`, not in lowest terms.
    pub(super) fn worth(&self, own: usize, mark: &Mark, weights: &[Rational]) -> Rational {
        let (factor, constant) = self.proof_rule.worth(&mark.counter, own, mark.target);
        sum(
            &product(&factor, &weights[mark.target]),
            &Rational::from_integer(constant.into()),
        )
    }
}

/// What a kind's drift `E - w` allows to conclude.
pub fn claim_of_drift(drift: &Rational) -> Option<Claim> {
    match drift.is_zero() {
        true => Some(Claim::NotPast),
        false => drift.is_positive().then_some(Claim::NotAst),
    }
}
