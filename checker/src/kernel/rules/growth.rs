//! The growth rule: counters multiply at least as fast as individuals die.
//!
//! Multiplying a counter `n` takes at least `n` steps, so the expected cost of the generations
//! does not fade, and its sum is infinite.

use meander_schema::certificate::{Counter, Mark, Nesting, rules::Growth};
use meander_schema::{Claim, Name, Rational, Substitution, Term};
use num_traits::Zero;

use super::{Proof, require_claim_by_cost};
use crate::kernel::kind::Kind;
use crate::kernel::meter::integer;
use crate::kernel::reach::reachable;
use crate::kernel::terms::{image, is_linear};
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(proof: &Proof<'_>, _: &Growth, claim: Claim) -> Result<&'static str> {
    require_claim_by_cost(claim)?;
    let mut costly: Vec<usize> = Vec::new();
    let mut marked_by: Vec<(usize, usize)> = Vec::new();
    proof.each_kind(|kind| {
        kind.require_positive_weight()?;
        let mut sum = Rational::zero();
        kind.each_leaf(|leaf| {
            proof.each_mark(leaf, Nesting::None, |mark, marked| {
                let target = proof.target(mark)?;
                let factor = factor(proof, kind, mark, marked)?;
                let worth = proof.meter.product(&target.stated.weight, &factor)?;
                costly.extend(is_costly(mark, target, target.pump()?).then_some(kind.index));
                marked_by.push((mark.target, kind.index));
                proof.meter.add(&mut sum, &leaf.probability, &worth)
            })
        })?;
        kind.require_sum(&sum, Some(Claim::NotPast))
    })?;
    let paying = reachable(costly, marked_by);
    proof.each_kind(|kind| {
        ensure!(paying.contains(&kind.index), Reason::NeverCostly);
        Ok(())
    })?;
    proof.require_inert_individuals(is_linear_when_pumped)?;
    let needs = "a counter of at least 1";
    proof.require_entry(needs, |(_, counter, ..)| Ok(counter >= 1))?;
    Ok("growth rule")
}

/// The mark turns the counter `n` into `a · n`, for an `a ≥ 1`.
fn factor(proof: &Proof<'_>, kind: &Kind<'_>, mark: &Mark, marked: &Term) -> Result<Rational> {
    let target = proof.target(mark)?;
    let Counter::Scaled(factor @ 1..) = mark.counter else {
        reject!(Reason::NoGrowthMark);
    };
    proof.require_instance(target.root, mark, marked)?;
    let derived = |name: &&Name| target.tied.contains(name) || mark.pumping.contains_key(*name);
    let variables = target.variables.iter().copied().filter(derived);
    proof.require_commuting(mark, variables, kind.pump()?, target.pump()?, factor)?;
    Ok(integer(factor))
}

/// Whether a variable of the root has steps to take and comes back with every pumping.
fn is_costly(mark: &Mark, target: &Kind<'_>, pump: &Substitution) -> bool {
    let returns = |name: &Name| image(name, pump).variables().any(|other| other == name);
    let mut derived = mark.pumping.keys();
    derived.any(|name| target.in_root.contains_key(name) && returns(name))
}

/// Whether the root is linear and the images of all variables are jointly linear.
fn is_linear_when_pumped(kind: &Kind<'_>) -> bool {
    kind.pumps.iter().all(|pump| {
        let images = kind.variables.iter().map(|name| image(name, pump));
        is_linear(kind.root) && is_linear(&Term::app("".into(), images.collect()))
    })
}
