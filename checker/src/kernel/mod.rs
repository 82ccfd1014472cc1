//! The trusted kernel: from a certificate as data to a verdict.
//!
//! Of a disproof it checks the rewrite rules, then each kind's tree, and then the conditions of the
//! proof rule. `docs/proof-rules.md` states them and proves that they suffice. [`termination`]
//! checks the proofs. A function named `require_…` rejects unless its condition holds; `is_…` and
//! `has_…` only answer with a `bool`.

mod derivation;
mod innermost;
mod kind;
mod marks;
mod meter;
mod reach;
mod rules;
mod start;
mod system;
pub mod termination;
mod terms;
mod tree;
mod unification;

use std::cell::OnceCell;

use meander_schema::certificate::Disproof;
use meander_schema::{Bound, StartTerms, Term};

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
    entry: Option<Kind<'a>>,
    /// Set once the rule has accepted the entry, with its bound on the probability of ending.
    entered: OnceCell<Option<Bound>>,
    meter: &'a Meter,
}

impl<'a> Proof<'a> {
    /// Each kind pumps `base` if the proof rule has one, and otherwise its own root.
    fn new(certificate: &'a Disproof, base: Option<&'a Term>, meter: &'a Meter) -> Result<Self> {
        let system = System::new(certificate, meter)?;
        let mut kinds: Vec<Kind<'_>> = Vec::new();
        for (index, stated) in certificate.kinds.iter().enumerate() {
            let kind = Kind::new(index, stated, base, &system).and_then(Kind::require_step);
            kinds.push(within("kind", index, kind)?);
        }
        let entry = certificate
            .entry
            .as_ref()
            .map(|stated| Kind::new(0, stated, None, &system));
        let entry = within("entry", 0, entry.transpose())?;
        let proof = Proof {
            system,
            kinds,
            entry,
            entered: OnceCell::new(),
            meter,
        };
        if let Some(entry) = &proof.entry {
            let root = StartTerms::One(entry.root.clone());
            let is_start = includes(&certificate.start, &root, &certificate.rules);
            ensure!(is_start, Reason::WrongEntry(entry.root));
            within(
                "entry",
                0,
                proof.each_redex(entry, |redex| proof.require_normal_arguments(redex)),
            )?;
        }
        Ok(proof)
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
