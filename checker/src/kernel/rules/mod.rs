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
mod indexed;
mod normal_arguments;
mod product;
mod two_counters;

use meander_schema::certificate::{Disproof, ProofRule};
use meander_schema::{Bound, Claim, StartTerms};

use super::{Meter, Proof};
use crate::findings::Round;
use crate::refusal::{Reason, Result, ensure, reject};

/// Checks that the certificate proves its claim about its rewrite rules, and names the theorem.
/// It may also bound the probability that the start term ends.
pub fn check(
    certificate: &Disproof,
    meter: &Meter,
    report: &mut dyn FnMut(Round),
) -> Result<(&'static str, Option<Bound>)> {
    let claim = certificate.claim;
    // No proof rule here shows more than not AST, whatever other claims there are.
    if !Claim::NotAst.implies(claim) {
        reject!(Reason::NoDisproof(claim));
    }
    let proof = &Proof::new(certificate, meter)?;
    let theorem = match &certificate.proof_rule {
        ProofRule::Drift(rule) => drift::check(proof, rule, claim),
        ProofRule::NormalArguments(rule) => normal_arguments::check(proof, rule, claim),
        ProofRule::TwoCounters(rule) => two_counters::check(proof, rule, claim),
        ProofRule::Closing(rule) => closing::check(proof, rule, claim),
        ProofRule::ContextPumping(rule) => context_pumping::check(proof, rule, claim),
        ProofRule::Duplication(rule) => duplication::check(proof, rule, claim),
        ProofRule::Growth(rule) => growth::check(proof, rule, claim),
        ProofRule::Exponential(rule) => exponential::check(proof, rule, claim),
        ProofRule::Product(rule) => product::check(proof, rule),
        ProofRule::IndexedTerms(rule) => indexed::check(proof, rule, certificate, report),
    }?;
    // A rule that does not look at the entry proves nothing about a start.
    let start = &certificate.start;
    let entered = proof.entered.get();
    let is_reached = entered.is_some() || *start == StartTerms::All;
    ensure!(is_reached, Reason::NoEntry);
    Ok((theorem, start.term().and(entered).cloned().flatten()))
}

/// The claim follows from an infinite expected cost, which a run that surely ends can have too.
fn require_claim_by_cost(claim: Claim) -> Result {
    ensure!(Claim::NotPast.implies(claim), Reason::ClaimBeyondCost);
    Ok(())
}
