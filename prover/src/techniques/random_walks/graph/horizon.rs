//! The best finite tree for one kind, by dynamic programming over the number of steps left.
//!
//! With no step left, a term's value is the paper's count of its maximal non-overlapping,
//! orthogonal or pattern occurrences.

use meander_schema::certificate::Nesting;

use super::{Action, Graph, Move, NodeId, Role};
use crate::techniques::random_walks::draft::{Mark, Tree};
use crate::techniques::random_walks::tuning::TREE_COST;
use crate::trs::term::{Position, TermExt};
use crate::work::Budget;
use crate::work::Omitted;

/// Limit on the steps on a branch of a single tree.
const DEEPEST_TREE: usize = 48;
/// Limit on the nodes of a single tree.
const MOST_TREE_NODES: usize = 2000;
/// This many trees are tried, as one may fail on a condition that its value does not show.
const MOST_OFFERS: usize = 4;
/// Values of trees that are closer count as equal. Exact arithmetic has the last word.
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
    graph: &'g Graph<'g>,
    valuation: Valuation,
    /// The value of each node, for each number of steps left. A root stands for its weight, 1.
    levels: Vec<Vec<f64>>,
}

impl Graph<'_> {
    /// Offers `accept` the lowest trees for the first kind that achieve the aim as far as floats can
    /// tell, each better than the last.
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
        let (mut offers, mut changed) = (0, true);
        while changed
            && offers < MOST_OFFERS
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
                    (threshold, offers) = (value + TREE_TOLERANCE, offers + 1);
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
        let (graph, left) = (self.graph, self.levels.len());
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

    /// The steps left for the targets of an action. Under outer first, a mark freezes what is below.
    fn left_after(&self, action: &Action, left: usize) -> Option<usize> {
        match action.kind {
            Move::Step { .. } => left.checked_sub(1),
            Move::Cut => None,
            Move::Mark { .. } if self.graph.family.nesting == Nesting::OuterFirst => Some(0),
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
        match (&action.kind, self.valuation) {
            (&Move::Step { rule, .. }, Valuation::EveryLeaf) => {
                let complete = edges.len() == self.graph.system.rules[rule as usize].outcomes.len();
                values.fold(f64::from(complete), f64::min)
            }
            (_, Valuation::EveryLeaf) => values.fold(0.0, f64::max),
            (kind, _) => {
                let expected: f64 = values
                    .zip(edges)
                    .map(|(value, edge)| value * edge.factor)
                    .sum();
                match *kind {
                    Move::Mark { gain, .. } => expected + f64::from(gain),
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
        let (term, left) = (self.graph.term(node), self.left_after(action, left)?);
        let below = |offset: u32| [position.clone(), term.position_of(offset as usize)].concat();
        let mut edges = self.graph.edges(action);
        let mut tree = Tree::Leaf(Vec::new());
        match &action.kind {
            &Move::Step { rule, offset } => {
                let mut children =
                    vec![tree; self.graph.system.rules[rule as usize].outcomes.len()];
                let mut size: usize = 0;
                for edge in edges {
                    children[edge.place as usize] =
                        self.tree(edge.target as usize, left, position)?;
                    size += children[edge.place as usize].size();
                    self.graph
                        .system
                        .limits
                        .allow(size, MOST_TREE_NODES, Omitted::Detail)
                        .then_some(())?;
                }
                return Some(Tree::Step {
                    rule: rule as usize,
                    position: below(offset),
                    children,
                });
            }
            Move::Mark { counter, .. } => {
                tree = Tree::Leaf(vec![Mark {
                    position: position.clone(),
                    target: edges[0].target as usize,
                    counter: counter.clone(),
                }]);
                edges = &edges[1..];
            }
            Move::Split | Move::Cut => {}
        }
        self.graph
            .system
            .limits
            .allow(edges.len(), MOST_TREE_NODES, Omitted::Detail)
            .then_some(())?;
        for edge in edges {
            if self.valuation == Valuation::EveryLeaf
                && tree.leaves().all(|marks| !marks.is_empty())
            {
                break;
            }
            let part = self.tree(edge.target as usize, left, &below(edge.place))?;
            let nodes = tree.size() * part.size() / 2;
            self.graph
                .system
                .limits
                .allow(nodes, MOST_TREE_NODES, Omitted::Detail)
                .then_some(())?;
            tree.graft(&part);
        }
        Some(tree)
    }
}

#[cfg(test)]
#[path = "counting_tests.rs"]
mod counting_tests;
