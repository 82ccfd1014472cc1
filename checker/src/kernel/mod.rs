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
mod system;
pub mod termination;
mod terms;
mod tree;
mod unification;

use meander_schema::Term;
use meander_schema::certificate::Disproof;

use crate::refusal::{Reason, Result, reject, within};
use kind::Kind;
use system::System;

pub use meter::Meter;
pub use rules::check;
pub use system::require_same_system;

/// A proof whose rewrite rules and trees are valid. Its marks and its conclusion are still open.
struct Proof<'a> {
    system: System<'a>,
    kinds: Vec<Kind<'a>>,
    meter: &'a Meter,
}

impl<'a> Proof<'a> {
    /// Each kind pumps `base` if the proof rule has one, and otherwise its own root.
    fn new(certificate: &'a Disproof, base: Option<&'a Term>, meter: &'a Meter) -> Result<Self> {
        let system = System::new(certificate, meter)?;
        let mut kinds: Vec<Kind<'_>> = Vec::new();
        for (index, stated) in certificate.kinds.iter().enumerate() {
            let kind = Kind::new(index, stated, base, &system);
            kinds.push(within("kind", index, kind)?);
        }
        Ok(Proof {
            system,
            kinds,
            meter,
        })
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
