//! A finite description of the calls that a run makes, on which all arguments are sought.
//!
//! [`partition`] cuts each symbol into nodes, [`cases`] takes a node apart, and [`invariants`] finds
//! what holds in the nodes that the starts reach.

mod cases;
mod invariants;
mod partition;
mod tree;

use std::sync::Arc;

pub use tree::Tree;

use super::system::{Quotient, Range, System};
use crate::math::polynomial::{Polynomial, Variable};
use crate::math::positivity::Hypotheses;
use crate::math::scc::components;

pub struct Graph {
    pub system: Arc<System>,
    pub nodes: Vec<Node>,
    /// In the order of their nodes, trees and leaves.
    pub cases: Vec<Case>,
    pub starts: Vec<Tree<Mark>>,
}

/// Its call is its symbol on its first parameters. In a proof, finished calls have nodes too.
#[derive(Clone)]
pub struct Node {
    pub symbol: usize,
    /// Each further parameter is the quotient of such a one by its modulus.
    pub moduli: Vec<(Variable, i64)>,
    /// The parameters that a function needs: they are live, and no equation fixes them.
    pub variables: Vec<Variable>,
    pub invariant: Hypotheses,
    /// With the indices of its cases. In a disproof, a node where the strategy may be stuck has none.
    pub trees: Vec<Tree<usize>>,
}

#[derive(Clone)]
pub struct Case {
    pub node: usize,
    pub rule: usize,
    pub free: Vec<Polynomial>,
    pub hypotheses: Hypotheses,
    /// Those at its leaf. In a disproof they differ, as the rule's quotients are not made yet.
    pub before_quotients: Hypotheses,
    /// In a disproof, the rule's quotients, each with its value in the variables of the tree.
    pub quotients: Vec<(Quotient, Polynomial)>,
    /// What the checker asks for before it makes those.
    pub divisors: Vec<Polynomial>,
    /// What it asks for then, whatever the argument.
    pub conditions: Vec<Polynomial>,
    pub cost: Polynomial,
    pub total_weight: Polynomial,
    pub branches: Vec<Branch>,
}

#[derive(Clone)]
pub struct Branch {
    pub outcome: usize,
    pub weight: Polynomial,
    /// Its weight, counted once for each value of its range.
    pub mass: Polynomial,
    pub range: Option<Range>,
    /// The variables that are made in it, beside that of its range.
    pub inner: Vec<Variable>,
    pub tree: Tree<Vec<Mark>>,
}

#[derive(Clone)]
pub struct Mark {
    /// Which of the outcome's calls it is for.
    pub call: usize,
    pub node: usize,
    pub values: Vec<Polynomial>,
}

impl Case {
    pub fn leaves(&self) -> impl Iterator<Item = (&Hypotheses, &Vec<Mark>)> {
        self.branches.iter().flat_map(|branch| branch.tree.leaves())
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        (self.leaves()).flat_map(|(_, marks)| marks.iter().map(|mark| mark.node))
    }

    /// Those that may happen, with their indices.
    pub fn possible_branches(&self) -> impl Iterator<Item = (usize, &Branch)> {
        let branches = self.branches.iter().enumerate();
        branches.filter(|(_, branch)| branch.tree.leaves().next().is_some())
    }
}

impl Graph {
    pub fn all_cases(&self) -> Vec<usize> {
        (0..self.cases.len()).collect()
    }

    pub fn cases_of(&self, node: usize) -> std::ops::Range<usize> {
        let first = |node| self.cases.partition_point(|case| case.node < node);
        first(node)..first(node + 1)
    }

    /// The nodes of these cases, which are sorted.
    pub fn nodes_of(&self, cases: &[usize]) -> Vec<usize> {
        let mut nodes: Vec<usize> = cases.iter().map(|&case| self.cases[case].node).collect();
        nodes.dedup();
        nodes
    }

    /// The components of all nodes under the marks of these cases, each after those that it reaches.
    pub fn components(&self, cases: &[usize]) -> Vec<Vec<usize>> {
        let cases = cases.iter().map(|&case| &self.cases[case]);
        let edges = cases.flat_map(|case| case.targets().map(|target| (case.node, target)));
        components(self.nodes.len(), edges)
    }

    /// For each node, whether these reach it.
    pub fn reached_from(&self, nodes: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        let mut stack = Vec::from_iter(nodes);
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                stack.extend(
                    self.cases[self.cases_of(node)]
                        .iter()
                        .flat_map(Case::targets),
                );
            }
        }
        is_reached
    }

    /// With only these nodes, which are sorted, and the marks into them. It has no starts.
    pub fn restricted(&self, kept: &[usize]) -> Graph {
        let mut cases: Vec<Case> = Vec::new();
        let mut nodes: Vec<Node> = Vec::new();
        let moved = |mark: Mark| {
            let node = kept.binary_search(&mark.node).ok()?;
            Some(Mark { node, ..mark })
        };
        for &old in kept {
            let mut node = self.nodes[old].clone();
            let mut copy = |case: usize| {
                let mut case = self.cases[case].clone();
                case.node = nodes.len();
                for branch in &mut case.branches {
                    let tree = branch.tree.clone();
                    branch.tree = tree.map(|it| it.into_iter().filter_map(moved).collect());
                }
                cases.push(case);
                cases.len() - 1
            };
            node.trees = node.trees.into_iter().map(|it| it.map(&mut copy)).collect();
            nodes.push(node);
        }
        Graph {
            system: Arc::clone(&self.system),
            nodes,
            cases,
            starts: Vec::new(),
        }
    }

    /// Whether both have the same nodes, and so the same cases.
    pub fn has_nodes_of(&self, other: &Graph) -> bool {
        let is_same = |(one, other): (&Node, &Node)| {
            (one.symbol, &one.moduli) == (other.symbol, &other.moduli)
                && one.invariant.inequalities() == other.invariant.inequalities()
        };
        self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&other.nodes).all(is_same)
    }

    /// The work of one pass over it.
    pub fn cost(&self) -> usize {
        let leaves = self.cases.iter().map(|case| case.leaves().count());
        20 * (self.nodes.len() + leaves.sum::<usize>())
    }
}
