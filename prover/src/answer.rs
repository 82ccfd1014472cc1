//! What the prover answers.

use std::fmt;

use meander_schema::{Bound, Claim};

/// The result of [`prove`](crate::prove). It prints as `not AST`, `not PAST` or `maybe`.
#[derive(Clone, Debug)]
pub enum Answer {
    Disproved(Disproof),
    /// No proof was found. The system may or may not terminate.
    Maybe(Stop),
}

impl Answer {
    pub fn disproof(&self) -> Option<&Disproof> {
        match self {
            Answer::Disproved(disproof) => Some(disproof),
            Answer::Maybe(_) => None,
        }
    }

    /// Why nothing is proved, if that is so.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Answer::Disproved(_) => None,
            Answer::Maybe(stop) => Some(*stop),
        }
    }

    /// What is proved, if anything.
    pub fn claim(&self) -> Option<Claim> {
        self.disproof().map(|disproof| disproof.claim)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.claim() {
            Some(claim) => claim.fmt(out),
            None => out.pad("maybe"),
        }
    }
}

/// A proof that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disproof {
    pub claim: Claim,
    /// Why the claim holds, in one sentence for people to read.
    pub why: String,
    /// The theorem that concludes it, in words.
    pub theorem: &'static str,
    /// The root term of its first tree, for people to read.
    pub root: String,
    /// The inequality that this tree satisfies, for people to read.
    pub sum: String,
    /// For a start term: under some choice of steps, it ends with at most this probability.
    pub termination_probability_at_most: Option<Bound>,
    /// Whether the question is about all terms, and the rules have a constant `main` that was not
    /// seen to lead into this disproof.
    pub misses_main: bool,
    /// The certificate, as XML.
    pub certificate: String,
    /// Whether every leaf has a mark, so that the claim does not rest on the sum.
    pub(crate) always_returns: bool,
}

/// Prints the theorem, the root and the sum, a line each.
impl fmt::Display for Disproof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sum: &str = match self.always_returns {
            true => "not needed, as every leaf has a mark",
            false => &self.sum,
        };
        write!(
            out,
            "theorem: {}\nroot: {}\nsum: {sum}",
            self.theorem, self.root
        )
    }
}

/// Why a search ended without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Every recursion makes an argument smaller, so nothing can loop.
    NoLoop,
    /// Every candidate was explored to its end.
    Exhausted,
    /// The default effort was spent.
    Effort,
    Timeout,
    /// The search would have needed more memory than it allows itself.
    Memory,
    /// Some candidates were left untried, as too large or too many. A time-out lets the search try them.
    Untried,
    /// Every candidate was explored, but only up to a bound on the size of terms or trees.
    Bounded,
    /// [`Options::interrupt`](crate::Options::interrupt) was set.
    Interrupted,
    /// A proof was found, but its certificate is past one of the checker's limits.
    TooLarge,
    /// A quick proof of termination, which is not certified, leaves no disproof to find.
    Futile,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Stop::NoLoop => "there is no loop candidate: every recursion makes an argument smaller",
            Stop::Exhausted => "every candidate was explored to its end",
            Stop::Effort => "the default effort is spent",
            Stop::Timeout => "the time is up",
            Stop::Memory => "the search reached its memory limit",
            Stop::Untried => "some candidates were left untried, as too large or too many",
            Stop::Bounded => "the search reached its bounds on the size of terms and trees",
            Stop::Interrupted => "the search was interrupted",
            Stop::TooLarge => "a certificate grew past the checker's limits",
            Stop::Futile => "a quick proof of termination, not certified, left no disproof to find",
        })
    }
}
