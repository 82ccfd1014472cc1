//! What all tasks of one search share. None of it changes while they run.

use meander_schema::Claim;

use super::draft::WalkProof;
use super::reached::Reached;
use super::space::SearchSpace;
use crate::api::Theorem;
use crate::trs::{Component, Sorts};
use crate::work::{Budget, Deadline, Work};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub system: &'a SearchSpace,
    /// Whether every rule has a single outcome.
    pub is_non_probabilistic: bool,
    pub copies_variables: bool,
    /// `None` for a large system, where finding constructor terms of a sort would take too long.
    pub sorts: Option<&'a Sorts<'a>>,
    pub components: &'a [Component],
    /// What the start terms rewrite to. `None` if every term is a start term.
    pub reached: Option<&'a Reached<'a>>,
    /// The search ends with the first proof of this.
    pub goal: Claim,
    pub filter: ProofFilter,
    pub effort: Work,
    /// Whether the search runs until the deadline, rather than for a fixed effort.
    pub is_open_ended: bool,
    /// Whether to look for a proof with one kind even where the proof rule allows several.
    pub wants_one_tree: bool,
    pub deadline: &'a Deadline,
    pub threads: usize,
}

impl Context<'_> {
    /// Adds the path from a start term to the proof, where one is needed. `None` if none is found.
    pub fn entered(&self, mut proof: WalkProof, budget: &mut Budget) -> Option<WalkProof> {
        if let Some(reached) = self.reached {
            proof.entry = Some(reached.entry(&proof, budget)?);
        }
        Some(proof)
    }
}

/// Which proofs are looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum ProofFilter {
    Everything,
    Paper,
    Only(Theorem),
}
