//! A rewrite sequence tree shows all that can become of a term: each inner node takes one step,
//! and has a child for each outcome. As none may be left out, the leaves have probability 1 in all.

use meander_schema::Outcome;
use meander_schema::certificate::Node;
use meander_schema::number::compare;
use num_traits::One;

use super::system::System;
use crate::refusal::{Reason, Result, ensure, reject, within};

/// The nodes are a rewrite sequence tree, rooted in the first.
pub fn require_tree(nodes: &[Node], system: &System<'_>) -> Result {
    let mut children: Vec<Vec<&Node>> = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        match node.parent {
            None if index == 0 => ensure!(node.probability.is_one(), Reason::UncertainRoot),
            Some(parent) if parent < index => children[parent].push(node),
            _ => reject!(Reason::NoParent),
        }
    }
    for (index, node) in nodes.iter().enumerate() {
        let checked = require_children(node, &children[index], system);
        within("node", index, checked)?;
    }
    Ok(())
}

/// The children are the outcomes of the node's step, in the rule's order; a leaf has none.
fn require_children(node: &Node, children: &[&Node], system: &System<'_>) -> Result {
    let outcomes = match &node.step {
        Some(step) => system.rewrite(&node.term, step)?,
        None => Vec::new(),
    };
    let needed = outcomes.len();
    let found = children.len();
    ensure!(needed == found, Reason::ChildCount(needed, found));
    for (Outcome { term, probability }, child) in outcomes.iter().zip(children) {
        let stated = &child.term;
        ensure!(stated == term, Reason::WrongChild(term, stated));
        let exact = system.meter.product(probability, &node.probability)?;
        let stated = &child.probability;
        if compare(stated, &exact).is_ne() {
            reject!(Reason::WrongProbability(term, &exact.reduced(), stated));
        }
    }
    Ok(())
}
