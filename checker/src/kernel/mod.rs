//! The trusted kernel: from a certificate as data to a verdict.
//!
//! `docs/proof-rules.md` states each condition and proves the rules.

mod drift;
mod innermost;
mod kind;
mod marks;
mod meter;
mod system;
mod terms;
mod tree;

use meander_schema::certificate::{Argument, Certificate};

use crate::refusal::{Checked, within};
use kind::Kind;
use meter::Meter;
use system::System;

pub use system::same_system;

/// A proof whose rules and trees are valid. Its marks and its conclusion are still open.
struct Proof<'a> {
    certificate: &'a Certificate,
    system: System<'a>,
    kinds: Vec<Kind<'a>>,
    meter: &'a Meter,
}

impl<'a> Proof<'a> {
    /// Checks a condition on every kind.
    fn each_kind(&self, mut check: impl FnMut(&Kind<'a>) -> Checked) -> Checked {
        let mut kinds = self.kinds.iter();
        kinds.try_for_each(|kind| within("kind", kind.index, check(kind)))
    }
}

/// Checks that the certificate proves its claim about its rules, and names the theorem used.
pub fn check(certificate: &Certificate, file_size: usize) -> Checked<&'static str> {
    let meter = &Meter::for_file(file_size);
    let system = System::new(certificate, meter)?;
    let mut kinds: Vec<Kind<'_>> = Vec::new();
    for (index, stated) in certificate.kinds.iter().enumerate() {
        kinds.push(within("kind", index, Kind::new(index, stated, &system))?);
    }
    let proof = Proof {
        certificate,
        system,
        kinds,
        meter,
    };
    let theorem = match certificate.argument {
        Argument::Drift { nesting } => drift::check(&proof, nesting)?,
    };
    if proof.system.innermost {
        proof.is_innermost()?;
    }
    Ok(theorem)
}
