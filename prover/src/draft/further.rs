//! What the proof rules other than drift conclude from a draft.

use meander_schema::certificate::Counter;
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashSet;

use super::balance::claim_of_drift;
use super::replay::Visit;
use super::weights::Inequalities;
use super::{Draft, Tree};
use crate::budget::Budget;
use crate::linear::Matrix;
use crate::scc;
use crate::system::System;
use crate::term::{TermExt, Variable};

/// Where the copies of each variable go, under the duplication rule.
pub(super) struct Copies {
    /// Each kind with each variable of its root. The draft has a weight for each of these pairs.
    pub pairs: Vec<(usize, Variable)>,
    /// The expected number of copies that each pair passes to each other.
    pub flow: Matrix<Rational>,
    /// The pairs with a copy outside all marks of some leaf.
    released: FxHashSet<usize>,
}

impl Copies {
    /// The groups of pairs that feed each other and release copies, with their inequalities.
    fn releasing_groups(&self) -> Vec<(Vec<usize>, Inequalities)> {
        let links = self
            .flow
            .iter()
            .enumerate()
            .flat_map(|(from, row)| row.iter().map(move |(to, _)| (from, *to)));
        let mut releasing = self.released.clone();
        let mut groups: Vec<(Vec<usize>, Inequalities)> = Vec::new();
        for group in scc::components(self.pairs.len(), links) {
            let fed = group
                .iter()
                .flat_map(|&pair| self.flow[pair].iter().map(|(to, _)| to));
            if group.iter().chain(fed).any(|pair| releasing.contains(pair)) {
                releasing.extend(&group);
                let inside = |(to, copies): &(usize, Rational)| {
                    Some((group.binary_search(to).ok()?, copies.clone()))
                };
                let rows = group
                    .iter()
                    .map(|&pair| self.flow[pair].iter().filter_map(inside).collect());
                groups.push((group.clone(), Inequalities::of_matrix(rows.collect())));
            }
        }
        groups
    }

    pub fn weights(&self, budget: &mut Budget) -> Option<Vec<Rational>> {
        self.releasing_groups()
            .into_iter()
            .find_map(|(group, inequalities)| {
                let mut weights = vec![Rational::zero(); self.pairs.len()];
                group
                    .into_iter()
                    .zip(inequalities.solve(budget)?.0)
                    .for_each(|(pair, weight)| weights[pair] = weight);
                Some(weights)
            })
    }
}

impl Draft {
    pub(super) fn copies(&self, system: &System) -> Option<Copies> {
        let kinds = self.kinds.iter().enumerate();
        let pairs: Vec<(usize, Variable)> = kinds
            .flat_map(|(index, kind)| kind.shape.variables().into_iter().map(move |x| (index, x)))
            .collect();
        let mut copies = Copies {
            flow: vec![Vec::new(); pairs.len()],
            released: FxHashSet::default(),
            pairs,
        };
        let pair =
            |kind: usize, variable: Variable| copies.pairs.binary_search(&(kind, variable)).ok();
        for (index, kind) in self.kinds.iter().enumerate() {
            let visits = self.replay(kind, system)?;
            for (visit, probability) in visits.iter().zip(Visit::probabilities(&visits, system)) {
                let Tree::Leaf(marks) = visit.tree else {
                    continue;
                };
                let mut outside = vec![true; visit.term.len()];
                for (mark, found) in marks.iter().zip(&visit.marks) {
                    let offset = visit.term.offset_of(&mark.path)?;
                    outside[offset..offset + visit.term[offset].size()].fill(false);
                    for (to, image) in found.matcher.entries() {
                        for from in image.variables() {
                            copies.flow[pair(index, from)?]
                                .push((pair(mark.target, to)?, probability.clone()));
                        }
                    }
                }
                let free = visit
                    .term
                    .iter()
                    .zip(outside)
                    .filter_map(|(cell, outside)| cell.variable().filter(|_| outside));
                copies
                    .released
                    .extend(free.filter_map(|variable| pair(index, variable)));
            }
        }
        Some(copies)
    }

    /// Whether some mark has steps to take for a variable that comes back with every pumping.
    pub(super) fn has_costly_mark(&self, system: &System) -> bool {
        let is_costly = |target: usize, variable: Variable| {
            let shape = &self.kinds[target].shape;
            shape.root.occurrences(variable) > 0
                && shape
                    .pump
                    .iter()
                    .any(|pump| pump.image(variable).occurrences(variable) > 0)
        };
        let mut visits = self
            .kinds
            .iter()
            .filter_map(|kind| self.replay(kind, system))
            .flatten();
        visits.any(|visit| {
            let mut marks = visit.tree.marks().zip(&visit.marks);
            marks.any(|(mark, found)| {
                found
                    .pumping
                    .iter()
                    .any(|(variable, _)| is_costly(mark.target, *variable))
            })
        })
    }

    /// The expectations of `d₁`, `d₂` and `d₁d₂`, under two counters.
    pub(super) fn moments(&self, system: &System) -> [Rational; 3] {
        let mut moments: [Rational; 3] = Default::default();
        for (probability, marks) in self.kinds[0].tree.weighted_leaves(system) {
            if let Some(Counter::CarriedPair([first, second])) =
                marks.first().map(|mark| &mark.counter)
            {
                let values = [*first, *second, first * second].map(BigInt::from);
                moments
                    .iter_mut()
                    .zip(values)
                    .for_each(|(moment, value)| *moment += &probability * value);
            }
        }
        moments
    }

    pub(super) fn claim_of_two_counters(&self, system: &System) -> Option<Claim> {
        let [first, second, product] = self.moments(system);
        let is_confined = first.is_zero() && second.is_zero() && product.is_negative();
        claim_of_drift(&first)
            .min(claim_of_drift(&second))
            .filter(|_| !is_confined)
    }
}
