//! Context pumping: a walk on the height of a tower `C[C[…t]]` of one context.
//!
//! A round rewrites the bottom of the tower into another tower. Nothing is instantiated, so a step
//! that is innermost in the tree is so at every height.

use meander_schema::certificate::{Counter, rules::ContextPumping};
use meander_schema::{Claim, Rational, Term};
use num_traits::Zero;

use super::Proof;
use crate::kernel::meter::integer;
use crate::kernel::terms::{replace, subterm};
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(proof: &Proof<'_>, tower: &ContextPumping, claim: Claim) -> Result<&'static str> {
    let kind = proof.only_kind()?;
    let meter = proof.meter;
    kind.require_positive_weight()?;
    let weighed = kind.stated.weight == integer(tower.height);
    ensure!(weighed, Reason::WeightNotHeight);
    subterm(&tower.context, &tower.hole)?;
    require_height(proof, tower, kind.root, tower.height)?;
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        proof.require_only_mark(leaf, |mark, _| {
            let (Counter::Fixed(height), []) = (&mark.counter, &mark.position.0[..]) else {
                reject!(Reason::NoTopMark);
            };
            require_height(proof, tower, &leaf.term, *height)?;
            meter.add(&mut sum, &leaf.probability, &integer(*height))
        })
    })?;
    kind.require_sum(&sum, Some(claim))?;
    proof.require_innermost_steps(kind)?;
    proof.require_entry("the root itself", |(_, counter, _, term)| {
        Ok(counter == 0 && (!proof.system.innermost || term == kind.root))
    })?;
    Ok("context pumping")
}

/// The term is `height` copies of the context around the base.
fn require_height(proof: &Proof<'_>, tower: &ContextPumping, term: &Term, height: i32) -> Result {
    let context = &tower.context;
    let hole = &tower.hole.0;
    let pump = |inner: Term, _| proof.meter.term(replace(context, hole, inner));
    let built = (0..height).try_fold(tower.base.clone(), pump)?;
    ensure!(built == *term, Reason::WrongHeight(height, &built, term));
    Ok(())
}
