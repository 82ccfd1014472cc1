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
mod product;
mod two_counters;

use meander_schema::certificate::{Disproof, ProofRule};
use meander_schema::{Bound, Claim, StartTerms};

use super::{Meter, Proof};
use crate::refusal::{Reason, Result, ensure, reject};

/// Checks that the certificate proves its claim about its rewrite rules, and names the theorem.
/// It may also bound the probability that the start term ends.
pub fn check(certificate: &Disproof, meter: &Meter) -> Result<(&'static str, Option<Bound>)> {
    let claim = certificate.claim;
    // No proof rule here shows more than not AST, whatever other claims there are.
    if !Claim::NotAst.implies(claim) {
        reject!(Reason::NoDisproof(claim));
    }
    let by = |base, rule: &dyn Fn(&Proof<'_>) -> Result<&'static str>| {
        let proof = Proof::new(certificate, base, meter)?;
        let (theorem, entered) = (rule(&proof)?, proof.entered.get());
        ensure!(
            entered.is_some() || certificate.start == StartTerms::All,
            Reason::NoEntry
        );
        let bound = certificate.start.term().and(entered).cloned().flatten();
        Ok((theorem, bound))
    };
    match &certificate.proof_rule {
        ProofRule::Drift(rule) => by(None, &|it| drift::check(it, rule, claim)),
        ProofRule::NormalArguments(rule) => {
            by(None, &|it| normal_arguments::check(it, rule, claim))
        }
        ProofRule::TwoCounters(rule) => by(None, &|it| two_counters::check(it, rule, claim)),
        ProofRule::Closing(rule) => by(Some(&rule.base), &|it| closing::check(it, rule, claim)),
        ProofRule::ContextPumping(rule) => by(None, &|it| context_pumping::check(it, rule, claim)),
        ProofRule::Duplication(rule) => by(None, &|it| duplication::check(it, rule, claim)),
        ProofRule::Growth(rule) => by(None, &|it| growth::check(it, rule, claim)),
        ProofRule::Exponential(rule) => by(None, &|it| exponential::check(it, rule, claim)),
        ProofRule::Product(rule) => by(None, &|it| product::check(it, rule)),
    }
}

/// The claim follows from an infinite expected cost, which a run that surely ends can have too.
fn require_claim_by_cost(claim: Claim) -> Result {
    ensure!(Claim::NotPast.implies(claim), Reason::ClaimBeyondCost);
    Ok(())
}
