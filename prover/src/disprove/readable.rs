//! People read proofs, so the first one that is found is not always the one that is written.

use super::context::{Context, Scope};
use super::draft::Proof;
use super::search;
use crate::config::{MINIMISING_EFFORT, READABLE_NODES, SIMPLIFYING_EFFORT, WORTH_OF_A_THEOREM};
use crate::support::budget::Budget;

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
        let found = search::run(&again, &|_| false)
            .0
            .filter(|other| other.claim >= goal);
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
