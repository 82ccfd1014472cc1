//! The trusted kernel: from a certificate as data to a verdict.
//!
//! `docs/proof-rules.md` states each condition and proves the rules.

mod closing;
mod context;
mod derivation;
mod drift;
mod duplication;
mod exponential;
mod growth;
mod innermost;
mod kind;
mod marks;
mod meter;
mod reach;
mod system;
mod terms;
mod tree;
mod two_counters;

use meander_schema::Claim;
use meander_schema::certificate::{Certificate, ProofRule, rules};

use crate::refusal::{Result, reject, within};
use kind::Kind;
use system::System;

pub use meter::Meter;
pub use system::same_system;

/// A proof whose rules and trees are valid. Its marks and its conclusion are still open.
struct Proof<'a> {
    system: System<'a>,
    kinds: Vec<Kind<'a>>,
    meter: &'a Meter,
}

impl<'a> Proof<'a> {
    /// Checks a condition on every kind.
    fn each_kind(&self, mut check: impl FnMut(&Kind<'a>) -> Result) -> Result {
        let mut kinds = self.kinds.iter();
        kinds.try_for_each(|kind| within("kind", kind.index, check(kind)))
    }

    fn only_kind(&self) -> Result<&Kind<'a>> {
        match &self.kinds[..] {
            [kind] => Ok(kind),
            _ => reject!("this rule takes exactly one kind"),
        }
    }
}

/// Checks that the certificate proves its claim about its rules, and names the theorem used.
pub fn check(certificate: &Certificate, meter: &Meter) -> Result<&'static str> {
    let (proof_rule, claim) = (&certificate.proof_rule, certificate.claim);
    let system = System::new(certificate, meter)?;
    let mut kinds: Vec<Kind<'_>> = Vec::new();
    for (index, stated) in certificate.kinds.iter().enumerate() {
        let kind = Kind::new(index, stated, proof_rule, &system);
        kinds.push(within("kind", index, kind)?);
    }
    let proof = &Proof {
        system,
        kinds,
        meter,
    };
    let theorem = match proof_rule {
        ProofRule::Drift(rules::Drift { nesting }) => drift::check(proof, *nesting, claim)?,
        ProofRule::NormalArguments(rules::NormalArguments { start }) => {
            drift::with_normal_arguments(proof, *start, claim)?
        }
        ProofRule::TwoCounters(rules::TwoCounters { moments }) => {
            two_counters::check(proof, moments, claim)?
        }
        ProofRule::Closing(rules::Closing { base, closing }) => {
            closing::check(proof, base, closing, claim)?
        }
        ProofRule::ContextPumping(pumping) => context::check(proof, pumping, claim)?,
        _ if claim != Claim::NotPast => reject!("claim: an infinite cost shows only not PAST"),
        ProofRule::Duplication(rules::Duplication { weights }) => {
            duplication::check(proof, weights)?
        }
        ProofRule::Growth(rules::Growth) => growth::check(proof)?,
        ProofRule::Exponential(rules::Exponential { base, pays }) => {
            exponential::check(proof, base, pays)?
        }
    };
    Ok(theorem)
}
