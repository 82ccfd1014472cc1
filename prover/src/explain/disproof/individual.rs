//! An *individual* of the branching process is a subterm on which a type's tree can be replayed. A
//! sample run forgets the term, and keeps only the type and a few numbers.

use meander_schema::certificate::{Counter, Disproof, Mark};

use crate::explain::numbers::float;

pub struct Individual {
    pub kind: usize,
    /// Its counters, or whatever else the proof rule counts.
    pub counts: Vec<f64>,
}

/// How a mark moves each of two counters.
pub fn shifts(mark: &Mark) -> [i32; 2] {
    match mark.counter {
        Counter::CarriedPair(shifts) => shifts,
        ref counter => [counter.amount(); 2],
    }
}

impl Individual {
    pub fn new(kind: usize, count: f64) -> Individual {
        Individual {
            kind,
            counts: vec![count],
        }
    }

    /// The individual of a mark in the entry tree.
    pub fn entering(mark: &Mark) -> Individual {
        Individual::new(mark.target, mark.counter.amount().into())
    }

    /// The weight of its type.
    pub fn weight(&self, certificate: &Disproof) -> f64 {
        float(&certificate.kinds[self.kind].weight)
    }

    /// The individual of a mark that sets, scales or shifts the counters.
    pub fn moved_by(&self, mark: &Mark) -> Individual {
        let counts: Vec<f64> = match mark.counter {
            Counter::Fixed(counter) => vec![counter.into()],
            Counter::Scaled(factor) => vec![self.counts[0] * f64::from(factor)],
            Counter::Carried(_) | Counter::CarriedPair(_) | Counter::Closed(_) => {
                let moves = self.counts.iter().zip(shifts(mark));
                moves
                    .map(|(count, shift)| count + f64::from(shift))
                    .collect()
            }
        };
        Individual {
            kind: mark.target,
            counts,
        }
    }

    /// For rules whose rounds subtract the weight from the counter: the counter, or 0 if it is too
    /// low for a round.
    pub fn stock(&self, certificate: &Disproof) -> f64 {
        match self.counts[0] < self.weight(certificate) {
            true => 0.0,
            false => self.counts[0],
        }
    }

    /// For the same rules: the child whose counter has lost the weight and gained the mark's
    /// amount.
    pub fn restocked_by(&self, certificate: &Disproof, mark: &Mark) -> Individual {
        let left = self.counts[0] - self.weight(certificate);
        Individual::new(mark.target, left + f64::from(mark.counter.amount()))
    }
}
