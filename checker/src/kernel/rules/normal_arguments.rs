//! Normal arguments: the drift rule, kept innermost by an invariant.
//!
//! If the first individual's arguments are normal forms and every round keeps them so, a subterm of
//! the root may unify with a left-hand side and do no harm.

use meander_schema::Claim;
use meander_schema::certificate::{Nesting, rules::NormalArguments};
use num_traits::Signed;

use super::Proof;
use super::drift::require_drift;
use crate::kernel::meter::integer;
use crate::refusal::{Reason, Result, ensure};

pub fn check(proof: &Proof<'_>, rule: &NormalArguments, claim: Claim) -> Result<&'static str> {
    require_drift(proof, Nesting::None, claim, true)?;
    let first = &proof.kinds[0];
    let value = &first.stated.weight + integer(rule.start);
    ensure!(value.is_positive(), Reason::WorthlessStart(&value));
    proof.require_normal_arguments(&first.member(rule.start, proof.meter)?)?;
    proof.each_kind(|kind| proof.require_arguments_stay_normal(kind))?;
    Ok("drift rule, with normal arguments")
}
