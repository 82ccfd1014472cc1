//! Certificates about systems with integers, as data. `docs/integers.md` has the proof rules.
//!
//! A proof or disproof is a [`Graph`] and an argument on it. All arithmetic has one form. Each place
//! in the graph has *hypotheses*, polynomials that are at least 0 there, and a [`Lemma`] adds one.
//! The checker solves nothing: it accepts `p ≥ 0` if `p` is a constant of at least 0, or a positive
//! multiple of a hypothesis plus such a constant. All variables are integers, so it first scales each
//! hypothesis until the coefficients of its variables are whole and coprime, and rounds its constant
//! down. It accepts `p = q` if they are the same polynomial, or if it accepts both differences.
//! Where some hypothesis is a negative constant, it accepts every inequality.

mod argument;
mod graph;
pub(super) mod read;
mod text;
mod write;

pub use argument::{
    Core, Disproof, Divergence, Function, Likelihood, PathStep, Proof, Removal, Stage, StageKind,
    Termination,
};
pub use graph::{Case, Graph, Lemma, Mark, Node, Outcome, Product, Step, Tree};
pub use read::TREE_DEPTH;
pub use text::DEGREE;
pub use write::write;

use crate::Claim;
use crate::integers::{Start, System};

/// The format version of these certificates, and of no others.
pub const VERSION: &str = "3";

/// It has a proof, a disproof, or AST and not PAST. Each half has a graph of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub system: System,
    pub start: Start,
    pub proof: Option<Proof>,
    pub disproof: Option<Disproof>,
}

impl Certificate {
    /// The claim of each half.
    pub fn claims(&self) -> impl Iterator<Item = Claim> {
        let proved = self.proof.iter().map(|proof| proof.claim);
        proved.chain(self.disproof.iter().map(|disproof| disproof.claim))
    }
}
