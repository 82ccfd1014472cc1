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
mod integers;
mod kernel;
mod question;
mod refusal;
mod spelling;

pub use meander_schema::integers::Formula;
pub use meander_schema::problem::Problem;
pub use meander_schema::{Bound, Claim, ReadError, Start, Strategy};
pub use question::Question;
pub use refusal::Refusal;

use std::fmt;

use meander_schema::certificate::{self, Any, Certificate};
use meander_schema::text::one_line;

use findings::integers::Log;
use findings::{Examined, Findings, Round};
use refusal::{Fault, Reason, ensure, reject};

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
    /// With integers: under every choice of steps, the start costs at most this on average. It is
    /// in the variables of `start`, also if an instance was asked for. For all calls of a system
    /// with one symbol, it is in the parameters of the certificate's first rule.
    pub expected_cost_at_most: Option<Formula>,
    /// With integers: the call, an instance of the start, that the disproof and its bound are about.
    pub witness: Option<String>,
    /// With integers: each start call with its bound. All calls have one for each symbol.
    #[doc(hidden)]
    pub cost_bounds: Vec<(String, Formula)>,
    /// Whether every step costs 1.
    #[doc(hidden)]
    pub counts_steps: bool,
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
        if let Some(witness) = &self.witness {
            write!(out, "\nwitness: {witness} is {}", self.claim)?;
        }
        if let Some(bound) = self
            .termination_probability_at_most
            .as_ref()
            .map(Bound::decimal)
        {
            let subject = self
                .witness
                .as_ref()
                .map_or(String::new(), |it| format!("{it} "));
            write!(
                out,
                "\nbound: {subject}ends with probability at most {bound}"
            )?;
        }
        if let (Some(bound), []) = (&self.expected_steps_at_most, &self.cost_bounds[..]) {
            write!(out, "\nbound: {}", bound.as_steps())?;
        }
        for (call, formula) in &self.cost_bounds {
            match self.counts_steps {
                true => write!(out, "\nbound: from {call}, {}", formula.as_steps())?,
                false => write!(out, "\nbound: from {call}, {}", formula.as_cost())?,
            }
        }
        Ok(())
    }
}

/// Checks the bytes of a certificate, and that it answers `question`.
pub fn check(bytes: &[u8], question: Question<'_>) -> Result<Certified, Refusal> {
    match certificate::read_any(bytes)? {
        Any::Terms(stated) => Ok(check_terms(*stated, bytes.len(), question, &mut drop)?.certified),
        Any::Integers(stated) => {
            let meter = kernel::Meter::for_file(bytes.len());
            integers::certify(&stated, question, &meter, &Log::default())
        }
    }
}

/// The same check, which also returns what it computed on the way.
#[doc(hidden)]
pub fn examine_any(bytes: &[u8], question: Question<'_>) -> Result<Examined, Refusal> {
    let stated = match certificate::read_any(bytes)? {
        Any::Terms(stated) => {
            return Ok(Examined::Terms(Box::new(examine_terms(
                *stated,
                bytes.len(),
                question,
            )?)));
        }
        Any::Integers(stated) => *stated,
    };
    let log = Log::keeping();
    let meter = kernel::Meter::for_file(bytes.len());
    let certified = integers::certify(&stated, question, &meter, &log)?;
    let [proof, disproof] = log.into_cases();
    Ok(Examined::Integers(Box::new(findings::integers::Findings {
        certified,
        certificate: stated,
        proof,
        disproof,
    })))
}

/// Like [`examine_any`], for a certificate about terms.
#[doc(hidden)]
pub fn examine(bytes: &[u8], question: Question<'_>) -> Result<Findings, Refusal> {
    examine_terms(certificate::read(bytes)?, bytes.len(), question)
}

fn examine_terms(
    certificate: Certificate,
    bytes: usize,
    question: Question<'_>,
) -> Result<Findings, Refusal> {
    let mut rounds: Vec<Round> = Vec::new();
    let findings = check_terms(certificate, bytes, question, &mut |round| {
        rounds.push(round)
    })?;
    Ok(Findings { rounds, ..findings })
}

/// Rounds may be large, so they go to `report` and are not kept in the findings.
fn check_terms(
    certificate: Certificate,
    bytes: usize,
    question: Question<'_>,
    report: &mut dyn FnMut(Round),
) -> Result<Findings, Refusal> {
    let meter = kernel::Meter::for_file(bytes);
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
        ensure!(
            problem.integers().is_none(),
            Fault::OtherTheory("terms", "integers")
        );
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
        expected_cost_at_most: None,
        witness: None,
        cost_bounds: Vec::new(),
        counts_steps: true,
    };
    Ok(Findings {
        certified,
        certificate,
        termination,
        rounds: Vec::new(),
        meter: kernel::Meter::for_file(bytes * findings::EVALUATION_FACTOR),
    })
}
