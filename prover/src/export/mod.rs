//! A checked certificate, in the format of other tools.
//!
//! [`unroll`] finds the loop in a disproof, [`innermost`] tells whether it keeps to that strategy,
//! and [`cpf`] writes it down. None of this is trusted: whoever reads the export checks it again.

mod cpf;
mod innermost;
mod looping;
mod unroll;

use std::collections::HashSet;

use meander_check::findings::{Examined, Findings};
use meander_check::{Question, Refusal};
use meander_schema::{Name, Rule, Strategy};

/// Why a certificate was not exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The checker does not accept it.
    #[error("{0}")]
    Refused(#[from] Refusal),
    #[error("CPF has no probabilities, and a rule for {0} has several outcomes")]
    Probabilistic(String),
    #[error("this is a proof of termination, and only disproofs are exported to CPF")]
    Termination,
    #[error("this is about a system with integers, and only systems on terms are exported to CPF")]
    Integers,
    /// The disproof, by the theorem named here, was not seen to hold a loop.
    #[error(
        "CPF needs a loop, and none could be unrolled within the limits from this disproof ({0})"
    )]
    NoLoop(&'static str),
}

fn has_extra_variable(rule: &Rule) -> bool {
    let bound: HashSet<&Name> = rule.lhs.variables().collect();
    let mut results = rule.outcomes.iter();
    results.any(|outcome| outcome.term.variables().any(|name| !bound.contains(name)))
}

/// Checks the bytes of a certificate, and writes its disproof in CPF 3, the format that CeTA reads.
/// The system must have no probabilities. The export is about all terms, whatever the start.
///
/// ```
/// use meander::{Options, Problem, export_cpf, prove};
///
/// let problem = Problem::read(b"f(x) -> g(f(s(x)))")?;
/// let answer = prove(&problem, &Options::for_problem(&problem))?;
/// let certificate = &answer.disproof().expect("it is disproved").certificate;
/// assert!(export_cpf(certificate.as_bytes())?.contains("<loop>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export_cpf(bytes: &[u8]) -> Result<String, ExportError> {
    let Examined::Terms(findings) = meander_check::examine_any(bytes, Question::default())? else {
        return Err(ExportError::Integers);
    };
    let Findings {
        certified,
        certificate,
        ..
    } = *findings;
    let proved = certificate.termination.iter().map(|proof| &proof.rules);
    let disproved = certificate.disproof.iter().map(|proof| &proof.rules);
    let mut rules = proved.chain(disproved).flatten();
    if let Some(rule) = rules.find(|rule| rule.outcomes.len() > 1) {
        return Err(ExportError::Probabilistic(rule.lhs.to_string()));
    }
    let disproof = certificate.disproof.ok_or(ExportError::Termination)?;
    if disproof.strategy == Strategy::Full && disproof.rules.iter().any(has_extra_variable) {
        return Ok(cpf::extra_variable(&disproof));
    }
    let found = unroll::find_loop(&disproof).ok_or(ExportError::NoLoop(certified.theorem))?;
    Ok(cpf::looping(&disproof, &found))
}
