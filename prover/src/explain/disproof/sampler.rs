//! Sample runs of a proof's walk. A round takes the oldest individual, draws a leaf of its type's
//! tree, and puts that leaf's marks in the individual's place.

use std::collections::VecDeque;

use fastrand::Rng;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::individual::Individual;
use super::ledger::leaves;
use super::rules;
use crate::explain::random::{Lottery, RUNS_SIMULATED, SEED};

/// A sample run stops after this many rounds.
const ROUNDS_PER_RUN: usize = 60;
/// A sample run stops once it has more individuals.
const MOST_INDIVIDUALS: usize = 10_000;

/// The marks of a tree's leaves.
fn offspring(tree: &Kind) -> Lottery<&[Mark]> {
    Lottery::of(leaves(tree).map(|leaf| (&leaf.probability, &leaf.marks[..])))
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
            kinds: certificate.kinds.iter().map(offspring).collect(),
            random: Rng::with_seed(SEED),
        }
    }

    /// Plays one round. Returns `false` if no individual is left.
    fn round(&mut self, individuals: &mut VecDeque<Individual>) -> bool {
        let certificate = self.certificate;
        let rule = rules::of(certificate);
        let Some(individual) = individuals.pop_front() else {
            return false;
        };
        let marks = self.kinds[individual.kind].draw(&mut self.random).iter();
        let next = marks.map(|mark| rule.next_individual(certificate, &individual, mark));
        individuals.extend(next.filter(|next| rule.value(certificate, next) > 0.0));
        true
    }

    /// The walk's value before each round.
    pub fn run(&mut self) -> Vec<f64> {
        let certificate = self.certificate;
        let rule = rules::of(certificate);
        let value = |individual: &Individual| rule.value(certificate, individual);
        let mut individuals: VecDeque<Individual> =
            VecDeque::from([rule.first_individual(certificate)]);
        let mut values: Vec<f64> = Vec::new();
        while values.len() <= ROUNDS_PER_RUN && individuals.len() <= MOST_INDIVIDUALS {
            values.push(individuals.iter().map(value).sum::<f64>().min(f64::MAX));
            if !self.round(&mut individuals) {
                break;
            }
        }
        values
    }

    /// For each number of rounds, the share of the runs from the entry tree that have no individual
    /// left.
    pub fn shares_ended(&mut self, entry: &Kind) -> Vec<f64> {
        let first = offspring(entry);
        let mut ended: Vec<usize> = vec![0; ROUNDS_PER_RUN + 1];
        for _ in 0..RUNS_SIMULATED {
            // A round uses up one individual at most, so any more than this would be left anyway.
            let marks = first.draw(&mut self.random).iter().take(ROUNDS_PER_RUN + 1);
            let mut individuals: VecDeque<Individual> = marks.map(Individual::entering).collect();
            let mut rounds = 0;
            while rounds + individuals.len() <= ROUNDS_PER_RUN && self.round(&mut individuals) {
                rounds += 1;
            }
            if individuals.is_empty() {
                ended[rounds..].iter_mut().for_each(|count| *count += 1);
            }
        }
        let share = |count: usize| count as f64 / RUNS_SIMULATED as f64;
        ended.into_iter().map(share).collect()
    }
}
