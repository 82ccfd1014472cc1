//! The proof rules that disprove. Each has a file here and a line in the table below.
//!
//! A proof rule gets kinds whose trees are valid. It checks their marks and sums, and that these
//! are enough for the claim.

mod closing;
mod context_pumping;
mod drift;
mod duplication;
mod exponential;
mod growth;
mod normal_arguments;
mod two_counters;

use meander_schema::Claim;
use meander_schema::certificate::{Disproof, ProofRule};

use super::{Meter, Proof};
use crate::refusal::{Reason, Result, ensure, reject};

/// Checks that the certificate proves its claim about its rewrite rules, and names the theorem.
pub fn check(certificate: &Disproof, meter: &Meter) -> Result<&'static str> {
    let claim = certificate.claim;
    // No proof rule here shows more than not AST, whatever other claims there are.
    if !Claim::NotAst.implies(claim) {
        reject!(Reason::NoDisproof(claim));
    }
    let proof = |base| Proof::new(certificate, base, meter);
    match &certificate.proof_rule {
        ProofRule::Drift(rule) => drift::check(&proof(None)?, rule, claim),
        ProofRule::NormalArguments(rule) => normal_arguments::check(&proof(None)?, rule, claim),
        ProofRule::TwoCounters(rule) => two_counters::check(&proof(None)?, rule, claim),
        ProofRule::Closing(rule) => closing::check(&proof(Some(&rule.base))?, rule, claim),
        ProofRule::ContextPumping(rule) => context_pumping::check(&proof(None)?, rule, claim),
        ProofRule::Duplication(rule) => duplication::check(&proof(None)?, rule, claim),
        ProofRule::Growth(rule) => growth::check(&proof(None)?, rule, claim),
        ProofRule::Exponential(rule) => exponential::check(&proof(None)?, rule, claim),
    }
}

/// The claim follows from an infinite expected cost, which a run that surely ends can have too.
fn require_claim_by_cost(claim: Claim) -> Result {
    ensure!(Claim::NotPast.implies(claim), Reason::ClaimBeyondCost);
    Ok(())
}
