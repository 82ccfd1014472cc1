//! The product rule: an individual with counter `n` has the factor `q·zⁿ`, and the product of all
//! factors bounds the probability of termination.
//!
//! This is the extinction probability of a branching process: for `a -> {1/3: stop, 2/3: c(a,a)}`,
//! `q = 1/3 + 2/3·q²` has the least solution 1/2. The rule proposes no families. Given a start
//! term, it finds new weights for the trees of the drift rule.

use std::sync::Arc;

use meander_schema::certificate::{self, Counter, rules};
use meander_schema::number::{compare, product, reduced, sum};
use meander_schema::{Claim, Rational};
use num_traits::{One, ToPrimitive, Zero};

use super::super::draft::{
    Conclusion, Draft, Entry, EntrySite, Exporter, Mark, Occurrence, Profile, ProofRule, Tree,
    WalkProof,
};
use super::super::space::SearchSpace;
use super::super::tuning::NEARLY_ONE;
use super::drift::Drift;
use crate::math::fixed_point::{Equation, Equations, Monomial};
use crate::math::linear::simple_fraction;
use crate::trs::System;
use crate::work::Budget;

/// The margins for the base and for the factors, and the unit of rounding, finest first.
const PRECISIONS: [[f64; 3]; 4] = [
    [1e-9, 1e-11, 1e-13],
    [1e-9, 1e-13, 1e-15],
    [1e-6, 1e-9, 1e-12],
    [1e-3, 1e-6, 1e-9],
];

#[derive(Debug)]
struct Product {
    base: Rational,
}

impl Product {
    fn expected(&self, tree: &Tree, weights: &[Rational], system: &System) -> Rational {
        let worth =
            |mark: &Mark| product(&weights[mark.target], &self.base.pow(mark.counter.amount()));
        let leaves = tree.weighted_leaves(system).into_iter();
        let terms = leaves.map(|(probability, marks)| {
            marks
                .iter()
                .fold(probability, |so_far, mark| product(&so_far, &worth(mark)))
        });
        let total = terms.fold(Rational::zero(), |total, term| sum(&total, &term));
        reduced(total.numer(), total.denom())
    }
}

impl ProofRule for Product {
    fn profile(&self) -> Profile {
        Drift.profile()
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (self.base.pow(counter.amount()), 0)
    }

    fn conclude(&self, _: &Draft, _: &SearchSpace, _: &mut Budget) -> Conclusion {
        Conclusion::Nothing
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.individual(0, budget)
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::Product {
            nesting: exporter.draft.nesting,
            base: self.base.clone(),
        }
        .into()
    }

    fn sum(&self, draft: &Draft, kind: usize, weights: &[Rational], system: &System) -> Rational {
        self.expected(&draft.kinds[kind].tree, weights, system)
    }
}

/// Whether some mark lowers the counter. Then pumped kinds have to weigh at least the base.
fn drops(draft: &Draft) -> bool {
    draft.marks().any(|mark| mark.counter.amount() < 0)
}

/// The equations, in floats, whose least solution is the factors of the kinds.
pub fn equations(draft: &Draft, system: &System) -> Equations {
    let drops = drops(draft);
    let equations = draft.kinds.iter().map(|kind| {
        let monomials =
            kind.tree
                .weighted_leaves(system)
                .into_iter()
                .map(|(probability, marks)| Monomial {
                    coefficient: probability.to_f64().unwrap_or(0.0),
                    power: marks.iter().map(|mark| mark.counter.amount()).sum(),
                    unknowns: marks.iter().map(|mark| mark.target).collect(),
                });
        Equation {
            monomials: monomials.collect(),
            is_at_least_base: drops && kind.shape.pump.is_some(),
        }
    });
    Equations(equations.collect())
}

/// The draft without the kinds that terminate almost surely, or that the entry does not reach.
fn useful_part(mut draft: Draft, mut entry: Entry, factors: &[f64]) -> Option<(Draft, Entry)> {
    let is_useful: Vec<bool> = draft
        .kinds
        .iter()
        .zip(factors)
        .map(|(kind, &factor)| kind.shape.pump.is_some() || factor < NEARLY_ONE)
        .collect();
    for tree in draft
        .kinds
        .iter_mut()
        .map(|kind| &mut kind.tree)
        .chain([&mut entry.tree])
    {
        tree.edit_marks(|marks| marks.retain(|mark| is_useful[mark.target]));
        tree.children_mut().iter_mut().for_each(Tree::prune);
    }
    let mut is_needed = vec![false; factors.len()];
    let mut pending = vec![&entry.tree];
    while let Some(tree) = pending.pop() {
        let new = tree
            .marks()
            .filter(|mark| !std::mem::replace(&mut is_needed[mark.target], true));
        pending.extend(new.map(|mark| &draft.kinds[mark.target].tree));
    }
    let kept: Vec<usize> = (0..factors.len()).filter(|&kind| is_needed[kind]).collect();
    entry
        .tree
        .for_each_mark(|mark| mark.target = kept.partition_point(|&kind| kind < mark.target));
    Some((draft.restricted(&kept).filter(|_| !kept.is_empty())?, entry))
}

fn rounded_up(value: f64, unit: f64) -> Option<Rational> {
    Some(Rational::from_float((value / unit).ceil())? / Rational::from_float(unit.recip().round())?)
}

/// A proof by the product rule from these trees, and its bound.
pub fn weighed_as_product(
    draft: Draft,
    entry: Entry,
    base: f64,
    system: &SearchSpace,
    budget: &mut Budget,
) -> Option<(WalkProof, Rational)> {
    let factors = equations(&draft, system).least_solution(base, 0.0, budget)?;
    let (draft, entry) = useful_part(draft, entry, &factors)?;
    let equations = equations(&draft, system);
    let simple = |budget: &mut Budget| {
        let factors = equations.least_solution(base, 0.0, budget)?.into_iter();
        Some((
            simple_fraction(base)?,
            factors
                .map(simple_fraction)
                .collect::<Option<Vec<Rational>>>()?,
        ))
    };
    // Each factor gets a margin, so that the inequalities still hold after rounding up.
    let with_margin = |[of_base, margin, unit]: [f64; 3], budget: &mut Budget| {
        let base = rounded_up(base + of_base, of_base)?;
        let factors = equations
            .least_solution(base.to_f64()?, margin, budget)?
            .into_iter();
        Some((
            base,
            factors
                .map(|factor| rounded_up(factor, unit))
                .collect::<Option<Vec<Rational>>>()?,
        ))
    };
    [None]
        .into_iter()
        .chain(PRECISIONS.map(Some))
        .find_map(|precision| {
            let (base, mut weights) = match precision {
                None => simple(budget)?,
                Some(precision) => with_margin(precision, budget)?,
            };
            if base.is_zero() || base.numer() >= base.denom() {
                return None;
            }
            let floored = equations
                .0
                .iter()
                .zip(&mut weights)
                .filter(|(equation, weight)| equation.is_at_least_base && **weight < base);
            floored.for_each(|(_, weight)| *weight = base.clone());
            let rule = Product { base };
            let holds = draft.kinds.iter().zip(&weights).all(|(kind, weight)| {
                compare(&rule.expected(&kind.tree, &weights, system), weight).is_le()
            });
            let bound = Some(rule.expected(&entry.tree, &weights, system))
                .filter(|bound| holds && *bound < Rational::one())?;
            let mut proof = Draft {
                proof_rule: Arc::new(rule),
                ..draft.clone()
            }
            .proof(weights, Claim::NotAst, system)?;
            proof.draft().replay_entry(&entry, system)?;
            proof.entry = Some(entry.clone());
            Some((proof, bound))
        })
}
