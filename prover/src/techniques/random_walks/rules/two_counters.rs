//! Two counters: a random walk in the quarter plane.
//!
//! `f(s(x),s(y))` runs until either number is used up. The search maximises the expected sum of the
//! two shifts, and the rule's three expectations are then computed exactly.

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::{self, Counter, rules};
use meander_schema::limits::COUNTER;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::super::context::Context;
use super::super::draft::{
    Conclusion, Draft, EntrySite, Exporter, Marking, Occurrence, Profile, ProofRule, Site,
    claim_of_drift,
};
use super::super::family::{Candidate, Family};
use super::super::pumps::{contexts, likely_variables};
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::super::tuning::LARGEST_PUMPED_TERM;
use crate::trs::System;
use crate::trs::term::{Matcher, Substitution, Term, TermExt, Variable};
use crate::work::{Affine, Budget, affine};

/// Limit on how far each counter may fall in one round.
const DEEPEST_PAIR_DROP: i32 = 4;
/// The cost of trying a mark with two shifts, per symbol of the term.
const PAIR_MARK_COST: Affine = affine(600, 40);

/// The kind's own pump drives the first counter.
#[derive(Debug)]
struct TwoCounters {
    second: Substitution,
}

impl ProofRule for TwoCounters {
    fn profile(&self) -> Profile {
        Profile {
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::OneCarrier,
            ..Profile::SINGLE_KIND
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        pair_mark(site.target, &self.second, site.term, budget)
    }

    fn allows_mark(&self, site: &Site<'_>, _: &Term, found: &Occurrence) -> bool {
        site.binds_inert_terms(found, |variable| self.second.ties(variable))
    }

    fn allows_shape(&self, system: &System, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .chain([&self.second])
            .all(|pump| system.has_settled_images(pump))
    }

    fn conclude(&self, draft: &Draft, system: &SearchSpace, _: &mut Budget) -> Conclusion {
        let [first, second, product] = moments(draft, system);
        let is_confined = first.is_zero() && second.is_zero() && product.is_negative();
        match claim_of_drift(&first).min(claim_of_drift(&second)) {
            Some(claim) if !is_confined => Conclusion::Proved(vec![Rational::one()], claim),
            _ => Conclusion::Nothing,
        }
    }

    fn entry(&self, site: &EntrySite<'_>, _: &mut Budget) -> Option<Occurrence> {
        let raises = |which: usize| {
            site.draft.marks().any(|mark| match mark.counter {
                Counter::CarriedPair(shifts) => shifts[which] > 0 && shifts[1 - which] >= 0,
                _ => false,
            })
        };
        site.mark(0, Substitution::matching(&site.shape().root, site.term)?)
            .filter(|_| raises(0) && raises(1))
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::TwoCounters {
            moments: moments(exporter.draft, exporter.system).into(),
        }
        .into()
    }

    fn second_pump(&self) -> Option<&Substitution> {
        Some(&self.second)
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let system = context.system;
    let root = candidate.root;
    if context.is_non_probabilistic {
        return Vec::new();
    }
    let pumps = likely_variables(system, root)
        .into_iter()
        .flat_map(|(variable, _)| {
            let proper = contexts(root, variable, 1)
                .into_iter()
                .filter(|context| context.len() < root.len());
            proper.map(move |context| Substitution::from_iter([(variable, context)]))
        });
    let pumps: Vec<Substitution> = pumps.collect();
    let all: Vec<Variable> = (0..root.fresh_variable()).collect();
    let pairs = pumps.iter().tuple_combinations();
    let commuting = pairs.filter(|(first, second)| first.commutes_with(second, &all));
    commuting
        .map(|(first, second)| {
            Family::single(
                TwoCounters {
                    second: second.clone(),
                },
                Shape::pumped(root, first),
            )
        })
        .collect()
}

fn pair_mark(
    shape: &Shape,
    second: &Substitution,
    term: &Term,
    budget: &mut Budget,
) -> Option<Occurrence> {
    let first = shape.pump.as_ref()?;
    let pumped = |term: &Term, [one, other]: [i32; 2]| {
        second.power(
            &first.power(term, one, LARGEST_PUMPED_TERM)?,
            other,
            LARGEST_PUMPED_TERM,
        )
    };
    budget.spend(PAIR_MARK_COST.of(term.len()));
    let raised = pumped(term, [DEEPEST_PAIR_DROP; 2])?;
    let shift = |pump: &Substitution| {
        let peeled = std::iter::successors(Matcher::find(&shape.root, &raised), |matcher| {
            matcher.peeled(pump)
        });
        peeled.take(COUNTER as usize).count() as i32 - 1 - DEEPEST_PAIR_DROP
    };
    let shifts = [shift(first), shift(second)];
    let matcher = Substitution::matching(
        &pumped(&shape.root, shifts)?,
        &pumped(term, shifts.map(|shift| -shift))?,
    )?;
    let tied = (0..shape.root.fresh_variable())
        .filter(|&variable| first.ties(variable) || second.ties(variable));
    let tied: Vec<Variable> = tied.collect();
    let commutes = [first, second]
        .iter()
        .all(|pump| pump.commutes_with(&matcher, &tied));
    commutes.then(|| Occurrence::new(Counter::CarriedPair(shifts), matcher))
}

/// The expectations of `d₁`, `d₂` and `d₁d₂`.
fn moments(draft: &Draft, system: &System) -> [Rational; 3] {
    let mut moments: [Rational; 3] = Default::default();
    for (probability, marks) in draft.kinds[0].tree.weighted_leaves(system) {
        if let Some(Counter::CarriedPair([first, second])) = marks.first().map(|mark| &mark.counter)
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
