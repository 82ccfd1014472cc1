//! The drift rule: the total value of the tokens does not fall in expectation.

use meander_schema::certificate::{Counter, Mark, Nesting};
use meander_schema::{Claim, Rational};
use num_traits::{One, Signed, Zero};

use super::Proof;
use super::kind::Kind;
use super::meter::integer;
use super::terms::is_linear;
use crate::refusal::{Result, ensure};

pub fn check(proof: &Proof<'_>, nesting: Nesting, claim: Claim) -> Result<&'static str> {
    let loops = has_drift(proof, nesting, claim)?;
    proof.keeps_tokens_inert(|_| false)?;
    Ok(theorem(proof, nesting, loops))
}

/// The drift rule, kept innermost by tokens whose arguments are normal forms.
pub fn with_normal_arguments(proof: &Proof<'_>, start: i32, claim: Claim) -> Result<&'static str> {
    has_drift(proof, Nesting::None, claim)?;
    let first = &proof.kinds[0];
    let value = &first.stated.weight + integer(start);
    ensure!(value.is_positive(), "the start has the value {value}");
    let mut pumps = first.pumps.iter();
    let term = pumps.try_fold(first.root.clone(), |root, pump| {
        proof.meter.pump(&root, pump, start)
    })?;
    proof.has_normal_arguments(&term)?;
    proof.each_kind(|kind| proof.keeps_arguments_normal(kind))?;
    Ok("drift rule, with normal arguments")
}

/// Checks the claim for full rewriting, and tells whether every leaf keeps a token.
fn has_drift(proof: &Proof<'_>, nesting: Nesting, claim: Claim) -> Result<bool> {
    let loops = proof.kinds.iter().all(|kind| keeps_a_token(kind, 0));
    proof.each_kind(|kind| {
        has_valid_weight(kind)?;
        if nesting == Nesting::OuterFirst {
            proof.is_nvd(kind)?;
        }
        let sum = expected_worth(proof, kind, nesting)?;
        kind.concludes(&sum, (!loops).then_some(claim))
    })?;
    Ok(loops)
}

/// A plain kind weighs more than 0 and a pumped kind at most 1.
fn has_valid_weight(kind: &Kind<'_>) -> Result {
    if kind.is_plain() {
        return kind.has_positive_weight();
    }
    let weight = &kind.stated.weight;
    let light = weight.numer() <= weight.denom();
    ensure!(light, "a pumped kind weighs at most 1, not {weight}");
    kind.pump().map(drop)
}

/// `E`, of a kind whose marks are valid and carry its counter exactly once in each leaf.
fn expected_worth(proof: &Proof<'_>, kind: &Kind<'_>, nesting: Nesting) -> Result<Rational> {
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        let mut carried: usize = 0;
        proof.each_mark(leaf, nesting, |mark, marked| {
            proof.is_occurrence(kind, mark, marked)?;
            carried += usize::from(matches!(mark.counter, Counter::Carried(_)));
            let (weight, offset) = (&proof.target(mark)?.stated.weight, mark.counter.amount());
            proof.meter.add(&mut sum, &leaf.probability, weight)?;
            proof
                .meter
                .add(&mut sum, &leaf.probability, &integer(offset))
        })?;
        let term = &leaf.term;
        ensure!(
            kind.is_plain() || carried == 1,
            "the leaf {term} of a pumped kind needs exactly one carried mark, not {carried}"
        );
        Ok(())
    })?;
    Ok(sum)
}

/// Whether every leaf has a mark whose counter or shift is at least `least`.
pub fn keeps_a_token(kind: &Kind<'_>, least: i32) -> bool {
    let keeps = |mark: &Mark| mark.counter.amount() >= least;
    let mut nodes = kind.stated.nodes.iter();
    nodes.all(|node| node.step.is_some() || node.marks.iter().any(keeps))
}

/// The paper's theorem, where the proof is an instance of one.
fn theorem(proof: &Proof<'_>, nesting: Nesting, loops: bool) -> &'static str {
    let general = "drift rule";
    let [kind] = &proof.kinds[..] else {
        return general;
    };

    let drops_by_one = kind.marks().all(|mark| mark.counter.amount() >= -1);
    match (kind.is_plain(), nesting) {
        (true, _) if loops => "loops in every leaf",
        (true, Nesting::None) => "occurrences (3), orthogonal",
        (true, Nesting::InnerFirst) if is_linear(kind.root) => "occurrences (1), linear root",
        (true, Nesting::OuterFirst) => "occurrences (2), nvd tree",
        (false, Nesting::None) if drops_by_one && kind.stated.weight.is_one() => "pattern terms",
        _ => general,
    }
}
