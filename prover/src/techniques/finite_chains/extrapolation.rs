//! Tells from the beginning of a chain that it is plainly too large.
//!
//! A path between two calls of one symbol is a loop. If repeating it moves the arguments along
//! polynomials, the call after any number of rounds is known at once. This is only a guess, and a
//! wrong one costs no more than an exact bound.

use itertools::Itertools;
use meander_schema::integers::System;
use num_bigint::BigInt;
use num_traits::Zero;

use super::chain::{Chain, Edge, LONGEST_ARGUMENT_BITS};
use super::instance::{GroundCall, Instance};
use crate::work::Budget;

/// Loops are looked for on the paths to so many nodes.
const PATHS: usize = 8;
/// So many are tried on each.
const LOOPS_PER_PATH: usize = 4;
/// The edges of a loop.
const LONGEST_LOOP: usize = 32;
/// The rounds from which the polynomials are fitted, one more than their highest degree.
const FITTED_ROUNDS: usize = 5;
/// Following one edge.
const EDGE_COST: usize = 150;

struct Loop<'a> {
    system: &'a System,
    chain: &'a Chain,
    edges: Vec<Edge>,
}

impl Loop<'_> {
    /// The call after one round, if the same rules and outcomes are possible.
    fn round(&self, call: &GroundCall, budget: &mut Budget) -> Option<GroundCall> {
        self.edges.iter().try_fold(call.clone(), |call, edge| {
            budget.spend(EDGE_COST);
            let choice = &self.chain.choices[edge.choice];
            let branch = &choice.branches[edge.branch];
            let rule = &self.system.rules[choice.rule];
            let instance = Instance::new(rule, &call.arguments, &choice.free)?;
            let draws = &instance.outcomes[branch.outcome];
            let is_drawn =
                (BigInt::zero()..draws.count.clone()).contains(&(&branch.draw - &draws.first));
            if draws.weight.is_zero() || !is_drawn || call.bits() > 2 * LONGEST_ARGUMENT_BITS {
                return None;
            }
            Some(
                instance
                    .calls(branch.outcome, &branch.draw)
                    .swap_remove(edge.call),
            )
        })
    }

    /// Whether it seems to make more than so many calls, or numbers that are too long.
    fn outgrows(&self, first: &GroundCall, most: usize, budget: &mut Budget) -> bool {
        let mut calls: Vec<GroundCall> = vec![first.clone()];
        while let Some(last) = calls.last() {
            let rounds = calls.len();
            let is_exponential = || last.bits() > calls[rounds - FITTED_ROUNDS].bits();
            if last.bits() > LONGEST_ARGUMENT_BITS
                || rounds == FITTED_ROUNDS && self.stays_on_course(&calls, most, budget)
            {
                return true;
            } else if rounds >= FITTED_ROUNDS && !is_exponential() {
                break;
            }
            match self.round(last, budget) {
                Some(next) if next != *first => calls.push(next),
                _ => break,
            }
        }
        false
    }

    /// Tests the polynomials through these calls far out, and at points on the way there.
    fn stays_on_course(&self, calls: &[GroundCall], most: usize, budget: &mut Budget) -> bool {
        let halved = |&rounds: &usize| (rounds > FITTED_ROUNDS).then_some(rounds / 2);
        std::iter::successors(Some(most / self.edges.len()), halved).all(|rounds| {
            self.round(&extrapolated(calls, rounds), budget)
                == Some(extrapolated(calls, rounds + 1))
        })
    }
}

/// By Newton's forward differences.
fn extrapolated(calls: &[GroundCall], rounds: usize) -> GroundCall {
    let argument = |place: usize| {
        let mut differences = calls
            .iter()
            .map(|it| it.arguments[place].clone())
            .collect_vec();
        let mut binomial = BigInt::from(1);
        let mut sum = BigInt::zero();
        for order in 0..calls.len() {
            sum += &binomial * &differences[0];
            binomial = binomial * (BigInt::from(rounds) - order) / (order + 1);
            differences = differences
                .iter()
                .tuple_windows()
                .map(|(a, b)| b - a)
                .collect();
        }
        sum
    };
    GroundCall {
        symbol: calls[0].symbol.clone(),
        arguments: (0..calls[0].arguments.len()).map(argument).collect(),
    }
}

/// Whether the chain, of which this is the beginning, seems to have more than so many calls.
pub fn exceeds(system: &System, chain: &Chain, most: usize, budget: &mut Budget) -> bool {
    let mut parents: Vec<Option<Edge>> = vec![None; chain.calls.len()];
    for (edge, node) in (0..chain.choices.len()).flat_map(|choice| chain.edges(choice)) {
        if node >= chain.starts {
            parents[node].get_or_insert(edge);
        }
    }
    let source = |edge: &Edge| chain.choices[edge.choice].node;
    // The last nodes are the deepest. Steps of growing length reach other parts of the frontier.
    let distances = (0..PATHS).map(|path| (1 << path) - 1);
    let mut ends = distances.filter_map(|distance| (chain.calls.len() - 1).checked_sub(distance));
    ends.any(|end| {
        let ancestors = std::iter::successors(parents[end], |edge| parents[source(edge)]);
        let path: Vec<Edge> = ancestors.take(LONGEST_LOOP).collect();
        let closes = |edge: &Edge| chain.calls[source(edge)].symbol == chain.calls[end].symbol;
        let mut firsts = path.iter().positions(closes).take(LOOPS_PER_PATH);
        firsts.any(|first| {
            let found = Loop {
                system,
                chain,
                edges: path[..=first].iter().rev().copied().collect(),
            };
            found.outgrows(&chain.calls[end], most, budget)
        })
    })
}
