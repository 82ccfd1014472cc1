//! Two counters: a walk in a quarter of the plane.
//!
//! `f(s(x),s(y))` runs until either number is used up. The graph raises the sum of the two shifts, and
//! the three expectations of the rule are then computed exactly.

use itertools::Itertools;
use meander_schema::certificate::{self, Counter, rules};
use meander_schema::limits::COUNTER;
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::techniques::random_walks::context::Context;
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Marking, Namer, Occurrence, Profile, ProofRule, Site, claim_of_drift,
};
use crate::techniques::random_walks::family::{Candidate, Family};
use crate::techniques::random_walks::pumps::{contexts, likely_variables};
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::techniques::random_walks::tuning::LARGEST_PUMPED_TERM;
use crate::trs::term::{Matcher, Substitution, Term, TermExt, Variable};
use crate::work::Budget;
use crate::work::{Affine, affine};

/// How far each of two counters may fall in one round.
const DEEPEST_PAIR_DROP: i32 = 4;
/// Trying a mark with two shifts, by the term's symbols.
const PAIR_MARK_COST: Affine = affine(600, 40);

/// The kind's own pump drives the first counter.
#[derive(Debug)]
struct TwoCounters {
    second: Substitution,
}

impl ProofRule for TwoCounters {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotAst,
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::OneCarrier,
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
        pair_mark(site.target, &self.second, site.term, budget)
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::one(), counter.amount())
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (1.0, found.counter.amount())
    }

    fn allows_mark(&self, site: &Site<'_>, _: &Term, found: &Occurrence) -> bool {
        site.binds_settled_terms(found, |variable| self.second.ties(variable))
    }

    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool {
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

    fn entry(&self, door: &Door<'_>, _: &mut Budget) -> Option<Occurrence> {
        let raises = |which: usize| {
            door.draft.marks().any(|mark| matches!(mark.counter, Counter::CarriedPair(shifts) if shifts[which] > 0 && shifts[1 - which] >= 0))
        };
        door.mark(0, Substitution::matching(&door.shape().root, door.term)?)
            .filter(|_| raises(0) && raises(1))
    }

    fn export(
        &self,
        draft: &Draft,
        _: &[Rational],
        namer: &mut Namer<'_>,
    ) -> certificate::ProofRule {
        rules::TwoCounters {
            moments: moments(draft, &SearchSpace::new(namer.system.clone(), 1)).into(),
        }
        .into()
    }

    fn second_pump(&self) -> Option<&Substitution> {
        Some(&self.second)
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let (system, root) = (context.system, candidate.root);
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
    let (pumps, all): (Vec<Substitution>, Vec<Variable>) =
        (pumps.collect(), (0..root.fresh_variable()).collect());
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
fn moments(draft: &Draft, system: &SearchSpace) -> [Rational; 3] {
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
