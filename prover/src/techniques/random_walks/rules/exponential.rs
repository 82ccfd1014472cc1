//! Exponential values: one kind raises a counter `n`, and another takes `λⁿ` steps to count it
//! down.
//!
//! The first kind *generates* and the second *pays*. The search works backwards: it finds a paying
//! kind, for as high a base `λ` as it can, and then looks for a kind that generates counters for
//! it.

use std::sync::Arc;

use meander_schema::certificate::{self, Counter, Nesting, rules};
use meander_schema::{Claim, Rational};
use num_traits::{ToPrimitive, Zero};

use super::super::context::Context;
use super::super::draft::{
    Conclusion, Draft, EntrySite, Exporter, Kind, Occurrence, Profile, ProofRule,
};
use super::super::family::{Candidate, Family, left_sides};
use super::super::pumps::{counters, likely_variables};
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use crate::trs::term::{Cell, Substitution, Term, TermBuf, TermExt, Variable};
use crate::work::{Budget, Omitted};

/// Limit on the left-hand sides that are tried as generators of exponential values.
const MOST_GENERATORS: usize = 24;

/// The first base that a paying kind is tried with, as a fraction. No later one has a larger
/// denominator.
const LOWEST_BASE: (i32, i32) = (11, 10);
/// The highest base that is tried.
const HIGHEST_BASE: i32 = 12;
/// Only bases with at most this denominator are tried all the way up to the highest.
const FINEST_HIGH_BASE: i32 = 3;
/// A small positive score for a mark of the paying kind, so that a generating tree with such a mark
/// beats one without.
const PAYER_MARK_SCORE: f64 = 1e-9;

/// `payer` is the index of the paying kind: 0 while it is looked for alone, and 1 beside a
/// generating kind.
#[derive(Debug)]
struct Exponential {
    base: Rational,
    payer: usize,
}

impl ProofRule for Exponential {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotPast,
            ..Profile::SINGLE_KIND
        }
    }

    fn worth(&self, counter: &Counter, own: usize, target: usize) -> (Rational, i32) {
        match own == target {
            true => (self.base.pow(counter.amount()), 0),
            false => (Rational::zero(), 0),
        }
    }

    fn estimate(&self, found: &Occurrence, target: usize) -> (f64, i32) {
        match target {
            0 => (
                self.base
                    .to_f64()
                    .unwrap_or(1.0)
                    .powi(found.counter.amount()),
                0,
            ),
            _ => (PAYER_MARK_SCORE, 0),
        }
    }

    fn conclude(&self, draft: &Draft, _: &SearchSpace, _: &mut Budget) -> Conclusion {
        match draft.kinds[0]
            .tree
            .marks()
            .any(|mark| mark.target == self.payer)
        {
            true => Conclusion::ByWeights,
            false => Conclusion::Nothing,
        }
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let shifts = site.draft.kinds[0]
            .tree
            .marks()
            .map(|mark| mark.counter.amount());
        site.individual(-shifts.min()?, budget)
            .filter(|_| site.kind != self.payer)
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        let pays = (0..exporter.draft.kinds.len())
            .map(|kind| kind == self.payer)
            .collect();
        rules::Exponential {
            base: self.base.clone(),
            pays,
        }
        .into()
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    if context.is_non_probabilistic || !context.copies_variables || !candidate.is_left_side() {
        return Vec::new();
    }
    let base = Rational::new(LOWEST_BASE.0.into(), LOWEST_BASE.1.into());
    let shapes =
        counters(context.system, candidate.root).filter(|shape| lone_pump(shape).is_some());
    shapes.map(|shape| paying(shape, base.clone())).collect()
}

/// The family for a paying kind, which takes `baseⁿ` steps to count down.
fn paying(shape: Shape, base: Rational) -> Family {
    let rule = Exponential {
        base: base.clone(),
        payer: 0,
    };
    Family {
        shifts: i32::MIN..=0,
        follow_up: Some(Arc::new(move |context, payer| {
            after_payer(context, payer, &base)
        })),
        ..Family::single(rule, shape)
    }
}

/// The one variable that the shape pumps, and its context.
fn lone_pump(shape: &Shape) -> Option<(Variable, &Term)> {
    let mut changes = shape.pump.as_ref()?.changes();
    changes.next().filter(|_| changes.next().is_none())
}

/// The families to try once `payer` pays for `base`: generators for the highest base that its tree
/// allows, and a better paying tree for the next base.
fn after_payer(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let pays = |base: &Rational| {
        let proof_rule = Arc::new(Exponential {
            base: base.clone(),
            payer: 0,
        });
        let draft = Draft::new(proof_rule, Nesting::None, vec![payer.clone()]);
        draft.with_unit_weights(context.system).is_some()
    };
    let bases = bases_above(base);
    let (paid, unpaid) = bases.split_at(bases.partition_point(pays));
    let mut families = generators(context, payer, paid.last().unwrap_or(base));
    families.extend(
        unpaid
            .first()
            .map(|next| paying(payer.shape.clone(), next.clone())),
    );
    families
        .into_iter()
        .filter_map(|family| family.allowed(context.system))
        .collect()
}

/// The families of generators for `payer`: a left-hand side that raises the same sort of
/// counter and either calls the payer or stands in the place of its counter.
fn generators(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let Some((counter, layer)) = lone_pump(&payer.shape) else {
        return Vec::new();
    };
    let root = &payer.shape.root;
    let place = (0..root.len())
        .find(|&offset| root.at(offset) == layer)
        .unwrap_or(0);
    let sides = left_sides(context.system, context.components);
    let mut shapes: Vec<Shape> = Vec::new();
    for lhs in context
        .system
        .limits
        .take(sides, MOST_GENERATORS, Omitted::Candidate)
    {
        // The generator's variables come after the payer's.
        let shift = root.fresh_variable();
        let lhs: TermBuf = lhs.iter().map(|cell| cell.raised(shift)).collect();
        for (variable, _) in likely_variables(context.system, &lhs) {
            let rename = |&cell: &Cell| {
                if cell == Cell::var(counter) {
                    Cell::var(variable)
                } else {
                    cell
                }
            };
            let pump = Substitution::from_iter([(
                variable,
                &layer.iter().map(rename).collect::<TermBuf>()[..],
            )]);
            let inside = root.replaced(place, |out| out.extend_from_slice(&lhs));
            let candidates = [Shape::pumped(&lhs, &pump), Shape::pumped(&inside, &pump)];
            shapes.extend(
                candidates
                    .into_iter()
                    .filter(|shape| !shapes.contains(shape))
                    .collect::<Vec<Shape>>(),
            );
        }
    }
    let proof_rule = Arc::new(Exponential {
        base: base.clone(),
        payer: 1,
    });
    let mut tree = payer.tree.clone();
    tree.for_each_mark(|mark| mark.target = 1);
    let joint = |shape: Shape| Family {
        shifts: 0..=i32::MAX,
        given: vec![tree.clone()],
        ..Family::new(
            proof_rule.clone(),
            vec![shape, payer.shape.clone()],
            Nesting::None,
        )
    };
    shapes.into_iter().map(joint).collect()
}

/// Simple fractions above `base` to try next, in rising order.
fn bases_above(base: &Rational) -> Vec<Rational> {
    let fractions = (1..=LOWEST_BASE.1).flat_map(|below: i32| {
        (below + 1..=HIGHEST_BASE * below.min(FINEST_HIGH_BASE))
            .map(move |above| Rational::new(above.into(), below.into()))
    });
    let mut bases: Vec<Rational> = fractions.filter(|fraction| fraction > base).collect();
    bases.sort();
    bases.dedup();
    bases
}
