//! The drift rule: the total value of the tokens does not fall in expectation.

use meander_schema::certificate::{Counter, Mark, Nesting};
use meander_schema::{Claim, Rational};
use num_traits::{One, Signed, Zero};

use super::Proof;
use super::kind::Kind;
use crate::refusal::{Checked, ensure};

pub fn check(proof: &Proof<'_>, nesting: Nesting) -> Checked<&'static str> {
    proof.each_kind(|kind| {
        has_valid_weight(kind)?;
        if nesting == Nesting::OuterFirst {
            proof.is_nvd(kind)?;
        }
        kind.states_sum(&expected_worth(proof, kind, nesting)?)
    })?;
    let loops = proof.kinds.iter().all(keeps_a_token);
    if !loops {
        proof.each_kind(|kind| drifts(kind, proof.certificate.claim))?;
    }
    Ok(theorem(proof, nesting, loops))
}

/// A plain kind weighs more than 0 and a pumped kind at most 1.
fn has_valid_weight(kind: &Kind<'_>) -> Checked {
    let weight = &kind.stated.weight;
    ensure!(kind.pumps.len() <= 1, "this rule takes one counter at most");
    if kind.is_plain() {
        ensure!(
            weight.is_positive(),
            "a plain kind needs a positive weight, not {weight}"
        );
    } else {
        ensure!(
            *weight <= One::one(),
            "a pumped kind weighs at most 1, not {weight}"
        );
    }
    Ok(())
}

/// `E`, of a kind whose marks are valid and carry its counter exactly once in each leaf.
fn expected_worth(proof: &Proof<'_>, kind: &Kind<'_>, nesting: Nesting) -> Checked<Rational> {
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        let mut carried: usize = 0;
        proof.each_mark(leaf, nesting, |mark, marked| {
            proof.is_occurrence(kind, mark, marked)?;
            carried += usize::from(matches!(mark.counter, Counter::Carried(_)));
            let worth =
                &proof.target(mark)?.stated.weight + Rational::from_integer(offset(mark).into());
            proof.meter.add(&mut sum, &leaf.probability, &worth)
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

/// The counter or the shift.
fn offset(mark: &Mark) -> i32 {
    match mark.counter {
        Counter::Fixed(offset) | Counter::Carried(offset) => offset,
    }
}

/// Whether every leaf has a fixed mark or one whose counter does not fall.
fn keeps_a_token(kind: &Kind<'_>) -> bool {
    let mut nodes = kind.stated.nodes.iter();
    nodes.all(|node| node.step.is_some() || node.marks.iter().any(|mark| offset(mark) >= 0))
}

/// `E ≥ w`, and `E > w` for not AST.
fn drifts(kind: &Kind<'_>, claim: Claim) -> Checked {
    let (root, sum, weight) = (kind.root, &kind.stated.sum, &kind.stated.weight);
    let drift = sum - weight;
    ensure!(
        !drift.is_negative(),
        "the sum {sum} for {root} is below its weight {weight}"
    );
    ensure!(
        claim == Claim::NotPast || drift.is_positive(),
        "not AST needs strict drift, but the sum for {root} equals its weight {weight}"
    );
    Ok(())
}

/// The paper's theorem, where the proof is an instance of one.
fn theorem(proof: &Proof<'_>, nesting: Nesting, loops: bool) -> &'static str {
    let general = "drift rule";
    let [kind] = &proof.kinds[..] else {
        return general;
    };
    let linear = kind.in_root.values().all(|&count| count == 1);
    let mut marks = kind.stated.nodes.iter().flat_map(|node| &node.marks);
    let drops_by_one = marks.all(|mark| offset(mark) >= -1);
    match (kind.is_plain(), nesting) {
        (true, _) if loops => "loops in every leaf",
        (true, Nesting::None) => "occurrences (3), orthogonal",
        (true, Nesting::InnerFirst) if linear => "occurrences (1), linear root",
        (true, Nesting::OuterFirst) => "occurrences (2), nvd tree",
        (false, Nesting::None) if drops_by_one && kind.stated.weight.is_one() => "pattern terms",
        _ => general,
    }
}
