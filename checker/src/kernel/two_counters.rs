//! Two counters: a walk in a quarter of the plane.

use meander_schema::certificate::Counter;
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use super::Proof;
use super::kind::balances;
use super::meter::integer;
use super::terms::image;
use crate::refusal::{Result, ensure, reject};

pub fn check(proof: &Proof<'_>, stated: &[Rational; 3], claim: Claim) -> Result<&'static str> {
    let kind = proof.only_kind()?;
    let [first, second] = kind.pumps else {
        reject!("this rule needs exactly two pumping substitutions");
    };
    for name in &kind.variables {
        let one = proof.meter.apply(&image(name, first), second)?;
        let other = proof.meter.apply(&image(name, second), first)?;
        ensure!(one == other, "the pumps do not commute: {one} and {other}");
    }
    let mut sums: [Rational; 3] = Default::default();
    kind.each_leaf(|leaf| {
        proof.only_mark(leaf, |mark, marked| {
            let Counter::CarriedPair([one, other]) = mark.counter else {
                reject!("this rule needs pair marks");
            };
            for (sum, value) in sums.iter_mut().zip([one, other, one * other]) {
                proof.meter.add(sum, &leaf.probability, &integer(value))?;
            }
            proof.is_occurrence(kind, mark, marked)
        })
    })?;
    let zero = Rational::zero();
    let level = (sums[0].is_zero() && sums[1].is_zero()).then_some(claim);
    balances(&"the first shift", &sums[0], &stated[0], &zero, Some(claim))?;
    balances(
        &"the second shift",
        &sums[1],
        &stated[1],
        &zero,
        Some(claim),
    )?;
    balances(&"the shifts' product", &sums[2], &stated[2], &zero, level)?;
    proof.keeps_tokens_inert(|_| false)?;
    Ok("two counters")
}
