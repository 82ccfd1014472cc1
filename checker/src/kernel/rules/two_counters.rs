//! Two counters: one individual with two pumps walks in a quarter of the plane.
//!
//! Neither counter may fall in expectation. If both are level, their shifts must not be negatively
//! correlated, or the walk meets an edge too soon.

use meander_schema::certificate::{Counter, rules::TwoCounters};
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use super::Proof;
use crate::kernel::kind::require_balance;
use crate::kernel::meter::integer;
use crate::kernel::terms::image;
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(proof: &Proof<'_>, rule: &TwoCounters, claim: Claim) -> Result<&'static str> {
    let kind = proof.only_kind()?;
    let [first, second] = kind.pumps else {
        reject!(Reason::NotTwoPumps);
    };
    for name in &kind.variables {
        let one = proof.meter.apply(&image(name, first), second)?;
        let other = proof.meter.apply(&image(name, second), first)?;
        ensure!(one == other, Reason::PumpsClash(&one, &other));
    }
    let mut sums: [Rational; 3] = Default::default();
    kind.each_leaf(|leaf| {
        proof.require_only_mark(leaf, |mark, marked| {
            let Counter::CarriedPair([one, other]) = mark.counter else {
                reject!(Reason::NoPairMark);
            };
            for (sum, value) in sums.iter_mut().zip([one, other, one * other]) {
                proof.meter.add(sum, &leaf.probability, &integer(value))?;
            }
            proof.require_occurrence(kind, mark, marked)
        })
    })?;
    let zero = Rational::zero();
    let level = (sums[0].is_zero() && sums[1].is_zero()).then_some(claim);
    let subjects = ["the first shift", "the second shift", "the shifts' product"];
    for (index, claim) in [Some(claim), Some(claim), level].into_iter().enumerate() {
        let sum = &sums[index];
        let stated = &rule.moments[index];
        require_balance(&subjects[index], sum, stated, &zero, claim)?;
    }
    proof.require_inert_individuals(|_| false)?;
    // Such leaves lead from any individual to one whose counters are as large as the argument
    // needs.
    let raises = |which: usize| {
        kind.marks().any(|mark| match mark.counter {
            Counter::CarriedPair(shifts) => shifts[which] > 0 && shifts[1 - which] >= 0,
            _ => false,
        })
    };
    let rises = raises(0) && raises(1);
    let needs = "leaves that raise each counter and lower none";
    proof.require_entry(needs, |_| Ok(rises))?;
    Ok("two counters")
}
