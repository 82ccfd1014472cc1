//! The drift rule. An individual is worth its kind's weight plus its counter.
//!
//! If no round lowers the total in expectation, using it up takes infinitely long in expectation.
//! If every round raises it in expectation, it may never be used up.

use meander_schema::certificate::{Counter, Nesting, Node, rules::Drift};
use meander_schema::number::compare;
use meander_schema::{Claim, Rational};
use num_traits::{One, Zero};

use super::Proof;
use crate::kernel::kind::Kind;
use crate::kernel::meter::integer;
use crate::kernel::terms::is_linear;
use crate::refusal::{Reason, Result, ensure};

pub fn check(proof: &Proof<'_>, rule: &Drift, claim: Claim) -> Result<&'static str> {
    require_drift(proof, rule.nesting, claim, false)?;
    proof.require_inert_individuals(|_| false)?;
    Ok(theorem(proof, rule.nesting))
}

/// The claim holds for full rewriting. If every leaf keeps an individual, any sum will do.
pub fn require_drift(
    proof: &Proof<'_>,
    nesting: Nesting,
    claim: Claim,
    needs_normal_arguments: bool,
) -> Result {
    let loops = proof
        .kinds
        .iter()
        .all(|kind| kind.has_lasting_individual(0));
    proof.each_kind(|kind| {
        require_valid_weight(kind)?;
        proof.require_order(kind, nesting)?;
        let sum = expected_worth(proof, kind, nesting)?;
        kind.require_sum(&sum, (!loops).then_some(claim))
    })?;
    proof.require_entry("a positive value", |(kind, counter, _, term)| {
        if needs_normal_arguments {
            proof.require_normal_arguments(term)?;
        }
        Ok(loops || compare(&kind.stated.weight, &integer(-counter)).is_gt())
    })
}

/// A plain kind weighs more than 0 and a pumped kind at most 1.
fn require_valid_weight(kind: &Kind<'_>) -> Result {
    if kind.is_plain() {
        return kind.require_positive_weight();
    }
    let weight = &kind.stated.weight;
    let light = weight.numer() <= weight.denom();
    ensure!(light, Reason::HeavyKind(weight));
    kind.pump().map(drop)
}

/// Hands on the weight and the counter or shift of each mark. The marks are valid, and carry the
/// counter of a pumped kind exactly once.
pub fn each_individual<'a>(
    proof: &Proof<'a>,
    kind: &Kind<'_>,
    leaf: &'a Node,
    nesting: Nesting,
    mut count: impl FnMut(&Rational, i32) -> Result,
) -> Result {
    let mut carried: usize = 0;
    proof.each_mark(leaf, nesting, |mark, marked| {
        proof.require_occurrence(kind, mark, marked)?;
        carried += usize::from(matches!(mark.counter, Counter::Carried(_)));
        count(&proof.target(mark)?.stated.weight, mark.counter.amount())
    })?;
    let once = kind.is_plain() || carried == 1;
    ensure!(once, Reason::NotOneCarried(&leaf.term, carried));
    Ok(())
}

/// `E`.
fn expected_worth(proof: &Proof<'_>, kind: &Kind<'_>, nesting: Nesting) -> Result<Rational> {
    let mut sum = Rational::zero();
    let meter = proof.meter;
    kind.each_leaf(|leaf| {
        each_individual(proof, kind, leaf, nesting, |weight, offset| {
            meter.add(&mut sum, &leaf.probability, weight)?;
            meter.add(&mut sum, &leaf.probability, &integer(offset))
        })
    })?;
    Ok(sum)
}

/// The paper's theorem, where the proof is an instance of one.
fn theorem(proof: &Proof<'_>, nesting: Nesting) -> &'static str {
    let general = "drift rule";
    let [kind] = &proof.kinds[..] else {
        return general;
    };

    let drops_by_one = kind.marks().all(|mark| mark.counter.amount() >= -1);
    match (kind.is_plain(), nesting) {
        (true, _) if kind.has_lasting_individual(0) => "loops in every leaf",
        (true, Nesting::None) => "occurrences (3), orthogonal",
        (true, Nesting::InnerFirst) if is_linear(kind.root) => "occurrences (1), linear root",
        (true, Nesting::OuterFirst) => "occurrences (2), nvd tree",
        (false, Nesting::None) if drops_by_one && kind.stated.weight.is_one() => "pattern terms",
        _ => general,
    }
}
