//! Checks certificates that a probabilistic term rewrite system is AST or SAST, or is not AST or
//! not PAST.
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
//! let looping = Problem::read(b"(RULES a -> a)")?;
//! let other = Problem::read(b"(RULES a -> b)")?;
//! let mut question = Question::default();
//! question.problem = Some(&looping);
//! assert_eq!(check(certificate.as_bytes(), question)?.claim, Claim::NotAst);
//!
//! question.problem = Some(&other);
//! let refusal = check(certificate.as_bytes(), question).unwrap_err();
//! assert_eq!(refusal.to_string(), "rules: the problem lacks the certificate's rule a -> a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod findings;
mod kernel;
mod question;
mod refusal;
mod spelling;

pub use meander_schema::problem::Problem;
pub use meander_schema::{Bound, Claim, ReadError, Start, Strategy};
pub use question::Question;
pub use refusal::Refusal;

use std::fmt;

use meander_schema::text::one_line;

use findings::{Findings, Round};
use refusal::{Reason, reject};

/// What an accepted certificate proves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// The disproof's claim if there is a disproof, and otherwise that of the proof of termination.
    pub claim: Claim,
    pub strategy: Strategy,
    /// The theorem that concludes the proof of `claim`, in words.
    pub theorem: &'static str,
    /// Each stated claim with its theorem: first the proof of termination, then the disproof.
    pub halves: Vec<(Claim, &'static str)>,
    /// The terms that the claims are about.
    pub start: Start,
    /// Under some choice of steps, the start term ends with at most this probability.
    pub termination_probability_at_most: Option<Bound>,
    /// Under every choice of steps, the start term takes at most this many on average.
    pub expected_steps_at_most: Option<Bound>,
}

/// The claims and what they are about, then a line for their theorems and one for each bound.
impl fmt::Display for Certified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let half = |&(claim, theorem): &(Claim, &'static str)| (claim.to_string(), theorem);
        let (claims, theorems): (Vec<String>, Vec<&str>) = self.halves.iter().map(half).unzip();
        write!(
            out,
            "{} under {} rewriting",
            claims.join(", "),
            self.strategy
        )?;
        match &self.start {
            Start::All => {}
            Start::Basic => write!(out, " from basic terms")?,
            term => write!(out, " from {}", one_line(&term.to_string()))?,
        }
        write!(out, "\ntheorem: {}", theorems.join("; "))?;
        if let Some(bound) = self
            .termination_probability_at_most
            .as_ref()
            .map(Bound::decimal)
        {
            write!(out, "\nbound: ends with probability at most {bound}")?;
        }
        if let Some(bound) = &self.expected_steps_at_most {
            write!(out, "\nbound: {}", bound.as_steps())?;
        }
        Ok(())
    }
}

/// Checks the bytes of a certificate, and that it answers `question`.
pub fn check(bytes: &[u8], question: Question<'_>) -> Result<Certified, Refusal> {
    Ok(check_reporting(bytes, question, &mut drop)?.certified)
}

/// The same check, which also returns what it computed on the way.
#[doc(hidden)]
pub fn examine(bytes: &[u8], question: Question<'_>) -> Result<Findings, Refusal> {
    let mut rounds: Vec<Round> = Vec::new();
    let findings = check_reporting(bytes, question, &mut |round| rounds.push(round))?;
    Ok(Findings { rounds, ..findings })
}

/// Rounds may be large, so they go to `report` and are not kept in the findings.
fn check_reporting(
    bytes: &[u8],
    question: Question<'_>,
    report: &mut dyn FnMut(Round),
) -> Result<Findings, Refusal> {
    let certificate = meander_schema::certificate::read(bytes)?;
    let meter = kernel::Meter::for_file(bytes.len());
    let mut halves: Vec<(Claim, &'static str)> = Vec::new();
    let mut system = None;
    let mut termination = findings::Termination::default();
    let mut probability = None;
    if let Some(proof) = &certificate.termination {
        let (theorem, found) = kernel::termination::check(proof, &meter)?;
        halves.push((proof.claim, theorem));
        system = Some((&proof.rules, proof.strategy, &proof.start));
        termination = found;
    }
    if let Some(proof) = &certificate.disproof {
        let (theorem, bound) = kernel::check(proof, &meter, report)?;
        halves.push((proof.claim, theorem));
        system = Some((&proof.rules, proof.strategy, &proof.start));
        probability = bound;
    }
    let (Some((rules, strategy, start)), Some(&(claim, theorem))) = (system, halves.last()) else {
        reject!(Reason::NoClaim);
    };
    let spelt = spelling::unambiguous(start, rules)?;
    if let Some(problem) = question.problem {
        kernel::require_same_system(rules, problem.rules())?;
    }
    question.require_answered(certificate.claims().collect(), strategy, start, rules)?;
    let certified = Certified {
        claim,
        strategy,
        theorem,
        halves,
        start: spelt,
        termination_probability_at_most: probability,
        expected_steps_at_most: termination.steps.as_ref().map(|steps| steps.bound.clone()),
    };
    Ok(Findings {
        certified,
        certificate,
        termination,
        rounds: Vec::new(),
        meter: kernel::Meter::for_file(bytes.len() * findings::EVALUATION_FACTOR),
    })
}
