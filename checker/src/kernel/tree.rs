//! Rewrite sequence trees.

use meander_schema::Outcome;
use meander_schema::certificate::Node;
use meander_schema::number::compare;
use num_traits::One;

use super::system::System;
use crate::refusal::{Result, ensure, reject, within};

/// The nodes are a rewrite sequence tree with at least one step, rooted in the first.
pub fn check(nodes: &[Node], system: &System<'_>) -> Result {
    let mut children: Vec<Vec<&Node>> = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        match node.parent {
            None if index == 0 => within("node", index, check_root(node))?,
            Some(parent) if parent < index => children[parent].push(node),
            _ => reject!("every node but the first needs an earlier node as its parent"),
        }
    }
    for (index, node) in nodes.iter().enumerate() {
        within(
            "node",
            index,
            check_children(node, &children[index], system),
        )?;
    }
    Ok(())
}

fn check_root(root: &Node) -> Result {
    let term = &root.term;
    ensure!(root.probability.is_one(), "the root needs probability 1");
    ensure!(root.step.is_some(), "the tree of {term} has no step");
    Ok(())
}

/// The children are the outcomes of the node's step, in the rule's order; a leaf has none.
fn check_children(node: &Node, children: &[&Node], system: &System<'_>) -> Result {
    let outcomes = match &node.step {
        Some(step) => system.rewrite(&node.term, step)?,
        None => Vec::new(),
    };
    let (needed, found) = (outcomes.len(), children.len());
    ensure!(needed == found, "{needed} outcomes but {found} children");
    for (Outcome { term, probability }, child) in outcomes.iter().zip(children) {
        let stated = &child.term;
        ensure!(stated == term, "the step yields {term}, not {stated}");
        let exact = system.meter.product(probability, &node.probability)?;
        let stated = &child.probability;
        ensure!(
            compare(stated, &exact).is_eq(),
            "the child {term} has probability {}, not {stated}",
            exact.reduced()
        );
    }
    Ok(())
}
