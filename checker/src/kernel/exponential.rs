//! Exponential values: some kinds raise a counter, and others take `λⁿ` steps to use it up.

use meander_schema::certificate::{Counter, Nesting};
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use super::Proof;
use super::reach::reachable;
use crate::refusal::{Result, ensure, reject};

pub fn check(proof: &Proof<'_>, base: &Rational, pays: &[bool]) -> Result<&'static str> {
    ensure!(
        base.numer() > base.denom(),
        "the base {base} is not above 1"
    );
    ensure!(pays.contains(&false), "no kind generates");
    let mut marked_by: Vec<(usize, usize)> = Vec::new();
    proof.each_kind(|kind| {
        kind.has_positive_weight()?;
        let mut sum = Rational::zero();
        kind.each_leaf(|leaf| {
            proof.each_mark(leaf, Nesting::None, |mark, marked| {
                proof.is_occurrence(kind, mark, marked)?;
                marked_by.push((mark.target, kind.index));
                let (factor, times) = match (pays[kind.index], pays[mark.target], &mark.counter) {
                    (false, true, Counter::Carried(_)) => return Ok(()),
                    (false, false, &Counter::Carried(shift @ 0..)) => (base.clone(), shift),
                    (true, true, &Counter::Carried(shift @ ..=0)) => (base.recip(), -shift),
                    _ => reject!("the mark's shift or target does not fit the kind's role"),
                };
                let weight = proof.target(mark)?.stated.weight.clone();
                let worth =
                    (0..times).try_fold(weight, |worth, _| proof.meter.product(&worth, &factor))?;
                proof.meter.add(&mut sum, &leaf.probability, &worth)
            })
        })?;
        kind.concludes(&sum, Some(Claim::NotPast))
    })?;
    let payers = (0..pays.len()).filter(|&index| pays[index]).collect();
    let paying = reachable(payers, marked_by);
    proof.each_kind(|kind| {
        ensure!(
            paying.contains(&kind.index),
            "it leads to no kind that pays"
        );
        Ok(())
    })?;
    proof.keeps_tokens_inert(|_| false)?;
    Ok("exponential values")
}
