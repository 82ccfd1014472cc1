//! The trusted kernel: from a certificate as data to a verdict.
//!
//! Of a disproof it checks the rewrite rules, then each kind's tree, and then the conditions of the
//! proof rule. `docs/proof-rules.md` states them and proves that they suffice. [`termination`]
//! checks the proofs, and [`integers`] all that is about integers.
//! A function named `require_…` rejects unless its condition holds; `is_…` and
//! `has_…` only answer with a `bool`.

mod derivation;
mod indexed;
mod innermost;
pub mod integers;
mod kind;
mod marks;
mod meter;
mod reach;
mod rules;
mod start;
mod system;
pub mod termination;
pub mod terms;
mod tree;
mod unification;

use std::cell::OnceCell;

use meander_schema::certificate::{self, Disproof, ProofRule, rules::Closing};
use meander_schema::{Bound, StartTerms};

use crate::refusal::{Reason, Result, ensure, reject, within};
use kind::Kind;
use system::System;

pub use meter::Meter;
pub use rules::check;
pub use start::includes;
pub use system::require_same_system;

/// A proof whose rewrite rules and trees are valid. Its marks and its conclusion are still open.
struct Proof<'a> {
    system: System<'a>,
    kinds: Vec<Kind<'a>>,
    /// With this rule, a kind pumps a base in place of its root, and an individual's counter is
    /// closed.
    closing: Option<&'a Closing>,
    entry: Option<Kind<'a>>,
    /// Set once the rule has accepted the entry, with its bound on the probability of ending.
    entered: OnceCell<Option<Bound>>,
    meter: &'a Meter,
}

impl<'a> Proof<'a> {
    fn new(certificate: &'a Disproof, meter: &'a Meter) -> Result<Self> {
        let mut proof = Proof {
            system: System::new(certificate, meter)?,
            kinds: Vec::new(),
            closing: None,
            entry: None,
            entered: OnceCell::new(),
            meter,
        };
        if let ProofRule::Closing(rule) = &certificate.proof_rule {
            proof.closing = Some(rule);
        }
        for (index, stated) in certificate.kinds.iter().enumerate() {
            let kind = within("kind", index, proof.kind(index, stated))?;
            proof.kinds.push(kind);
        }
        if let Some(stated) = &certificate.entry {
            let entry = within("entry", 0, Kind::new(0, stated, None, &proof.system))?;
            let root = StartTerms::One(entry.root.clone());
            let is_start = includes(&certificate.start, &root, &certificate.rules);
            ensure!(is_start, Reason::WrongEntry(entry.root));
            within("entry", 0, proof.require_innermost_steps(&entry))?;
            proof.entry = Some(entry);
        }
        Ok(proof)
    }

    /// Unlike an entry, a kind has to take a step.
    fn kind(&self, index: usize, stated: &'a certificate::Kind) -> Result<Kind<'a>> {
        let base = self.closing.map(|rule| &rule.base);
        let kind = Kind::new(index, stated, base, &self.system)?;
        ensure!(stated.nodes[0].step.is_some(), Reason::NoStep(kind.root));
        Ok(kind)
    }

    /// Checks a condition on every kind.
    fn each_kind(&self, mut check: impl FnMut(&Kind<'a>) -> Result) -> Result {
        let mut kinds = self.kinds.iter();
        kinds.try_for_each(|kind| within("kind", kind.index, check(kind)))
    }

    fn only_kind(&self) -> Result<&Kind<'a>> {
        match &self.kinds[..] {
            [kind] => Ok(kind),
            _ => reject!(Reason::NotOneKind),
        }
    }
}
