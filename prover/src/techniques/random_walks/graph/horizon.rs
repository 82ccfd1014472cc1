//! The best finite tree for one kind, by dynamic programming over the number of steps left.
//!
//! With no step left, a term's value is the paper's count of its maximal non-overlapping,
//! orthogonal or pattern occurrences. With more, it is the best expected count after rewriting.

use meander_schema::certificate::Nesting;

use super::super::draft::Tree;
use super::super::tuning::TREE_COST;
use super::{Action, NodeId, Operation, RewriteGraph, Role};
use crate::trs::term::{Position, TermExt};
use crate::work::{Budget, Omitted};

/// Limit on the steps on a branch of a single tree.
const DEEPEST_TREE: usize = 48;
/// Limit on the nodes of a single tree.
const MOST_TREE_NODES: usize = 2000;
/// Limit on the trees that are tried, as one may fail on a condition that its value does not show.
const MOST_TREES_TRIED: usize = 4;

/// Values of trees that differ by less count as equal. The result is checked in exact arithmetic.
const TREE_TOLERANCE: f64 = 1e-11;

/// What a tree has to achieve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Valuation {
    /// A mark in every leaf.
    EveryLeaf,
    /// An expected worth of at least 1.
    AtLeastOne,
    /// An expected worth above 1.
    AboveOne,
}

struct Horizon<'g> {
    graph: &'g RewriteGraph<'g>,
    valuation: Valuation,
    /// The value of each node, for each number of steps left. A root stands for its weight, 1.
    levels: Vec<Vec<f64>>,
}

impl RewriteGraph<'_> {
    /// Passes trees for the first kind to `accept` until it takes one. They achieve `valuation` in
    /// floats, the shallowest comes first, and each is better than the last.
    pub fn lowest_tree<T>(
        &self,
        valuation: Valuation,
        budget: &mut Budget,
        mut accept: impl FnMut(Tree, &mut Budget) -> Option<T>,
    ) -> Option<T> {
        let mut threshold = 1.0
            + if valuation == Valuation::AboveOne {
                TREE_TOLERANCE
            } else {
                -TREE_TOLERANCE
            };
        let mut horizon = Horizon {
            graph: self,
            valuation,
            levels: Vec::new(),
        };
        let mut tried = 0;
        let mut changed = true;
        while changed
            && tried < MOST_TREES_TRIED
            && self
                .system
                .limits
                .allow(horizon.levels.len() + 1, DEEPEST_TREE, Omitted::Detail)
            && !budget.is_exhausted()
        {
            changed = horizon.deepen();
            budget.spend(self.size());
            let left = horizon.levels.len();
            for step in self.actions(0) {
                let value = horizon.value(step, left);
                if value >= threshold {
                    threshold = value + TREE_TOLERANCE;
                    tried += 1;
                    let tree = horizon.tree_of(0, step, left, &Position::new())?;
                    budget.spend(TREE_COST.of(tree.size()));
                    if let Some(accepted) = accept(tree, budget) {
                        return Some(accepted);
                    }
                }
            }
        }
        None
    }
}

impl Horizon<'_> {
    /// Computes the values for one more step, and tells whether any has risen.
    fn deepen(&mut self) -> bool {
        let graph = self.graph;
        let left = self.levels.len();
        self.levels.push(Vec::with_capacity(graph.nodes.len()));
        let mut changed = left == 0;
        for (id, node) in graph.nodes.iter().enumerate() {
            let values = graph.actions(id).map(|action| self.value(action, left));
            let best = match node.role {
                Role::Root => 1.0,
                Role::Plain | Role::Named(_) => values.fold(0.0, f64::max),
                Role::Carrier(_) => values.fold(f64::NEG_INFINITY, f64::max),
            };
            changed = changed || best > self.levels[left - 1][id] + TREE_TOLERANCE;
            self.levels[left].push(best);
        }
        changed
    }

    /// The steps left for the targets of an action. With outer-first nesting, none is taken below a
    /// mark.
    fn left_after(&self, action: &Action, left: usize) -> Option<usize> {
        match action.operation {
            Operation::Step { .. } => left.checked_sub(1),
            Operation::Cut => None,
            Operation::Mark { .. } if self.graph.family.nesting == Nesting::OuterFirst => Some(0),
            _ => Some(left),
        }
    }

    fn value(&self, action: &Action, left: usize) -> f64 {
        let Some(left) = self.left_after(action, left) else {
            return f64::NEG_INFINITY;
        };
        let edges = self.graph.edges(action);
        let values = edges
            .iter()
            .map(|edge| self.levels[left][edge.target as usize]);
        match (&action.operation, self.valuation) {
            (&Operation::Step { rule, .. }, Valuation::EveryLeaf) => {
                let complete = edges.len() == self.graph.outcomes_of(rule).len();
                values.fold(f64::from(complete), f64::min)
            }
            (_, Valuation::EveryLeaf) => values.fold(0.0, f64::max),
            (operation, _) => {
                let expected: f64 = values
                    .zip(edges)
                    .map(|(value, edge)| value * edge.factor)
                    .sum();
                match *operation {
                    Operation::Mark { gain, .. } => expected + f64::from(gain),
                    _ => expected,
                }
            }
        }
    }

    /// A lowest tree that achieves the node's value, for its term standing at `position`.
    fn tree(&self, node: NodeId, left: usize, position: &Position) -> Option<Tree> {
        let enough = self.levels[left][node] - TREE_TOLERANCE / 100.0;
        if !matches!(self.graph.nodes[node].role, Role::Carrier(_)) && enough <= 0.0 {
            return Some(Tree::Leaf(Vec::new()));
        }
        let left = (0..=left).find(|&fewer| self.levels[fewer][node] >= enough)?;
        let action = self
            .graph
            .actions(node)
            .find(|action| self.value(action, left) >= enough)?;
        self.tree_of(node, action, left, position)
    }

    fn tree_of(
        &self,
        node: NodeId,
        action: &Action,
        left: usize,
        position: &Position,
    ) -> Option<Tree> {
        let term = self.graph.term(node);
        let left = self.left_after(action, left)?;
        let below = |offset: u32| [position.clone(), term.position_of(offset as usize)].concat();
        let limits = &self.graph.system.limits;
        let fits = |nodes: usize| limits.allow(nodes, MOST_TREE_NODES, Omitted::Detail);
        let mut edges = self.graph.edges(action);
        let mut tree = Tree::Leaf(Vec::new());
        match &action.operation {
            &Operation::Step { rule, offset } => {
                let mut children = vec![tree; self.graph.outcomes_of(rule).len()];
                let mut size: usize = 0;
                for edge in edges {
                    children[edge.place as usize] =
                        self.tree(edge.target as usize, left, position)?;
                    size += children[edge.place as usize].size();
                    if !fits(size) {
                        return None;
                    }
                }
                return Some(Tree::Step {
                    rule: rule as usize,
                    position: below(offset),
                    children,
                });
            }
            Operation::Mark { counter, .. } => {
                tree = Tree::marked(position.clone(), edges[0].target as usize, counter.clone());
                edges = &edges[1..];
            }
            Operation::Split | Operation::Cut => {}
        }
        if !fits(edges.len()) {
            return None;
        }
        for edge in edges {
            if self.valuation == Valuation::EveryLeaf
                && tree.leaves().all(|marks| !marks.is_empty())
            {
                break;
            }
            let part = self.tree(edge.target as usize, left, &below(edge.place))?;
            let nodes = tree.size() * part.size() / 2;
            if !fits(nodes) {
                return None;
            }
            tree.graft(&part);
        }
        Some(tree)
    }
}

#[cfg(test)]
#[path = "counting_tests.rs"]
mod counting_tests;
