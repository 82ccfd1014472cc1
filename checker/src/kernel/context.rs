//! Context pumping: a walk on the height of a tower of one context, which is never instantiated.

use meander_schema::certificate::{Counter, rules};
use meander_schema::{Claim, Rational, Term};
use num_traits::Zero;

use super::Proof;
use super::meter::integer;
use super::terms::{replace, subterm};
use crate::refusal::{Result, ensure, reject};

pub fn check(
    proof: &Proof<'_>,
    tower: &rules::ContextPumping,
    claim: Claim,
) -> Result<&'static str> {
    let kind = proof.only_kind()?;
    kind.has_positive_weight()?;
    let weighed = kind.stated.weight == integer(tower.height);
    ensure!(weighed, "the weight must be the root's height");
    subterm(&tower.context, &tower.hole)?;
    has_height(proof, tower, kind.root, tower.height)?;
    let mut sum = Rational::zero();
    kind.each_leaf(|leaf| {
        proof.only_mark(leaf, |mark, _| {
            let (Counter::Fixed(height), []) = (&mark.counter, &mark.position.0[..]) else {
                reject!("this rule needs a fixed mark at the top of each leaf");
            };
            has_height(proof, tower, &leaf.term, *height)?;
            proof
                .meter
                .add(&mut sum, &leaf.probability, &integer(*height))
        })
    })?;
    kind.concludes(&sum, Some(claim))?;
    proof.each_redex(kind, |redex| proof.has_normal_arguments(redex))?;
    Ok("context pumping")
}

/// The term is `height` copies of the context around the base.
fn has_height(
    proof: &Proof<'_>,
    tower: &rules::ContextPumping,
    term: &Term,
    height: i32,
) -> Result {
    let wrap = |inner: Term, _| {
        proof
            .meter
            .term(replace(&tower.context, &tower.hole.0, inner))
    };
    let built = (0..height).try_fold(tower.base.clone(), wrap)?;
    ensure!(
        built == *term,
        "height {height} stands for {built}, not {term}"
    );
    Ok(())
}
