//! The actions under which the first root is least likely to end, by value iteration from below.

use meander_schema::certificate::Counter;

use super::{Action, Class, Graph, Move};
use crate::math::fixed_point::CONVERGED;
use crate::math::fixed_point::FLOAT_ITERATION_COST;
use crate::math::fixed_point::MOST_ITERATIONS;
use crate::techniques::random_walks::tuning::HOPELESS_FACTOR;
use crate::work::Budget;

/// A step is preferred to a mark only if it gains this share of the chance to go on.
const WORTHWHILE_FACTOR: f64 = 1e-8;

impl Graph<'_> {
    /// `known` are the factors of the kinds whose trees are given, for this base.
    pub fn least_ending_class(
        &self,
        known: &[f64],
        base: f64,
        budget: &mut Budget,
    ) -> Option<Class<f64>> {
        let (open, shapes) = (self.open_roots(), self.family.shapes.len());
        let mut values: Vec<f64> = vec![0.0; self.nodes.len()];
        values[open..shapes].copy_from_slice(known);
        let value = |action: &Action, values: &[f64]| -> f64 {
            let edges = self
                .edges(action)
                .iter()
                .map(|edge| (edge.factor, values[edge.target as usize]));
            match action.kind {
                Move::Step { .. } => {
                    1.0 - edges
                        .map(|(chance, ends)| chance * (1.0 - ends))
                        .sum::<f64>()
                }
                Move::Mark {
                    counter: Counter::Fixed(counter),
                    ..
                } => edges.fold(base.powi(counter), |product, (_, ends)| product * ends),
                Move::Mark { .. } | Move::Split | Move::Cut => {
                    edges.map(|(_, ends)| ends).product()
                }
            }
        };
        let unknown = || (0..self.nodes.len()).filter(|node| !(open..shapes).contains(node));
        for _ in 0..MOST_ITERATIONS {
            budget.spend(FLOAT_ITERATION_COST.of(self.size()));
            let mut change: f64 = 0.0;
            for node in unknown().rev().chain(unknown()) {
                let least = self
                    .actions(node)
                    .map(|action| value(action, &values))
                    .fold(1.0, f64::min);
                change = change.max(least - std::mem::replace(&mut values[node], least));
            }
            if change <= CONVERGED || budget.is_exhausted() {
                break;
            }
        }
        // Marks come first among a node's actions, and so are preferred to steps that gain little.
        let best = |node: usize| {
            let mut actions = self
                .action_ids(node)
                .filter(|_| values[node] < HOPELESS_FACTOR);
            let least = self
                .actions(node)
                .map(|action| value(action, &values))
                .fold(1.0, f64::min);
            actions.find(|&action| {
                value(&self.actions[action], &values) <= least + WORTHWHILE_FACTOR * (1.0 - least)
            })
        };
        let policy: Vec<Option<usize>> = (0..self.nodes.len()).map(best).collect();
        policy[0].map(|_| Class {
            policy,
            start: 0,
            witness: None,
        })
    }
}
