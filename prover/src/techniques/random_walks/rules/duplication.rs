//! The duplication rule: a loop that terminates quickly may copy a redex so often that the expected
//! number of steps is infinite.
//!
//! `f(x) -> {1/2: f(c(x,x)), 1/2: x}` leaves `2ᵏ` copies with probability `2⁻⁽ᵏ⁺¹⁾`. The weights
//! belong to the variables of each kind, not to the kinds.

use std::collections::BTreeMap;

use meander_schema::certificate::{self, Balance, rules};
use meander_schema::{Claim, Rational};
use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::super::context::Context;
use super::super::draft::{
    Conclusion, Draft, EntrySite, Exporter, Inequalities, Occurrence, Profile, ProofRule, Site,
    Tree, Visit,
};
use super::super::family::{Candidate, Family};
use super::super::pumps::likely_variables;
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use crate::math::linear::Matrix;
use crate::math::scc;
use crate::trs::System;
use crate::trs::term::{Term, TermExt, Variable};
use crate::work::Budget;

#[derive(Debug)]
struct Duplication {
    /// The variable whose copies the search maximises. `None` for the average over all variables.
    tracked: Option<Variable>,
}

impl ProofRule for Duplication {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotPast,
            has_several_kinds: true,
            ..Profile::SINGLE_KIND
        }
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        if let Some(x) = self.tracked {
            return (found.matcher.image(x).occurrences(x) as f64, 0);
        }
        let copies: usize = found
            .matcher
            .entries()
            .map(|(_, image)| image.variables().count())
            .sum();
        (
            copies as f64 / found.matcher.entries().count().max(1) as f64,
            0,
        )
    }

    fn allows_mark(&self, _: &Site<'_>, _: &Term, _: &Occurrence) -> bool {
        false
    }

    fn allows_shape(&self, system: &System, _: &Shape) -> bool {
        !system.is_innermost()
    }

    fn conclude(&self, draft: &Draft, system: &SearchSpace, budget: &mut Budget) -> Conclusion {
        let weights = Copies::of(draft, system).and_then(|copies| copies.weights(budget));
        weights.map_or(Conclusion::Nothing, |weights| {
            Conclusion::Proved(weights, Claim::NotPast)
        })
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let before: usize = site.draft.kinds[..site.kind]
            .iter()
            .map(|kind| kind.shape.variables().len())
            .sum();
        let found = site.individual(0, budget)?;
        let mut weighed = site
            .shape()
            .variables()
            .into_iter()
            .zip(&site.weights[before..]);
        weighed
            .any(|(variable, weight)| {
                !weight.is_zero() && site.system.has_redex(&found.matcher.image(variable))
            })
            .then_some(found)
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        let weights = exporter.weights;
        let copies =
            Copies::of(exporter.draft, exporter.system).expect("a proof's trees are valid");
        let mut stated = vec![BTreeMap::new(); exporter.draft.kinds.len()];
        for ((&(kind, variable), flow), weight) in
            copies.pairs.iter().zip(&copies.flow).zip(weights)
        {
            if !weight.is_zero() {
                let sum: Rational = flow.iter().map(|(to, share)| share * &weights[*to]).sum();
                stated[kind].insert(
                    exporter.namer.variable(variable),
                    Balance {
                        weight: weight.clone(),
                        sum,
                    },
                );
            }
        }
        rules::Duplication { weights: stated }.into()
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let root = candidate.root;
    if context.is_non_probabilistic || !context.copies_variables {
        return Vec::new();
    }
    let each = likely_variables(context.system, root)
        .into_iter()
        .map(|(variable, _)| Some(variable));
    let tracked = each.chain((root.fresh_variable() > 1).then_some(None));
    tracked
        .map(|tracked| Family::single(Duplication { tracked }, Shape::plain(root)))
        .collect()
}

/// Where the copies of each variable go.
struct Copies {
    /// Each kind with each variable of its root. The draft has a weight for each of these pairs.
    pairs: Vec<(usize, Variable)>,
    /// The expected number of copies that each pair passes to each other.
    flow: Matrix<Rational>,
    /// The pairs with a copy outside all marks of some leaf.
    released: FxHashSet<usize>,
}

impl Copies {
    /// The strongly connected groups of pairs from which copies get released, with their
    /// inequalities.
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

    fn weights(&self, budget: &mut Budget) -> Option<Vec<Rational>> {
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

    fn of(draft: &Draft, system: &SearchSpace) -> Option<Copies> {
        let kinds = draft.kinds.iter().enumerate();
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
        for (index, kind) in draft.kinds.iter().enumerate() {
            let visits = draft.replay(kind, system)?;
            for (visit, probability) in visits.iter().zip(Visit::probabilities(&visits, system)) {
                let Tree::Leaf(marks) = visit.tree else {
                    continue;
                };
                let mut outside = vec![true; visit.term.len()];
                for (mark, found) in marks.iter().zip(&visit.marks) {
                    let offset = visit.term.offset_of(&mark.position)?;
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
}
