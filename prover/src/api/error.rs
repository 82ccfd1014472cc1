//! What can go wrong.

use meander_check::Refusal;
use meander_schema::{Claim, ReadError};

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
    /// [`Options::only`](crate::Options::only) is set for a problem with integers.
    #[error("--only names a theorem about terms, and this problem has integers")]
    TheoremOnTerms,
    /// A proof and a disproof of the same thing were found, which is a fault in Meander.
    #[error("internal error: both {0} and {1} were found, so neither is given")]
    Contradiction(Claim, Claim),
    #[error("cannot start a thread: {0}")]
    Threads(String),
}
