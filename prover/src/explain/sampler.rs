//! Sample runs of a proof's walk. A round takes the oldest token, draws a leaf of its kind's tree,
//! and puts that leaf's marks in the token's place.

use std::collections::VecDeque;

use fastrand::Rng;
use meander_schema::Rational;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::ledger::float;
use super::rules;
use super::token::Token;
use crate::explain::tuning::{RUNS_SIMULATED, SAMPLE_SEED};

/// A sample run stops after this many rounds.
const ROUNDS_PER_RUN: usize = 60;
/// A sample run stops once it has more tokens.
const MOST_TOKENS: usize = 10_000;

/// Outcomes, each with the probability of itself and all before it.
pub struct Lottery<T>(Vec<(f64, T)>);

impl<T> Lottery<T> {
    /// There is at least one outcome.
    pub fn of<'a>(outcomes: impl Iterator<Item = (&'a Rational, T)>) -> Lottery<T> {
        let totals = outcomes.scan(0.0, |total, (probability, outcome)| {
            *total += float(probability);
            Some((*total, outcome))
        });
        Lottery(totals.collect())
    }

    pub fn draw(&self, random: &mut Rng) -> &T {
        let lot = random.f64();
        let index = self.0.partition_point(|(total, _)| *total < lot);
        &self.0[index.min(self.0.len() - 1)].1
    }
}

/// The marks of a tree's leaves.
fn leaves(tree: &Kind) -> Lottery<&[Mark]> {
    let leaves = tree.nodes.iter().filter(|node| node.step.is_none());
    Lottery::of(leaves.map(|leaf| (&leaf.probability, &leaf.marks[..])))
}

pub struct Sampler<'a> {
    certificate: &'a Disproof,
    kinds: Vec<Lottery<&'a [Mark]>>,
    random: Rng,
}

impl<'a> Sampler<'a> {
    pub fn new(certificate: &'a Disproof) -> Sampler<'a> {
        Sampler {
            certificate,
            kinds: certificate.kinds.iter().map(leaves).collect(),
            random: Rng::with_seed(SAMPLE_SEED),
        }
    }

    /// Whether there was a token to play it on.
    fn round(&mut self, tokens: &mut VecDeque<Token>) -> bool {
        let (certificate, rule) = (self.certificate, rules::of(self.certificate));
        let Some(token) = tokens.pop_front() else {
            return false;
        };
        let marks = self.kinds[token.kind].draw(&mut self.random).iter();
        let next = marks.map(|mark| rule.next_token(certificate, &token, mark));
        tokens.extend(next.filter(|next| rule.value(certificate, next) > 0.0));
        true
    }

    /// The walk's value before each round.
    pub fn run(&mut self) -> Vec<f64> {
        let (certificate, rule) = (self.certificate, rules::of(self.certificate));
        let value = |token: &Token| rule.value(certificate, token);
        let mut tokens: VecDeque<Token> = VecDeque::from([rule.first_token(certificate)]);
        let mut values: Vec<f64> = Vec::new();
        while values.len() <= ROUNDS_PER_RUN && tokens.len() <= MOST_TOKENS {
            values.push(tokens.iter().map(value).sum::<f64>().min(f64::MAX));
            if !self.round(&mut tokens) {
                break;
            }
        }
        values
    }

    /// For each number of rounds, the share of the runs from the entry tree that have no token left.
    pub fn shares_ended(&mut self, entry: &Kind) -> Vec<f64> {
        let (first, mut ended) = (leaves(entry), vec![0_usize; ROUNDS_PER_RUN + 1]);
        for _ in 0..RUNS_SIMULATED {
            // A round uses up one token at most, so any more than this would be left anyway.
            let marks = first.draw(&mut self.random).iter().take(ROUNDS_PER_RUN + 1);
            let mut tokens: VecDeque<Token> = marks.map(Token::entering).collect();
            let mut rounds = 0;
            while rounds + tokens.len() <= ROUNDS_PER_RUN && self.round(&mut tokens) {
                rounds += 1;
            }
            if tokens.is_empty() {
                ended[rounds..].iter_mut().for_each(|count| *count += 1);
            }
        }
        let share = |count: usize| count as f64 / RUNS_SIMULATED as f64;
        ended.into_iter().map(share).collect()
    }
}
