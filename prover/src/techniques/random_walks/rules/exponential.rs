//! Exponential values: one kind raises a counter, and another takes `λⁿ` steps to use it up.
//!
//! The search works backwards. It first finds a kind that *pays*, for as high a base `λ` as it can, and
//! then looks for a kind that *generates* counters for it.

use std::sync::Arc;

use meander_schema::certificate::{self, Counter, Nesting, rules};
use meander_schema::{Claim, Rational};
use num_traits::{ToPrimitive, Zero};

use crate::techniques::random_walks::context::Context;
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Kind, Marking, Namer, Occurrence, Profile, ProofRule, Site,
};
use crate::techniques::random_walks::family::{Candidate, Family};
use crate::techniques::random_walks::pumps::{counters, likely_variables};
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Cell, Substitution, Term, TermBuf, TermExt, Variable};
use crate::work::Budget;
use crate::work::Omitted;

/// Limit on the left-hand sides that are tried as generators of exponential values.
const MOST_GENERATORS: usize = 24;
/// The first base that a paying kind is tried with. No later one has a larger denominator.
const LOWEST_BASE: (i32, i32) = (11, 10);
/// The last base that it is tried with.
const HIGHEST_BASE: i32 = 12;
/// Bases with a larger denominator stop short of the highest.
const FINEST_HIGH_BASE: i32 = 3;
/// What the graph counts for a mark from generating to paying: just enough to want one.
const A_TRIFLE: f64 = 1e-9;

/// The last kind pays, and the first generates, unless it is the last.
#[derive(Debug)]
struct Exponential {
    base: Rational,
    payer: usize,
}

impl ProofRule for Exponential {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotPast,
            pumped_marking: Marking::Any,
            plain_marking: Marking::Any,
            has_several_kinds: false,
            adds_values: false,
            mixes_marks: false,
            marks_whole_leaves: false,
            unchanged: Counter::Carried(0),
            lasting_counter: None,
            unit_weight: 1,
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.instance(budget)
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
            _ => (A_TRIFLE, 0),
        }
    }

    fn allows_mark(&self, site: &Site<'_>, _: &Term, found: &Occurrence) -> bool {
        site.binds_settled_terms(found, |_| false)
    }

    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .all(|pump| system.has_settled_images(pump))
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

    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let shifts = door.draft.kinds[0]
            .tree
            .marks()
            .map(|mark| mark.counter.amount());
        door.token(-shifts.min()?, budget)
            .filter(|_| door.kind != self.payer)
    }

    fn export(&self, draft: &Draft, _: &[Rational], _: &mut Namer<'_>) -> certificate::ProofRule {
        let pays = (0..draft.kinds.len())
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

/// The family that looks for a kind which takes `baseⁿ` steps to count down. That proves nothing yet.
fn paying(shape: Shape, base: Rational) -> Family {
    let rule = Exponential {
        base: base.clone(),
        payer: 0,
    };
    Family {
        shifts: i32::MIN..=0,
        sequel: Some(Arc::new(move |context, payer| {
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

/// What to try once `payer` pays for `base`: generators for the highest base that its tree allows,
/// and a better tree for the next one.
fn after_payer(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let pays = |base: &Rational| {
        let proof_rule = Arc::new(Exponential {
            base: base.clone(),
            payer: 0,
        });
        let draft = Draft {
            proof_rule,
            nesting: Nesting::None,
            kinds: vec![payer.clone()],
        };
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

/// The families that look for a generator for `payer`: a left-hand side that raises the same sort of
/// counter and either calls the payer or stands in the place of its counter.
fn generators(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let Some((counter, layer)) = lone_pump(&payer.shape) else {
        return Vec::new();
    };
    let root = &payer.shape.root;
    let place = (0..root.len())
        .find(|&offset| root.at(offset) == layer)
        .unwrap_or(0);
    let sides = context
        .components
        .iter()
        .flat_map(|component| &component.rules)
        .map(|&rule| &context.system.rules[rule].lhs);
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
    tree.edit_marks(|marks| marks.iter_mut().for_each(|mark| mark.target = 1));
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
