//! People read proofs, so the first one that is found is not always the one that is written.

use super::context::{Context, Scope};
use super::draft::Proof;
use super::portfolio;
use crate::work::Budget;

/// The work of looking for a simpler proof of what is proved already.
const SIMPLIFYING_EFFORT: u64 = 2_000_000;

/// The work of dropping what a proof does not need.
const MINIMISING_EFFORT: u64 = 100_000_000;
/// A tree or proof with at most this many nodes is small enough.
const READABLE_NODES: usize = 32;
/// One of the paper's theorems is preferred, unless its proof is this many times as large.
const WORTH_OF_A_THEOREM: usize = 3;

/// A proof of as much that is easier to read: a much smaller one, or one of the paper's theorems.
pub fn readable(proof: Proof, context: &Context<'_>) -> Proof {
    let mut proof = minimal(proof, context);
    if context.scope != Scope::Everything {
        return proof;
    }
    let goal = proof.claim;
    let another = |scope: Scope, wants_one_tree: bool| {
        let again = Context {
            goal,
            scope,
            wants_one_tree,
            effort: SIMPLIFYING_EFFORT,
            ..*context
        };
        let found = portfolio::run(&again).filter(|other| other.claim >= goal);
        found.map(|other| minimal(other, &again))
    };
    if proof.largest_tree() > READABLE_NODES
        && let Some(other) = another(Scope::Everything, false)
        && 2 * other.nodes() <= proof.nodes()
    {
        return other;
    }
    if !proof.is_by_the_paper()
        && let Some(other) = another(Scope::Paper, true)
        && other.nodes() <= READABLE_NODES.max(WORTH_OF_A_THEOREM * proof.nodes())
    {
        proof = other;
    }
    proof
}

fn minimal(proof: Proof, context: &Context<'_>) -> Proof {
    let (mut smaller, budget) = (
        proof.clone(),
        &mut Budget::new(MINIMISING_EFFORT, context.deadline),
    );
    smaller.minimise(context.system, budget);
    if !matches!(context.scope, Scope::Only(_)) {
        smaller.drop_unused_nesting();
    }
    context.entered(smaller, budget).unwrap_or(proof)
}
