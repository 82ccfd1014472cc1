//! Checks certificates that a probabilistic term rewrite system is not AST or not PAST.
//!
//! [`Problem::read`] reads a rewrite system, and [`check`] checks a certificate against a
//! [`Question`]. There is no search and no floating point here, and anything but a finished,
//! successful check is a [`Refusal`].
//!
//! ```
//! use meander_check::{Claim, Problem, Question, check};
//!
//! let a = "<funapp><name>a</name></funapp>";
//! let certificate = format!(
//!     r#"<certificate version="1">
//!          <claim>not-ast</claim><strategy>full</strategy>
//!          <rules><rule><lhs>{a}</lhs><outcome probability="1">{a}</outcome></rule></rules>
//!          <proof><drift nesting="none"><kind weight="1" sum="1">
//!            <node probability="1">{a}<rewriteStep rule="1" position=""/></node>
//!            <node parent="1" probability="1">
//!              {a}<fixedMark position="" kind="1" counter="0"><substitution/></fixedMark>
//!            </node>
//!          </kind></drift></proof>
//!        </certificate>"#
//! );
//!
//! let (looping, other) = (Problem::read(b"(RULES a -> a)")?, Problem::read(b"(RULES a -> b)")?);
//! let mut question = Question::default();
//! question.problem = Some(&looping);
//! assert_eq!(check(certificate.as_bytes(), question)?.claim, Claim::NotAst);
//!
//! question.problem = Some(&other);
//! let refusal = check(certificate.as_bytes(), question).unwrap_err();
//! assert_eq!(refusal.to_string(), "rules: the problem lacks the certificate's rule a -> a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod kernel;
mod refusal;

pub use meander_schema::problem::Problem;
pub use meander_schema::{Claim, ReadError, Strategy};
pub use refusal::Refusal;

use refusal::{Reason, ensure};

/// What a certificate has to prove. The default takes whatever it proves.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Question<'a> {
    /// The rewrite system, up to the order of rules and outcomes and the names of variables.
    /// Its `STRATEGY` and `GOAL` stand in for the other two fields where they are `None`.
    pub problem: Option<&'a Problem>,
    /// The strategy. An innermost proof also answers for full rewriting.
    pub strategy: Option<Strategy>,
    /// The claim. A proof of not AST also answers for not PAST.
    pub claim: Option<Claim>,
}

/// What an accepted certificate proves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    pub claim: Claim,
    pub strategy: Strategy,
    /// The theorem that concludes the proof, in words.
    pub theorem: &'static str,
}

/// Checks the bytes of a certificate, and that it answers `question`.
pub fn check(bytes: &[u8], question: Question<'_>) -> Result<Certified, Refusal> {
    let certificate = meander_schema::certificate::read(bytes)?;
    let (None, Some(certificate)) = (certificate.termination, certificate.disproof) else {
        return Err(Reason::Limit("proofs of termination").into());
    };
    let (claim, strategy) = (certificate.claim, certificate.strategy);
    let theorem = kernel::check(&certificate, &kernel::Meter::for_file(bytes.len()))?;
    let problem = question.problem;
    let asked_claim = question.claim.or(problem.and_then(Problem::goal));
    let asked_strategy = question.strategy.or(problem.and_then(Problem::strategy));
    if let Some(problem) = problem {
        kernel::require_same_system(&certificate.rules, problem.rules())?;
    }
    let by_whom = match question.claim {
        Some(_) => "",
        None => " by the problem's (GOAL AST), which this leaves open",
    };
    if let Some(asked) = asked_claim {
        let answers = claim.implies(asked);
        ensure!(answers, Reason::WeakerClaim(claim, asked, by_whom));
    }
    ensure!(
        asked_strategy != Some(Strategy::Innermost) || strategy == Strategy::Innermost,
        Reason::WeakerStrategy
    );
    Ok(Certified {
        claim,
        strategy,
        theorem,
    })
}
