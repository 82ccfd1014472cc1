//! Exponential values: some kinds raise a counter, and others take about `λⁿ` steps to use it up.
//!
//! With a token valued at its weight times `λⁿ`, neither role loses value in expectation, so the
//! expected cost is infinite.

use meander_schema::certificate::{Counter, Nesting, rules::Exponential};
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use super::{Proof, require_claim_by_cost};
use crate::kernel::reach::reachable;
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(proof: &Proof<'_>, rule: &Exponential, claim: Claim) -> Result<&'static str> {
    require_claim_by_cost(claim)?;
    let Exponential { base, pays } = rule;
    ensure!(base.numer() > base.denom(), Reason::SmallBase(base));
    ensure!(pays.contains(&false), Reason::NoGenerator);
    let mut marked_by: Vec<(usize, usize)> = Vec::new();
    proof.each_kind(|kind| {
        kind.require_positive_weight()?;
        let mut sum = Rational::zero();
        kind.each_leaf(|leaf| {
            proof.each_mark(leaf, Nesting::None, |mark, marked| {
                proof.require_occurrence(kind, mark, marked)?;
                marked_by.push((mark.target, kind.index));
                let (factor, times) = match (pays[kind.index], pays[mark.target], &mark.counter) {
                    (false, true, Counter::Carried(_)) => return Ok(()),
                    (false, false, &Counter::Carried(shift @ 0..)) => (base.clone(), shift),
                    (true, true, &Counter::Carried(shift @ ..=0)) => (base.recip(), -shift),
                    _ => reject!(Reason::WrongRole),
                };
                let weight = proof.target(mark)?.stated.weight.clone();
                let worth =
                    (0..times).try_fold(weight, |worth, _| proof.meter.product(&worth, &factor))?;
                proof.meter.add(&mut sum, &leaf.probability, &worth)
            })
        })?;
        kind.require_sum(&sum, Some(Claim::NotPast))
    })?;
    let payers = (0..pays.len()).filter(|&index| pays[index]).collect();
    let paying = reachable(payers, marked_by);
    proof.each_kind(|kind| {
        ensure!(paying.contains(&kind.index), Reason::NeverPays);
        Ok(())
    })?;
    proof.require_inert_tokens(|_| false)?;
    let generated = proof
        .kinds
        .iter()
        .filter(|kind| !pays[kind.index])
        .flat_map(|kind| kind.marks());
    let lowest = generated
        .map(|mark| mark.counter.amount())
        .min()
        .unwrap_or(0);
    proof.require_entry(
        &Default::default(),
        "a generating kind, and a counter that no mark uses up",
        |kind, counter, _, _| Ok(!pays[kind.index] && counter + lowest >= 0),
    )?;
    Ok("exponential values")
}
