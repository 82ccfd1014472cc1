//! The syntax that Meander's prover and checker share: terms, problem files and certificates.
//!
//! Nothing here matches, substitutes or rewrites. This crate is an implementation detail of
//! `meander` and `meander-check`, which pin its exact version: depend on those instead. Only the
//! items that they re-export are stable.
#![forbid(unsafe_code)]

mod bound;
pub mod certificate;
mod claim;
mod error;
pub mod integers;
pub mod limits;
pub mod number;
pub mod problem;
mod start;
mod system;
mod term;
pub mod text;

pub use bound::Bound;
pub use claim::Claim;
pub use error::ReadError;
pub use start::{Start, StartTerms};
pub use system::{Outcome, Rational, Rule, Strategy};
pub use term::{Name, Position, Substituted, Substitution, Term};
