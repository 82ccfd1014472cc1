//! Exponential values: some kinds raise a counter, and others take about `λⁿ` steps to use it up.
//!
//! With an individual valued at its weight times `λⁿ`, neither role loses value in expectation, so
//! the expected cost is infinite.

use meander_schema::certificate::{Counter, Nesting, rules::Exponential};
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use super::{Proof, require_claim_by_cost};
use crate::kernel::kind::Kind;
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
                let shift = match (pays[kind.index], pays[mark.target], &mark.counter) {
                    (false, true, Counter::Carried(_)) => return Ok(()),
                    (false, false, &Counter::Carried(shift @ 0..)) => shift,
                    (true, true, &Counter::Carried(shift @ ..=0)) => shift,
                    _ => reject!(Reason::WrongRole),
                };
                let weight = &proof.target(mark)?.stated.weight;
                let worth = proof.meter.scaled(weight, base, shift)?;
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
    proof.require_inert_individuals(|_| false)?;
    let generators = proof.kinds.iter().filter(|kind| !pays[kind.index]);
    let marks = generators.flat_map(Kind::marks);
    let lowest = marks.map(|mark| mark.counter.amount()).min().unwrap_or(0);
    let needs = "a generating kind, and a counter that no mark uses up";
    proof.require_entry(needs, |(kind, counter, ..)| {
        Ok(!pays[kind.index] && counter + lowest >= 0)
    })?;
    Ok("exponential values")
}
