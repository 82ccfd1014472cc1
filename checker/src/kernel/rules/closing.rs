//! The closing substitution: a counter that grows at its far end, as a list does by appending.
//!
//! An individual stands on `tσⁿτ`, where `τ` ends the counter. Derivations carry what a round adds
//! through each `σ` and into `τ`, and then the counter walks as in the drift rule.

use meander_schema::certificate::{Counter, rules::Closing};
use meander_schema::{Claim, Rational, Term};
use num_traits::{One, Zero};

use super::Proof;
use crate::kernel::meter::integer;
use crate::kernel::terms::image;
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(proof: &Proof<'_>, rule: &Closing, claim: Claim) -> Result<&'static str> {
    let Closing { base, closing } = rule;
    let kind = proof.only_kind()?;
    let meter = proof.meter;
    let root = kind.root;
    let pump = kind.pump()?;
    proof.system.require_in_signature(closing.values())?;
    ensure!(kind.stated.weight.is_one(), Reason::WeightNotOne);
    // Pumping never touches a free variable, so the root may have it closed already.
    let mut opening = closing.clone();
    opening.retain(|name, term| !kind.tied.contains(name) && term.variables().next().is_none());
    let opened = meter.apply(&meter.apply(base, pump)?, &opening)?;
    ensure!(opened == *root, Reason::WrongRoot(&opened, root));
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        proof.require_only_mark(leaf, |mark, marked| {
            let Counter::Closed(count) = mark.counter else {
                reject!(Reason::NoClosingMark);
            };
            proof.require_instance(base, mark, marked)?;
            proof.require_commuting(mark, kind.variables.iter().copied(), pump, pump, 1)?;
            for &name in &kind.variables {
                let from = meter.apply(&image(name, &mark.substitution), closing)?;
                let pumped = meter.pump(&Term::var(name.clone()), pump, count)?;
                let goal = meter.apply(&pumped, closing)?;
                proof.require_derivation(name, from, &mark.closing, &goal)?;
            }
            meter.add(&mut sum, &leaf.probability, &integer(count))
        })
    })?;
    kind.require_sum(&sum, (!kind.has_lasting_individual(1)).then_some(claim))?;
    proof.require_all_inert(closing.values(), "the closing term")?;
    proof.require_inert_individuals(|_| true)?;
    proof.require_entry("a token", |_| Ok(true))?;
    Ok("closing substitution")
}
