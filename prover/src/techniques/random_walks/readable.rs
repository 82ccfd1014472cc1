//! Replaces a proof by one that is easier to read.
//!
//! The first proof found is often larger than necessary. It is minimised, and two short searches
//! look for a much smaller proof and for an instance of one of the paper's theorems.

use super::context::{Context, ProofFilter};
use super::draft::WalkProof;
use super::portfolio;
use crate::work::Budget;

/// The work of each search for a simpler proof.
const SIMPLIFYING_EFFORT: u64 = 2_000_000;
/// The work of dropping what a proof does not need.
const MINIMISING_EFFORT: u64 = 100_000_000;
/// A tree or proof with at most this many nodes is small enough.
const READABLE_NODES: usize = 32;
/// A proof by one of the paper's theorems is preferred up to this many times the size.
const PAPER_PROOF_SIZE_FACTOR: usize = 3;

/// The most readable proof found for the same claim.
pub fn readable(proof: WalkProof, context: &Context<'_>) -> WalkProof {
    let mut proof = minimal(proof, context);
    if context.filter != ProofFilter::Everything {
        return proof;
    }
    let goal = proof.claim;
    let another = |filter: ProofFilter, wants_one_tree: bool| {
        let again = Context {
            goal,
            filter,
            wants_one_tree,
            effort: SIMPLIFYING_EFFORT,
            ..*context
        };
        let found = portfolio::run(&again).filter(|other| other.claim >= goal);
        found.map(|other| minimal(other, &again))
    };
    if proof.largest_tree() > READABLE_NODES
        && let Some(other) = another(ProofFilter::Everything, false)
        && 2 * other.nodes() <= proof.nodes()
    {
        return other;
    }
    if !proof.is_by_the_paper()
        && let Some(other) = another(ProofFilter::Paper, true)
        && other.nodes() <= READABLE_NODES.max(PAPER_PROOF_SIZE_FACTOR * proof.nodes())
    {
        proof = other;
    }
    proof
}

fn minimal(proof: WalkProof, context: &Context<'_>) -> WalkProof {
    let mut smaller = proof.clone();
    let budget = &mut Budget::new(MINIMISING_EFFORT, context.deadline);
    smaller.minimise(context.system, budget);
    if !matches!(context.filter, ProofFilter::Only(_)) {
        smaller.drop_unused_nesting();
    }
    context.entered(smaller, budget).unwrap_or(proof)
}
