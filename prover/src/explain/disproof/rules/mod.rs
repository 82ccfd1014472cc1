//! All that an explanation says differently for different proof rules. Each has a file here, named
//! as in the schema, and a line in the table below. The rule of normal arguments is told as drift.

mod closing;
mod context_pumping;
mod drift;
mod duplication;
mod exponential;
mod growth;
mod product;
mod telling;
mod two_counters;

use meander_schema::certificate::rules::Drift;
use meander_schema::certificate::{Disproof, Nesting, ProofRule};

use telling::Telling;

/// How the certificate's proof rule is told.
pub fn of(certificate: &Disproof) -> &dyn Telling {
    match &certificate.proof_rule {
        ProofRule::Drift(rule) => rule,
        ProofRule::NormalArguments(_) => &Drift {
            nesting: Nesting::None,
        },
        ProofRule::TwoCounters(rule) => rule,
        ProofRule::Closing(rule) => rule,
        ProofRule::ContextPumping(rule) => rule,
        ProofRule::Duplication(rule) => rule,
        ProofRule::Growth(rule) => rule,
        ProofRule::Exponential(rule) => rule,
        ProofRule::Product(rule) => rule,
        ProofRule::IndexedTerms(_) => unreachable!("indexed terms have a story of their own"),
    }
}
