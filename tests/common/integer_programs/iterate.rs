//! Value iteration on an unfolding, in integers.
//!
//! Numbers are multiples of `1 / ONE`, and are rounded towards the side on which the result stays
//! true. So each function gives a proved bound on the start's value under the worst strategy.

use super::interpret::{Node, Step, Unfolding};

pub const ONE: i128 = 1 << 40;
/// An expectation is cut off here.
const LARGEST: i128 = ONE << 40;
const SWEEPS: usize = 120;

fn divided(above: i128, below: i128, rounds_up: bool) -> i128 {
    (above + i128::from(rounds_up) * (below - 1)).div_euclid(below)
}

impl Step<usize> {
    fn mean(&self, rounds_up: bool, value: impl Fn(&[usize]) -> i128) -> i128 {
        let mut sum: i128 = 0;
        let mut total: i128 = 0;
        for (weight, calls) in &self.outcomes {
            sum += i128::from(*weight) * value(calls);
            total += i128::from(*weight);
        }
        divided(sum, total, rounds_up)
    }
}

impl Node {
    fn expectation(&self, values: &[i128], counts_steps: bool, rounds_up: bool) -> i128 {
        let after = |step: &Step<usize>| {
            let cost = if counts_steps { 1 } else { step.cost };
            i128::from(cost) * ONE
                + step.mean(rounds_up, |calls| calls.iter().map(|&it| values[it]).sum())
        };
        self.steps.iter().map(after).max().unwrap_or(0)
    }

    fn ending(&self, values: &[i128], rounds_up: bool) -> i128 {
        let all_end = |calls: &[usize]| {
            (calls.iter()).fold(ONE, |product, &it| {
                divided(product * values[it], ONE, rounds_up)
            })
        };
        let means = self.steps.iter().map(|step| step.mean(rounds_up, all_end));
        means.min().unwrap_or(ONE)
    }
}

impl Unfolding {
    /// Iterates from 0, and tells whether that has come to rest.
    fn iterated(&self, next: impl Fn(&Node, &[i128]) -> i128) -> (Vec<i128>, bool) {
        let mut values: Vec<i128> = vec![0; self.nodes.len()];
        for _ in 0..SWEEPS {
            let before = values.clone();
            for (place, node) in self.nodes.iter().enumerate().rev() {
                values[place] = next(node, &values).clamp(-LARGEST, LARGEST);
            }
            if values == before {
                return (values, true);
            }
        }
        (values, false)
    }

    pub fn has_negative_cost(&self) -> bool {
        self.nodes
            .iter()
            .flat_map(|node| &node.steps)
            .any(|step| step.cost < 0)
    }

    /// A lower bound on the expected steps or cost, and whether it is the value but for rounding.
    pub fn expectation_at_least(&self, counts_steps: bool) -> (i128, bool) {
        let (values, rests) =
            self.iterated(|node, values| node.expectation(values, counts_steps, false));
        (
            values[0],
            rests && self.is_complete() && !values.contains(&LARGEST),
        )
    }

    /// Whether the expected steps are seen to be finite: twice the iterate is a ranking supermartingale.
    pub fn is_surely_sast(&self) -> bool {
        let (values, _) = self.iterated(|node, values| node.expectation(values, true, false));
        let doubled: Vec<i128> = values.iter().map(|value| 2 * value).collect();
        let mut nodes = self.nodes.iter().zip(&doubled);
        nodes.all(|(node, &value)| {
            node.is_complete && node.expectation(&doubled, true, true) <= value
        })
    }

    /// A lower bound on the probability of ending, and whether it is the value but for rounding.
    pub fn ending_at_least(&self) -> (i128, bool) {
        let next = |node: &Node, values: &[i128]| {
            if node.is_complete {
                node.ending(values, false)
            } else {
                0
            }
        };
        let (values, rests) = self.iterated(next);
        (values[0], rests && self.is_complete())
    }

    /// Whether the probability of ending is seen to be below 1: an iterate, with a margin where that
    /// is needed, is at least its own image.
    pub fn is_surely_not_ast(&self) -> bool {
        [0, ONE >> 12].into_iter().any(|margin| {
            let next = |node: &Node, values: &[i128]| (node.ending(values, true) + margin).min(ONE);
            let (values, _) = self.iterated(next);
            let mut nodes = self.nodes.iter().zip(&values);
            values[0] < ONE && nodes.all(|(node, &value)| node.ending(&values, true) <= value)
        })
    }
}
