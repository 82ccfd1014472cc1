//! A *token* is a subterm on which a kind's tree can be replayed. A sample run forgets the term,
//! and keeps only the kind and a few numbers.

use meander_schema::certificate::{Counter, Disproof, Mark};

use super::ledger::float;

pub struct Token {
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

impl Token {
    pub fn new(kind: usize, count: f64) -> Token {
        Token {
            kind,
            counts: vec![count],
        }
    }

    /// The token of a mark in the entry tree.
    pub fn entering(mark: &Mark) -> Token {
        Token::new(mark.target, mark.counter.amount().into())
    }

    /// The weight of its kind.
    pub fn weight(&self, certificate: &Disproof) -> f64 {
        float(&certificate.kinds[self.kind].weight)
    }

    /// The token of a mark that sets, scales or shifts the counters.
    pub fn moved_by(&self, mark: &Mark) -> Token {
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
        Token {
            kind: mark.target,
            counts,
        }
    }

    /// Where a round takes the kind's weight off the counter: the counter, or 0 if it is too low.
    pub fn stock(&self, certificate: &Disproof) -> f64 {
        match self.counts[0] < self.weight(certificate) {
            true => 0.0,
            false => self.counts[0],
        }
    }

    /// The token of a mark that puts its amount in the place of what the round took.
    pub fn restocked_by(&self, certificate: &Disproof, mark: &Mark) -> Token {
        let left = self.counts[0] - self.weight(certificate);
        Token::new(mark.target, left + f64::from(mark.counter.amount()))
    }
}
