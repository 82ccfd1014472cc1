//! What to look for, and how long.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::Sender;
use std::time::Duration;

use meander_schema::problem::Problem;
use meander_schema::{Claim, Start, Strategy};

/// How to search. Start from [`Options::default`] or [`Options::for_problem`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search stops at the first proof of this claim or a stronger one.
    pub goal: Claim,
    pub strategy: Strategy,
    /// The terms that the answer is about.
    pub start: Start,
    /// Without one, the search spends a fixed amount of work and its result is reproducible.
    pub timeout: Option<Duration>,
    /// Restricts the search to one of the paper's theorems.
    pub only: Option<Theorem>,
    /// The number of threads: by default one, or with a time-out all cores. Without a time-out,
    /// the result does not depend on it.
    pub jobs: Option<NonZeroUsize>,
    /// Once this flag is set, from any thread, the search ends with the best answer that it has.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether [`classify`](crate::classify), under full rewriting, also looks briefly for a
    /// stronger proof under innermost rewriting.
    pub tries_innermost: bool,
    /// Gets a line, for people to read, whenever a technique finds something or ends.
    pub trace: Option<Sender<String>>,
    /// The names of techniques that are switched off, to measure what they gain.
    #[doc(hidden)]
    pub without: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            goal: Claim::NotAst,
            strategy: Strategy::Full,
            start: Start::All,
            timeout: None,
            only: None,
            jobs: None,
            interrupt: None,
            tries_innermost: false,
            trace: None,
            without: Vec::new(),
        }
    }
}

impl Options {
    /// The defaults, but with the goal, strategy and start that the problem's file states.
    pub fn for_problem(problem: &Problem) -> Options {
        let default = Options::default();
        Options {
            goal: problem.goal().unwrap_or(default.goal),
            strategy: problem.strategy().unwrap_or(default.strategy),
            start: problem.start().cloned().unwrap_or_default(),
            ..default
        }
    }
}

/// The five theorems of Kassing, Nagel, Schlecht and Giesl.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theorem {
    /// An occurrence of the root in every leaf.
    Loops,
    /// Non-overlapping occurrences of a linear root.
    Linear,
    /// Non-overlapping occurrences in a non-variable-decreasing tree.
    Nvd,
    /// Occurrences at orthogonal positions.
    Orthogonal,
    /// Orthogonal occurrences of a pattern term, with their multiplicities.
    Patterns,
}

impl FromStr for Theorem {
    type Err = String;

    fn from_str(word: &str) -> Result<Theorem, String> {
        match word {
            "loops" => Ok(Theorem::Loops),
            "linear" => Ok(Theorem::Linear),
            "nvd" => Ok(Theorem::Nvd),
            "orthogonal" => Ok(Theorem::Orthogonal),
            "patterns" => Ok(Theorem::Patterns),
            _ => Err("expected loops, linear, nvd, orthogonal or patterns".to_owned()),
        }
    }
}
