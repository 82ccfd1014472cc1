//! Counted work, which stands in for time so that results are reproducible, and limits on guesses.

mod budget;
mod limits;
mod stop;

pub use budget::{Affine, Budget, Deadline, Work, affine};
pub use limits::{Limits, Omitted};
pub use stop::Stop;
