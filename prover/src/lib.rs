//! Disproves AST and PAST of probabilistic term rewrite systems, with certificates.
//!
//! [`Problem::read`] reads a system and [`prove`] searches for a proof. The crate `meander_check`
//! checks its certificate again, anywhere and at any later time.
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

mod answer;
mod budget;
mod caps;
mod draft;
mod game;
mod graph;
mod linear;
mod loops;
mod memory;
mod options;
mod queue;
mod scc;
mod search;
mod shape;
mod summary;
mod system;
mod term;

use std::time::{Duration, Instant};

pub use answer::{Answer, Disproof, Stop};
use meander_check::Question;
pub use meander_check::Refusal;
pub use meander_schema::problem::Problem;
pub use meander_schema::{Claim, ReadError, Strategy};
pub use options::{Options, Theorem};

use budget::Deadline;
use system::System;

/// Deep terms and long fractions recurse, so the search runs on stacks of its own.
const STACK_BYTES: usize = 32 << 20;
const MOST_JOBS: usize = 256;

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
    #[error("cannot start a thread: {0}")]
    Threads(String),
}

/// Leaves time to write and check a certificate, which holds all the rules.
fn time_to_search(problem: &Problem, timeout: Duration) -> Duration {
    const PER_SYMBOL: Duration = Duration::from_micros(2);
    const LONGEST: Duration = Duration::from_secs(1 << 30);
    let results = problem
        .rules()
        .iter()
        .flat_map(|rule| &rule.outcomes)
        .map(|outcome| outcome.term.size());
    let symbols: usize = results
        .chain(problem.rules().iter().map(|rule| rule.lhs.size()))
        .sum();
    let reserve = (timeout / 20).min(Duration::from_millis(500)) + PER_SYMBOL * symbols as u32;
    timeout.min(LONGEST).saturating_sub(reserve)
}

/// Searches for a proof. One that is returned has passed the checker, as the bytes it is stored in.
pub fn prove(problem: &Problem, options: &Options) -> Result<Answer, Error> {
    problem.admits(options.strategy)?;
    let deadline = options
        .timeout
        .map(|timeout| Instant::now() + time_to_search(problem, timeout));
    let cores = || std::thread::available_parallelism().ok();
    let jobs = options
        .jobs
        .or(deadline.and_then(|_| cores()))
        .map_or(1, |jobs| jobs.get().min(MOST_JOBS));
    let search = |options: &Options, jobs: usize| {
        on_threads(jobs, || certified_answer(problem, options, deadline, jobs))
    };
    match memory::room() {
        Some(room) => memory::within(room, jobs, options, search),
        None => search(options, jobs),
    }
}

fn on_threads(
    jobs: usize,
    answer: impl FnOnce() -> Result<Answer, Error> + Send,
) -> Result<Answer, Error> {
    if jobs == 1 {
        // Waking another core and waiting for it can take longer than a whole search.
        return stacker::grow(STACK_BYTES, answer);
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs)
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| Error::Threads(error.to_string()))?
        .install(answer)
}

fn certified_answer(
    problem: &Problem,
    options: &Options,
    deadline: Option<Instant>,
    threads: usize,
) -> Result<Answer, Error> {
    let mut system = System::new(problem.rules(), options.strategy);
    let deadline = Deadline {
        time: deadline,
        interrupt: options.interrupt.clone(),
    };
    let certificate = match search::search(&mut system, options, &deadline, threads) {
        Ok(proof) => proof.certificate(&system, problem.rules()),
        Err(stop) => return Ok(Answer::Maybe(stop)),
    };
    let xml = meander_schema::certificate::write(&certificate);
    let mut question = Question::default();
    question.problem = Some(problem);
    question.strategy = Some(options.strategy);
    question.claim = Some(certificate.claim);
    let certified = meander_check::check(xml.as_bytes(), question)?;
    Ok(Answer::Disproved(Disproof {
        claim: certified.claim,
        why: summary::why(&certificate),
        always_returns: summary::always_returns(&certificate),
        theorem: certified.theorem,
        root: summary::root(&certificate),
        sum: summary::sum(&certificate),
        certificate: xml,
    }))
}
