//! Two counters: a single individual carries both, and the run goes on until one is used up. So the
//! walk is in a quarter of the plane.

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::rules::TwoCounters;
use meander_schema::certificate::{Disproof, Kind, Mark};
use num_traits::{Signed, Zero};

use super::telling::Telling;
use crate::explain::disproof::fate::Fate;
use crate::explain::disproof::individual::{Individual, shifts};
use crate::explain::disproof::ledger::Ledger;
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::{Start, widest_shift};
use crate::explain::numbers::integer;
use crate::explain::story::{Block, prose};

/// A sample run on two counters starts with both at this value.
const SAMPLE_COUNTER: f64 = 2.0;

impl Telling for TwoCounters {
    fn start(&self, certificate: &Disproof) -> Start {
        let rises = self.moments[..2].iter().any(Signed::is_positive);
        Start {
            remark: rises.then(|| "If need be, both counters start higher still.".to_owned()),
            ..Start::ground(
                certificate,
                &certificate.kinds[0],
                widest_shift(certificate) + 1,
            )
        }
    }

    fn entry_note(&self, _: &Disproof, mark: &Mark) -> Option<String> {
        Some(format!("both counters {}", mark.counter.amount()))
    }

    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![
            prose(
                "Each counter is raised by some leaf that lowers neither, so from any individual both may get as high as this needs.",
            ),
            phrases::entered(),
        ]
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        phrases::instances(&certificate.kinds[kind])
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let own = &certificate.kinds[kind];
        let zero = Rational::zero();
        let counter = |index: usize, name: &str| {
            let subject = format!("The expected shift of the {name} counter");
            let shift = |mark: &Mark| integer(shifts(mark)[index]);
            Ledger::adding(&subject, own, shift)
                .comparing(&self.moments[index], &zero)
                .about(format!("{name} counter"))
        };
        let mut ledgers: Vec<Ledger> = vec![counter(0, "first"), counter(1, "second")];
        if self.moments[..2].iter().all(Zero::is_zero) {
            let subject = "The expected product of the shifts";
            let product = |mark: &Mark| integer(shifts(mark).iter().product());
            let ledger = Ledger::adding(subject, own, product).comparing(&self.moments[2], &zero);
            ledgers.push(ledger.beside_the_walk());
        }
        ledgers
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the pair of counters, and ends when one is used up."
    }

    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
        match Fate::of(certificate.claim) {
            Fate::NeverEnds => phrases::drift_conclusion(certificate, sums),
            Fate::InfiniteExpectation => {
                "Neither counter falls in expectation, and if both are level they do not work against each other. Such a walk takes infinitely long, in expectation, to leave the quarter of the plane."
            }
        }
    }

    fn quantity(&self) -> &'static str {
        "lower counter + 1"
    }

    fn first_individual(&self, _: &Disproof) -> Individual {
        Individual {
            kind: 0,
            counts: vec![SAMPLE_COUNTER; 2],
        }
    }

    fn value(&self, _: &Disproof, individual: &Individual) -> f64 {
        individual.counts[0].min(individual.counts[1]) + 1.0
    }

    fn sum(&self, _: &Disproof) -> String {
        let against_zero = |moment: &Rational| phrases::comparison(moment, &Rational::zero());
        self.moments[..2].iter().map(against_zero).join(" and ")
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let roots = phrases::roots(&certificate.kinds);
        let mut counters = certificate.kinds[0].pumps.iter().map(phrases::nesting);
        match self.moments[..2].iter().all(Signed::is_positive) {
            true => format!(
                "in {roots}, both {} rise on average",
                counters.join(" and ")
            ),
            false => format!(
                "in {roots}, neither {} falls on average",
                counters.join(" nor ")
            ),
        }
    }
}
