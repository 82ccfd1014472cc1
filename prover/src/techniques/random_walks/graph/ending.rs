//! Picks the actions under which the first root is least likely to terminate.
//!
//! The probabilities of termination are the least fixed point of the graph's equations, so value
//! iteration from 0 approaches them.

use meander_schema::certificate::Counter;

use super::super::tuning::NEARLY_ONE;
use super::{Action, Class, Operation, RewriteGraph};
use crate::math::fixed_point::{CONVERGED, FLOAT_ITERATION_COST, MOST_ITERATIONS};
use crate::work::Budget;

/// A step is preferred to a mark only if it raises the probability of survival by this fraction.
const WORTHWHILE_FACTOR: f64 = 1e-8;

impl RewriteGraph<'_> {
    /// The best policy from the first root. `known` has the product rule's factors, at this base,
    /// for the kinds whose trees are given.
    pub fn least_ending_class(
        &self,
        known: &[f64],
        base: f64,
        budget: &mut Budget,
    ) -> Option<Class<f64>> {
        let open = self.open_roots();
        let shapes = self.family.shapes.len();
        let mut values: Vec<f64> = vec![0.0; self.nodes.len()];
        values[open..shapes].copy_from_slice(known);
        let value = |action: &Action, values: &[f64]| -> f64 {
            let edges = self
                .edges(action)
                .iter()
                .map(|edge| (edge.factor, values[edge.target as usize]));
            match action.operation {
                Operation::Step { .. } => {
                    1.0 - edges
                        .map(|(chance, ends)| chance * (1.0 - ends))
                        .sum::<f64>()
                }
                Operation::Mark {
                    counter: Counter::Fixed(counter),
                    ..
                } => edges.fold(base.powi(counter), |product, (_, ends)| product * ends),
                Operation::Mark { .. } | Operation::Split | Operation::Cut => {
                    edges.map(|(_, ends)| ends).product()
                }
            }
        };
        let least_value = |node: usize, values: &[f64]| {
            let actions = self.actions(node);
            actions
                .map(|action| value(action, values))
                .fold(1.0, f64::min)
        };
        let unknown = || (0..self.nodes.len()).filter(|node| !(open..shapes).contains(node));
        for _ in 0..MOST_ITERATIONS {
            budget.spend(FLOAT_ITERATION_COST.of(self.size()));
            let mut change: f64 = 0.0;
            for node in unknown().rev().chain(unknown()) {
                let least = least_value(node, &values);
                change = change.max(least - std::mem::replace(&mut values[node], least));
            }
            if change <= CONVERGED || budget.is_exhausted() {
                break;
            }
        }
        // Marks come first among a node's actions, and so are preferred to steps that gain little.
        let best = |node: usize| {
            let mut actions = self.action_ids(node).filter(|_| values[node] < NEARLY_ONE);
            let least = least_value(node, &values);
            actions.find(|&action| {
                value(&self.actions[action], &values) <= least + WORTHWHILE_FACTOR * (1.0 - least)
            })
        };
        let policy: Vec<Option<usize>> = (0..self.nodes.len()).map(best).collect();
        policy[0].map(|_| Class::new(policy, 0))
    }
}
