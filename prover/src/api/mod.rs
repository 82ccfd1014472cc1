//! The public types: what is asked, and what is answered.

mod answer;
mod error;
mod options;
mod scope;
mod verdict;

pub use answer::{Answer, Disproof};
pub use error::Error;
pub use options::{Options, Theorem};
pub use scope::Scope;
pub(crate) use verdict::contradict;
pub use verdict::{Classification, Proof, Verdict};
