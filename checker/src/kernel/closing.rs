//! The closing substitution: a counter that grows at its far end, as a list does by appending.

use meander_schema::certificate::Counter;
use meander_schema::{Claim, Rational, Substitution, Term};
use num_traits::{One, Zero};

use super::Proof;
use super::drift::keeps_a_token;
use super::meter::integer;
use super::terms::image;
use crate::refusal::{Result, ensure, reject};

pub fn check(
    proof: &Proof<'_>,
    base: &Term,
    closing: &Substitution,
    claim: Claim,
) -> Result<&'static str> {
    let (kind, meter) = (proof.only_kind()?, proof.meter);
    let (root, pump) = (kind.root, kind.pump()?);
    proof.system.in_signature(closing.values())?;
    ensure!(kind.stated.weight.is_one(), "this rule needs the weight 1");
    // Pumping never touches a free variable, so the root may have it closed already.
    let mut opening = closing.clone();
    opening.retain(|name, term| !kind.tied.contains(name) && term.variables().next().is_none());
    let opened = meter.apply(&meter.apply(base, pump)?, &opening)?;
    ensure!(opened == *root, "the root must be {opened}, not {root}");
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        proof.only_mark(leaf, |mark, marked| {
            let Counter::Closed(count) = mark.counter else {
                reject!("this rule needs closing marks");
            };
            proof.is_instance(base, mark, marked)?;
            proof.commutes(mark, kind.variables.iter().copied(), pump, pump, 1)?;
            for &name in &kind.variables {
                let from = meter.apply(&image(name, &mark.substitution), closing)?;
                let pumped = meter.pump(&Term::var(name.clone()), pump, count)?;
                proof.derives(name, from, &mark.closing, &meter.apply(&pumped, closing)?)?;
            }
            meter.add(&mut sum, &leaf.probability, &integer(count))
        })
    })?;
    kind.concludes(&sum, (!keeps_a_token(kind, 1)).then_some(claim))?;
    proof.are_inert(closing.values(), "the closing term")?;
    proof.keeps_tokens_inert(|_| true)?;
    Ok("closing substitution")
}
