//! Random systems with integers, and a naive interpreter for them.
//!
//! They have a syntax of their own, which is printed for the reader and interpreted as it stands. So
//! nothing here is shared with the reader, the prover or the checker.

mod generate;
mod interpret;
mod iterate;
pub mod python;
mod syntax;

pub use generate::random_program;
pub use interpret::{Ground, Unfolding};
pub use iterate::ONE;
pub use syntax::Program;
