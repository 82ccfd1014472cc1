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

mod answer;
mod both_ways;
mod ceiling;
mod choice;
mod config;
mod counting;
mod disprove;
mod explain;
mod export;
mod gate;
mod instance;
mod options;
mod portfolio;
mod scope;
mod support;
mod system;
mod task;
mod term;
mod terminate;
#[cfg(test)]
mod testing;
mod verdict;

use std::time::Duration;

pub use answer::{Answer, Disproof, Stop};
pub use explain::{Medium, explain};
pub use export::{ExportError, export_cpf};
pub use meander_check::Refusal;
pub use meander_schema::problem::Problem;
pub use meander_schema::{Bound, Claim, ReadError, Start, Strategy};
pub use options::{Options, Theorem};
#[doc(hidden)]
pub use scope::Scope;
pub use verdict::{Classification, Proof, Verdict};

use meander_schema::StartTerms;
use web_time::Instant;

use both_ways::BothWays;
use ceiling::Ceiling;
use config::{BRIEF_EFFORT, LONGEST_RESERVE, LONGEST_TIMEOUT, RESERVE_PER_SYMBOL, RESERVED_PART};
use disprove::Effort;
use support::budget::Deadline;
use system::System;

/// Why a problem got no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The rules have no settled meaning under the strategy.
    #[error("{0}")]
    Unsuitable(#[from] ReadError),
    /// The checker did not accept the proof that was found. Unless that is for one of the
    /// checker's limits, it is a fault in Meander.
    #[error("the proof that was found is not certified: {0}")]
    Uncertified(#[from] Refusal),
    /// The start is no term over the symbols of the rules.
    #[error("the start term, column {}: {}", .0.column(), .0.cause())]
    Start(ReadError),
    /// A proof and a disproof of the same thing were found, which is a fault in Meander.
    #[error("internal error: both {0} and {1} were found, so neither is given")]
    Contradiction(Claim, Claim),
    #[error("cannot start a thread: {0}")]
    Threads(String),
}

/// Leaves time to write and check a certificate, which holds all the rules.
fn time_to_search(problem: &Problem, timeout: Duration) -> Duration {
    let results = problem
        .rules()
        .iter()
        .flat_map(|rule| &rule.outcomes)
        .map(|outcome| outcome.term.size());
    let symbols: usize = results
        .chain(problem.rules().iter().map(|rule| rule.lhs.size()))
        .sum();
    let reserve =
        (timeout / RESERVED_PART).min(LONGEST_RESERVE) + RESERVE_PER_SYMBOL * symbols as u32;
    timeout.min(LONGEST_TIMEOUT).saturating_sub(reserve)
}

fn start_of(problem: &Problem, options: &Options) -> Result<StartTerms, Error> {
    let read = options.start.read_as_meant(problem.rules());
    read.map(|(start, _)| start).map_err(Error::Start)
}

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
    let read = options.start.read_as_meant(problem.rules());
    let on_start = read.map(|(_, notes)| notes).unwrap_or_default();
    [problem.notes(), &on_start].concat()
}

/// Searches for a proof. One that is returned has passed the checker, as the bytes it is stored in.
pub fn prove(problem: &Problem, options: &Options) -> Result<Answer, Error> {
    let began = Instant::now();
    problem.admits(options.strategy)?;
    let start = start_of(problem, options)?;
    let (answer, was_short_of_memory) =
        with_resources(problem, options, began, |deadline, threads| {
            certified_answer(problem, &start, options, deadline, threads)
        })?;
    Ok(match answer? {
        Answer::Maybe(Stop::Interrupted) if was_short_of_memory => Answer::Maybe(Stop::Memory),
        answer => answer,
    })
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
    let began = Instant::now();
    problem.admits(options.strategy)?;
    let start = start_of(problem, options)?;
    let (found, was_short_of_memory) =
        with_resources(problem, options, began, |deadline, threads| {
            if let Some(stop) = deadline.passed() {
                return Ok(Answer::Maybe(stop).into());
            }
            gate::classification(
                problem,
                &start,
                &BothWays::search(problem, &start, options, deadline, threads),
            )
        })?;
    let mut found = found?;
    if was_short_of_memory && found.stop == Some(Stop::Interrupted) {
        found.stop = Some(Stop::Memory);
    }
    Ok(found)
}

/// Runs a search with the time and threads that the options give it. Also tells whether it was
/// interrupted for lack of memory.
fn with_resources<T: Send>(
    problem: &Problem,
    options: &Options,
    began: Instant,
    search: impl FnOnce(&Deadline, usize) -> T + Send,
) -> Result<(T, bool), Error> {
    let deadline = Deadline {
        time: options
            .timeout
            .map(|timeout| began + time_to_search(problem, timeout)),
        interrupt: options.interrupt.clone(),
    };
    portfolio::with_threads(options.jobs, &deadline, search).map_err(Error::Threads)
}

fn certified_answer(
    problem: &Problem,
    start: &StartTerms,
    options: &Options,
    deadline: &Deadline,
    threads: usize,
) -> Result<Answer, Error> {
    if let Some(stop) = deadline.passed() {
        return Ok(Answer::Maybe(stop));
    }
    let mut system = System::starting(problem.rules(), options.strategy, start);
    let count = |system: &System, goal: Claim, known: Option<Claim>| {
        counting::disprove(system, problem.rules(), start, goal, known, deadline)
    };
    let search = |system: &mut System, effort: Effort<'_>| {
        disprove::disprove(system, options, effort, deadline, threads)
    };
    let claim =
        |found: &Result<disprove::Proof, Stop>| found.as_ref().ok().map(|proof| proof.claim);
    let is_final = |found: &Result<disprove::Proof, Stop>| match found {
        Ok(proof) => proof.claim >= options.goal,
        Err(stop) => *stop == Stop::NoLoop,
    };
    // A search with a time-out takes all the time, so there indexed terms come first, after a glance.
    let (found, counted) = if deadline.time.is_none() {
        let ceiling = Ceiling::new(problem.rules(), start, deadline);
        let found = search(&mut system, Effort::Default(&ceiling));
        let counted = (options.only.is_none() && !is_final(&found))
            .then(|| ceiling.lower(options.goal, options.strategy, claim(&found)))
            .flatten()
            .and_then(|goal| count(&system, goal, claim(&found)));
        (found, counted)
    } else if options.only.is_some() {
        (search(&mut system, Effort::UntilDeadline), None)
    } else {
        let glance = search(&mut system, Effort::Brief(BRIEF_EFFORT));
        let counted = (!is_final(&glance))
            .then(|| count(&system, options.goal, claim(&glance)))
            .flatten();
        let by_counting = counted.as_ref().map(|(found, _)| found.claim);
        if is_final(&glance) || by_counting >= Some(options.goal) {
            (glance, counted)
        } else {
            let found = search(&mut system, Effort::UntilDeadline);
            (found.or_else(|stop| glance.map_err(|_| stop)), counted)
        }
    };
    let stop = found.as_ref().err().copied().unwrap_or(Stop::Effort);
    let both = (found.ok(), counted);
    let chosen = choice::strongest(
        both,
        &mut system,
        problem,
        start,
        options,
        deadline,
        threads,
    );
    Ok(match chosen {
        Some((found, misses_main)) => {
            Answer::Disproved(gate::disproof(problem, &found, misses_main)?)
        }
        None => Answer::Maybe(stop),
    })
}
