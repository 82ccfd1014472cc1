//! The best actions when any term may become a kind of its own, by policy iteration.
//!
//! Policy iteration solves for the values of a policy, switches each node to its best action under
//! those values, and repeats. Plain kinds form a branching process, and the value is the expected
//! number of rounds: it is infinite exactly if the spectral radius is at least 1. Pumped kinds form
//! a one-counter automaton, and the value is the discounted gain of the counter: the closed classes
//! of the best policy are the candidates for a proof.

use meander_schema::Rational;
use meander_schema::certificate::Counter;

use super::{Action, Edge, NodeId, Operation, RewriteGraph, Role};
use crate::math::linear::{Elimination, Field, Matrix};
use crate::math::scc;
use crate::work::{Affine, Budget, affine};

/// Limit on the classes of pumped kinds for which weights are looked for.
const MOST_CLASSES: usize = 3;

/// In floats, an action has to be better by this fraction of its value.
const RELATIVE_ROUNDING: f64 = 1e-12;
/// Each step multiplies the value of a pumped kind by this, to keep it finite.
const COUNTER_DISCOUNT: f64 = 1.0 - 1e-7;
/// For pumped kinds, an action has to be better by this much, which keeps trees small.
const WORTHWHILE_GAIN: f64 = 1e-4;
/// A class whose counter gains less than this per step is discarded.
const LEAST_CLASS_GAIN: f64 = -0.05;

/// The cost of a pass over the graph in both directions, per node and edge.
const SWEEP_COST: Affine = affine(0, 2);
/// The cost of evaluating a node under a policy, per cost of one arithmetic operation.
const EVALUATED_NODE_COST: Affine = affine(20, 1);

/// The index of each node's action.
pub type Policy = Vec<Option<usize>>;

/// The numbers that policy iteration computes with: floats or rationals.
pub trait PolicyValue: Field + PartialOrd {
    fn of_edge(graph: &RewriteGraph<'_>, action: &Action, edge: &Edge) -> Self;
    /// Whether it is greater by more than rounding could explain.
    fn beats(&self, other: &Self) -> bool;
}

impl PolicyValue for f64 {
    fn of_edge(_: &RewriteGraph<'_>, _: &Action, edge: &Edge) -> f64 {
        edge.factor
    }

    fn beats(&self, other: &f64) -> bool {
        *self > other + RELATIVE_ROUNDING * other.abs()
    }
}

impl PolicyValue for Rational {
    fn of_edge(graph: &RewriteGraph<'_>, action: &Action, edge: &Edge) -> Rational {
        match action.operation {
            Operation::Step { rule, .. } => graph.outcomes_of(rule)[edge.place as usize]
                .probability
                .clone(),
            _ => Rational::of(1),
        }
    }

    fn beats(&self, other: &Rational) -> bool {
        self > other
    }
}

/// A policy, and a set of nodes on which the process may survive under it.
pub struct Class<V> {
    pub policy: Policy,
    /// A node of the set, from which the others are reached.
    pub start: NodeId,
    /// If the class was found by an infinite expectation, weights that show this. They are 0
    /// outside the class.
    pub witness: Option<Vec<V>>,
}

impl<V> Class<V> {
    pub(super) fn new(policy: Policy, start: NodeId) -> Class<V> {
        Class {
            policy,
            start,
            witness: None,
        }
    }
}

struct Iteration<'g, V> {
    graph: &'g RewriteGraph<'g>,
    /// What each step multiplies the value by.
    discount: V,
    least_gain: V,
    policy: Policy,
    values: Vec<V>,
    /// The nodes that have a value. A carrier has one only if some policy never loses its counter.
    usable: Vec<bool>,
}

impl RewriteGraph<'_> {
    /// A class of plain kinds whose spectral radius is at least `1 / discount`.
    pub fn surviving_class<V: PolicyValue>(
        &self,
        discount: V,
        budget: &mut Budget,
    ) -> Option<Class<V>> {
        let count = self.nodes.len();
        let policy = vec![None; count];
        let values = vec![V::of(0); count];
        let usable = vec![true; count];
        Iteration {
            graph: self,
            discount,
            least_gain: V::of(0),
            policy,
            values,
            usable,
        }
        .run(budget)
        .err()?
    }

    /// The classes of pumped kinds whose counter might not fall on average, the most promising
    /// first.
    pub fn counter_classes(&self, budget: &mut Budget) -> Vec<Class<f64>> {
        let carries = |node: NodeId| self.child_role(node) != Role::Plain;
        let lasting = self.lasting_policy(budget, |node, action, lasts| {
            let mut targets = self.edges(action).iter().map(|edge| edge.target as usize);
            carries(node) && targets.all(|target| !carries(target) || lasts(target))
        });
        let usable = (0..self.nodes.len())
            .map(|node| !carries(node) || lasting[node].is_some())
            .collect();
        let values = vec![0.0; self.nodes.len()];
        let mut iteration = Iteration {
            graph: self,
            discount: COUNTER_DISCOUNT,
            least_gain: WORTHWHILE_GAIN,
            policy: lasting,
            values,
            usable,
        };
        if let Err(diverged) = iteration
            .evaluate(budget)
            .and_then(|()| iteration.run(budget))
        {
            return diverged.into_iter().collect();
        }
        let Iteration { policy, values, .. } = iteration;
        let mut starts = self.closed_classes(&policy, carries);
        starts.retain(|&start| values[start] * (1.0 - COUNTER_DISCOUNT) > LEAST_CLASS_GAIN);
        starts.sort_by(|&one, &other| values[other].total_cmp(&values[one]));
        starts
            .into_iter()
            .take(MOST_CLASSES)
            .map(|start| Class::new(policy.clone(), start))
            .collect()
    }

    /// A class of plain kinds with a mark in every leaf.
    pub fn looping_class(&self, budget: &mut Budget) -> Option<Class<f64>> {
        let policy = self.lasting_policy(budget, |_, action, lasts| {
            let edges = self.edges(action);
            let mut lasting = edges.iter().map(|edge| lasts(edge.target as usize));
            match action.operation {
                Operation::Step { rule, .. } => {
                    edges.len() == self.outcomes_of(rule).len() && lasting.all(|lasts| lasts)
                }
                _ => lasting.any(|lasts| lasts),
            }
        });
        let start = *self
            .closed_classes(&policy, |node| policy[node].is_some())
            .first()?;
        Some(Class::new(policy, start))
    }

    /// The greatest fixed point: the largest set of nodes that each have an action which `keeps`
    /// accepts for that set. Returns those actions.
    fn lasting_policy(
        &self,
        budget: &mut Budget,
        keeps: impl Fn(NodeId, &Action, &dyn Fn(NodeId) -> bool) -> bool,
    ) -> Policy {
        let mut policy: Policy = vec![Some(0); self.nodes.len()];
        let mut shrunk = true;
        while std::mem::take(&mut shrunk) {
            budget.spend(SWEEP_COST.of(self.size()));
            // Steps lead to later nodes and the other actions to earlier ones, so go both ways.
            for node in (0..policy.len()).rev().chain(0..policy.len()) {
                if policy[node].is_some() {
                    let lasts = |target: NodeId| policy[target].is_some();
                    let action = self
                        .action_ids(node)
                        .find(|&action| keeps(node, &self.actions[action], &lasts));
                    policy[node] = action;
                    shrunk |= action.is_none();
                }
            }
        }
        policy
    }

    /// The first node of each class of `relevant` nodes that the policy never leaves.
    fn closed_classes(&self, policy: &Policy, relevant: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let successors = |node: NodeId| {
            let edges = policy[node]
                .filter(|_| relevant(node))
                .map_or(&[][..], |action| self.edges(&self.actions[action]));
            edges
                .iter()
                .map(|edge| edge.target as usize)
                .filter(|&target| relevant(target))
        };
        let edges =
            (0..policy.len()).flat_map(|node| successors(node).map(move |target| (node, target)));
        let is_closed = |members: &Vec<NodeId>| {
            let mut targets = members.iter().flat_map(|&node| successors(node)).peekable();
            targets.peek().is_some() && targets.all(|target| members.binary_search(&target).is_ok())
        };
        scc::components(policy.len(), edges)
            .into_iter()
            .filter(is_closed)
            .map(|members| members[0])
            .collect()
    }
}

/// An evaluation fails with the class that diverges, or with none if the budget ends.
type Evaluation<V> = Result<(), Option<Class<V>>>;

impl<'g, V: PolicyValue> Iteration<'g, V> {
    fn run(&mut self, budget: &mut Budget) -> Evaluation<V> {
        while self.improve(budget) {
            self.evaluate(budget)?;
        }
        Ok(())
    }

    /// An action's value is a constant plus the values along some of its edges.
    fn terms(&self, node: NodeId, action: &'g Action) -> (V, &'g [Edge]) {
        let graph = self.graph;
        let edges = self.graph.edges(action);
        let is_pumped = |root: usize| matches!(graph.child_roles[root], Role::Carrier(_));
        match action.operation {
            Operation::Step { .. } => (
                V::of((graph.nodes[node].role == Role::Root && !is_pumped(node)).into()),
                edges,
            ),
            Operation::Mark {
                counter: Counter::Carried(shift),
                ..
            } => (V::of(shift), edges),
            // The weight of a pumped kind is not known yet; 1 is the most that it can be.
            Operation::Mark {
                counter: Counter::Fixed(counter),
                ..
            } if is_pumped(edges[0].target as usize) => (V::of(1 + counter), &edges[1..]),
            _ => (V::of(0), edges),
        }
    }

    fn coefficient(&self, action: &Action, edge: &Edge) -> V {
        let factor = V::of_edge(self.graph, action, edge);
        if matches!(action.operation, Operation::Step { .. }) {
            factor.times(&self.discount)
        } else {
            factor
        }
    }

    fn value(&self, node: NodeId, action: &'g Action) -> V {
        let (constant, edges) = self.terms(node, action);
        edges.iter().fold(constant, |sum, edge| {
            sum.plus(
                &self
                    .coefficient(action, edge)
                    .times(&self.values[edge.target as usize]),
            )
        })
    }

    /// Switches to better actions, passing new values on at once. Tells whether any node switched.
    fn improve(&mut self, budget: &mut Budget) -> bool {
        let graph = self.graph;
        let count = self.policy.len();
        budget.spend(graph.size() * self.values[0].cost());
        let mut switched = false;
        for node in (0..count).rev().chain(0..count) {
            if let Some(action) = self.policy[node] {
                self.values[node] = self.value(node, &graph.actions[action]);
            } else if !self.usable[node] {
                continue;
            }
            for id in graph
                .action_ids(node)
                .filter(|&id| Some(id) != self.policy[node])
                .collect::<Vec<usize>>()
            {
                let action = &graph.actions[id];
                let value = self.value(node, action);
                if value.beats(&self.values[node].plus(&self.least_gain))
                    && graph
                        .edges(action)
                        .iter()
                        .all(|edge| self.usable[edge.target as usize])
                {
                    self.policy[node] = Some(id);
                    self.values[node] = value;
                    switched = true;
                }
            }
        }
        switched
    }

    /// Solves for the values of the policy, one strongly connected component at a time.
    fn evaluate(&mut self, budget: &mut Budget) -> Evaluation<V> {
        let graph = self.graph;
        let count = self.policy.len();
        let action = |node: NodeId| self.policy[node].map(|action| &graph.actions[action]);
        let edges =
            |node: NodeId| action(node).map_or(&[][..], |action| self.terms(node, action).1);
        let links = (0..count).flat_map(|node| {
            edges(node)
                .iter()
                .map(move |edge| (node, edge.target as usize))
        });
        budget.spend(count * EVALUATED_NODE_COST.of(self.values[0].cost()));
        for members in scc::components(count, links) {
            if budget.is_exhausted() {
                return Err(None);
            }
            self.solve(&members, budget)?;
        }
        Ok(())
    }

    fn solve(&mut self, members: &[NodeId], budget: &mut Budget) -> Evaluation<V> {
        let graph = self.graph;
        members
            .iter()
            .for_each(|&node| self.values[node] = V::of(0));
        let mut matrix: Matrix<V> = Vec::new();
        let mut constants: Vec<V> = Vec::new();
        for (row, &node) in members.iter().enumerate() {
            let Some(action) = self.policy[node].map(|action| &graph.actions[action]) else {
                return Ok(());
            };
            let inside = self.terms(node, action).1.iter().filter_map(|edge| {
                let column = members.binary_search(&(edge.target as usize)).ok()?;
                Some((column, V::of(0).minus(&self.coefficient(action, edge))))
            });
            let mut entries: Vec<(usize, V)> = inside.collect();
            if entries.is_empty() {
                self.values[node] = self.value(node, action);
                return Ok(());
            }
            entries.push((row, V::of(1)));
            matrix.push(entries);
            constants.push(self.value(node, action));
        }
        let elimination = Elimination::new(matrix, budget).ok_or(None)?;
        let solved = elimination
            .solve(constants)
            .or_else(|| elimination.witness())
            .ok_or(None)?;
        if elimination.stuck.is_some() {
            self.values.fill(V::of(0));
        }
        members
            .iter()
            .zip(solved)
            .for_each(|(&node, value)| self.values[node] = value);
        let Some(stuck) = elimination.stuck else {
            return Ok(());
        };
        let policy = std::mem::take(&mut self.policy);
        let witness = Some(std::mem::take(&mut self.values));
        Err(Some(Class {
            policy,
            start: members[stuck],
            witness,
        }))
    }
}

#[cfg(test)]
mod tests {
    use meander_schema::certificate::Nesting;

    use super::*;
    use crate::techniques::random_walks::space::SearchSpace;
    use crate::techniques::random_walks::{family::Family, rules::drift, shape::Shape};
    use crate::trs::testing::system;

    fn graph(system: &SearchSpace) -> RewriteGraph<'_> {
        let mut shapes: Vec<Shape> = system
            .rules
            .iter()
            .map(|rule| Shape::plain(&rule.lhs))
            .collect();
        shapes.dedup();
        let family = Family::new(drift(), shapes, Nesting::InnerFirst);
        let mut graph =
            RewriteGraph::new(system, vec![true; system.symbol_names.len()], family, 10);
        graph.explore(&mut Budget::unlimited());
        assert!(graph.is_complete());
        graph
    }

    /// Whether the best policy has a spectral radius of at least 1, and of at least 1.001.
    fn survives(rules: &str) -> [bool; 2] {
        let system = system(rules);
        ["1", "1000/1001"].map(|discount| {
            let discount: Rational = discount.parse().unwrap();
            graph(&SearchSpace::new(system.clone(), 1))
                .surviving_class(discount, &mut Budget::unlimited())
                .is_some()
        })
    }

    #[test]
    fn the_spectral_radius_is_placed_exactly() {
        assert_eq!(survives("a -> 499 : c(a,a) || 501 : e"), [false, false]);
        assert_eq!(
            survives("a -> 2 : a || 1 : b || 1 : e  b -> 1 : b || 1 : c(a,a)"),
            [true, false]
        );
        assert_eq!(survives("a -> 501 : c(a,a) || 499 : e"), [true, true]);
    }

    #[test]
    fn the_better_of_two_rules_is_picked() {
        assert_eq!(
            survives("a -> 9 : a || 1 : e  a -> 1 : c(a,c(a,a)) || 1 : e"),
            [true, true]
        );
    }

    #[test]
    fn a_looping_class_needs_a_mark_in_every_leaf() {
        let loops = |rules: &str| {
            graph(&SearchSpace::new(system(rules), 1))
                .looping_class(&mut Budget::unlimited())
                .is_some()
        };
        assert!(loops("a -> 1 : b || 1 : f(a)  b -> a"));
        assert!(!loops("a -> 1 : e || 9 : c(a,a)"));
    }
}
