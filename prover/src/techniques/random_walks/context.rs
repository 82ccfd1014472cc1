//! What all tasks of one search share. None of it changes while they run.

use meander_schema::Claim;

use super::draft::Proof;
use super::reached::Reached;
use crate::api::Theorem;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::{Component, Sorts};
use crate::work::{Budget, Deadline, Work};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub system: &'a SearchSpace,
    /// Whether no rule leaves anything to chance.
    pub is_non_probabilistic: bool,
    pub copies_variables: bool,
    /// `None` for a large system, where looking for data of a sort would take too long.
    pub sorts: Option<&'a Sorts<'a>>,
    pub components: &'a [Component],
    /// What the start terms lead to, unless they are all terms.
    pub reached: Option<&'a Reached<'a>>,
    /// The search ends with the first proof of this.
    pub goal: Claim,
    pub scope: Scope,
    pub effort: Work,
    /// Whether only the deadline ends it.
    pub is_open_ended: bool,
    /// Whether one tree with one root is looked for where several kinds would do.
    pub wants_one_tree: bool,
    pub deadline: &'a Deadline,
    pub threads: usize,
}

impl Context<'_> {
    /// The proof with its entry, if the start terms lead to it.
    pub fn entered(&self, mut proof: Proof, budget: &mut Budget) -> Option<Proof> {
        if let Some(reached) = self.reached {
            proof.entry = Some(reached.entry(&proof, budget)?);
        }
        Some(proof)
    }
}

/// Which proofs are looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Everything,
    Paper,
    Only(Theorem),
}
