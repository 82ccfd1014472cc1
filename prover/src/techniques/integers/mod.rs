//! The search for systems with integers. `docs/integer-search.md` describes it.
//!
//! Each attempt cuts the symbols into a [`graph`] at some level of [`refinement`], and asks a linear
//! program for the functions of one proof rule ([`constraints`]). The [`writer`] then adds the lemmas.

mod constraints;
mod disproof;
mod graph;
mod names;
mod plan;
mod proof;
mod refinement;
mod strategy;
mod system;
#[cfg(test)]
mod tests;
mod writer;

pub use disproof::IntegerDisproof;
pub use proof::IntegerProof;
