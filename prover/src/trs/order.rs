//! Sorts rules and outcomes by structure, so that names and the order in the file do not steer the
//! search.
//!
//! This is colour refinement. A symbol's *colour* is a hash of the places where it occurs, and each
//! round computes it again from the colours around those places.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::Rule;
use super::term::Term;

/// Each round lets a rule's place in the order depend on symbols one rule further away.
const COLOURING_ROUNDS: usize = 4;

fn digest(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn term_colour(term: &Term, colours: &[u64]) -> u64 {
    term.iter().fold(0, |colour, cell| {
        digest((
            colour,
            cell.size(),
            cell.variable(),
            cell.symbol().map(|symbol| colours[symbol]),
        ))
    })
}

/// The colour of a rule, after sorting its outcomes by theirs.
fn rule_colour(rule: &mut Rule, colours: &[u64]) -> u64 {
    let outcome_colour = |outcome: &super::Outcome| {
        (
            outcome.term.len(),
            digest((
                outcome.chance.to_bits(),
                term_colour(&outcome.term, colours),
            )),
        )
    };
    rule.outcomes.sort_by_cached_key(outcome_colour);
    let start = term_colour(&rule.lhs, colours);
    rule.outcomes.iter().fold(start, |colour, outcome| {
        digest((colour, outcome_colour(outcome)))
    })
}

/// Colours each symbol by where it occurs, then sorts the rules by size and colour.
pub fn sort(rules: &mut [Rule], symbols: usize) {
    let mut colours: Vec<u64> = vec![0; symbols];
    for _ in 0..COLOURING_ROUNDS {
        let mut refined = colours.clone();
        for rule in rules.iter_mut() {
            let context = rule_colour(rule, &colours);
            let results = rule
                .outcomes
                .iter()
                .map(|outcome| (outcome.chance.to_bits(), &outcome.term));
            for (side, term) in results.chain([(0, &rule.lhs)]) {
                let place = digest((context, side, term_colour(term, &colours)));
                for (offset, cell) in term.iter().enumerate() {
                    if let Some(symbol) = cell.symbol() {
                        refined[symbol] = refined[symbol].wrapping_add(digest((place, offset)));
                    }
                }
            }
        }
        colours = refined;
    }
    let mut keys: Vec<(usize, u64)> = vec![(0, 0); rules.len()];
    for rule in rules.iter_mut() {
        let size: usize = rule.outcomes.iter().map(|outcome| outcome.term.len()).sum();
        keys[rule.source] = (rule.lhs.len() + size, rule_colour(rule, &colours));
    }
    rules.sort_by_key(|rule| keys[rule.source]);
}
