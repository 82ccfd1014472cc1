//! Seeded random choices, for the sample runs in figures. They are no part of a proof.

use fastrand::Rng;
use meander_schema::Rational;

use super::numbers::float;

/// It makes a certificate's page the same every time.
pub const SEED: u64 = 1;
/// This many runs are simulated beside a bound.
pub const RUNS_SIMULATED: usize = 20_000;

/// Outcomes with their cumulative probabilities.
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
