//! Proves and disproves almost-sure termination of probabilistic term rewrite systems, with
//! certificates.
//!
//! [`Problem::read`] reads a system and [`classify`] searches both ways; [`prove`] only disproves.
//! The crate `meander_check` checks a certificate again, anywhere and at any later time.
//!
//! ```
//! use meander::{Claim, Options, Problem, prove};
//!
//! let problem = Problem::read(b"(VAR x) (RULES g(x) -> 1/2 : x || 1/2 : g(g(x)))")?;
//! let mut options = Options::for_problem(&problem);
//! options.goal = Claim::NotPast;
//!
//! let answer = prove(&problem, &options)?;
//! assert_eq!(answer.to_string(), "not PAST");
//!
//! let certificate = &answer.disproof().expect("it is disproved").certificate;
//! let certified = meander_check::check(certificate.as_bytes(), Default::default())?;
//! assert_eq!(certified.claim, Claim::NotPast);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An answer is about all terms, unless [`Options::start`] names fewer. For one start term it may
//! come with a [`Bound`].
//!
//! ```
//! use meander::{Options, Problem, Start, classify};
//!
//! let problem = Problem::read(b"main -> {1/3: stop, 2/3: both(main, main)}")?;
//! let mut options = Options::for_problem(&problem);
//! options.start = Start::Term("main".to_owned());
//!
//! let found = classify(&problem, &options)?;
//! let bound = found.termination_probability_at_most().expect("it may run for ever");
//! assert_eq!(bound.to_string(), "1/2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Rules may have integers and guards. Then a start's variables range over all integers, and the
//! bound is a [`Formula`] in them.
//!
//! ```
//! use meander::{Options, Problem, Verdict, classify};
//!
//! let problem = Problem::read(
//!     b"(THEORY Ints)
//!       (STARTTERM ruin(x, n))
//!       ruin(x, n) -> {1: ruin(x - 1, n), 1: ruin(x + 1, n)}   if 0 < x < n",
//! )?;
//! let found = classify(&problem, &Options::for_problem(&problem))?;
//! assert_eq!(found.verdict, Verdict::Sast);
//!
//! let bound = found.expected_cost_at_most().expect("it has a ranking function");
//! assert_eq!(bound.python(), "x*(n - x) if 0 < x < n else 0");
//! assert_eq!(bound.degree(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod certify;
mod engine;
mod explain;
mod export;
mod math;
mod techniques;
mod trs;
mod work;

#[doc(hidden)]
pub use api::Scope;
pub use api::{Answer, Classification, Disproof, Error, Options, Proof, Theorem, Verdict};
pub use explain::{Medium, explain};
pub use export::{ExportError, export_cpf};
pub use meander_check::Refusal;
pub use meander_schema::integers::Formula;
pub use meander_schema::problem::Problem;
pub use meander_schema::{Bound, Claim, ReadError, Start, Strategy};
pub use work::Stop;

use meander_schema::{StartTerms, integers};
use web_time::Instant;

use engine::{Question, scheduler};

/// Where the problem or the start may be meant otherwise than it is read, for people to read. An
/// answer is right for what was read, so show these with it.
///
/// ```
/// use meander::{Options, Problem, notes};
///
/// let problem = Problem::read(b"loop(count) -> loop(s(count))")?;
/// assert!(notes(&problem, &Options::default())[0].contains("(VAR count)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn notes(problem: &Problem, options: &Options) -> Vec<String> {
    if problem.integers().is_some() {
        return problem.notes().to_vec();
    }
    let read = options.start.read_as_meant(problem.rules());
    let on_start = read.map(|(_, notes)| notes).unwrap_or_default();
    [problem.notes(), &on_start].concat()
}

/// Searches for a disproof. One that is returned has passed the checker, as the bytes it is stored in.
pub fn prove(problem: &Problem, options: &Options) -> Result<Answer, Error> {
    let found = answer(problem, options, false)?;
    let stop = found.stop.unwrap_or(Stop::Effort);
    Ok(found
        .disproof
        .map_or(Answer::Maybe(stop), Answer::Disproved))
}

/// Searches for a proof and for a disproof, until the verdict is exact or the effort is spent. All
/// that it returns has passed the checker. The options' `goal` and `only` play no part.
///
/// ```
/// use meander::{Options, Problem, Verdict, classify};
///
/// let problem = Problem::read(b"g(x) -> {1/2: x, 1/2: g(g(x))}")?;
/// let found = classify(&problem, &Options::for_problem(&problem))?;
/// assert_eq!(found.verdict, Verdict::AstNotPast);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn classify(problem: &Problem, options: &Options) -> Result<Classification, Error> {
    let options = Options {
        goal: Claim::NotAst,
        only: None,
        ..options.clone()
    };
    answer(problem, &options, true)
}

/// The start on terms and that on integers. The one that does not fit the problem is the default.
fn read_start(
    problem: &Problem,
    start: &Start,
) -> Result<(StartTerms, integers::Start), ReadError> {
    Ok(match problem.integers() {
        Some(system) => (StartTerms::All, system.read_start(start)?),
        None => (
            start.read_as_meant(problem.rules())?.0,
            integers::Start::All,
        ),
    })
}

fn answer(
    problem: &Problem,
    options: &Options,
    wants_proof: bool,
) -> Result<Classification, Error> {
    let began = Instant::now();
    problem.admits(options.strategy)?;
    if problem.integers().is_some() && options.only.is_some() {
        return Err(Error::TheoremOnTerms);
    }
    let (start, integer_start) = read_start(problem, &options.start).map_err(Error::Start)?;
    let deadline = certify::deadline(problem, options, began);
    let searched = engine::with_threads(options.jobs, &deadline, |deadline, threads| {
        let question = Question {
            problem,
            start: &start,
            integer_start: &integer_start,
            options,
            wants_proof,
            deadline,
            threads,
            analyses: Default::default(),
        };
        let table = match question.integers() {
            Some(_) => techniques::INTEGER_TABLE,
            None => techniques::TABLE,
        };
        certify::classification(&question, &scheduler::run(&question, table))
    });
    let (found, was_short_of_memory) = searched.map_err(Error::Threads)?;
    let mut found = found?;
    if was_short_of_memory && found.stop == Some(Stop::Interrupted) {
        found.stop = Some(Stop::Memory);
    }
    Ok(found)
}
