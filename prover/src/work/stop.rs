//! Why a search ends.

use std::fmt;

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
