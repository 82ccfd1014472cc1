//! Growth: individuals may die out soon, but their counters multiply at least as fast. Evaluating a
//! counter takes steps in proportion to it.

use itertools::Itertools;
use meander_schema::certificate::rules::Growth;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::telling::Telling;
use crate::explain::disproof::derivations::Derived;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::{Ledger, amount};
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::Start;

impl Telling for Growth {
    fn start(&self, certificate: &Disproof) -> Start {
        Start::ground(certificate, &certificate.kinds[0], 1)
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        phrases::weighed_instances(&certificate.kinds[kind])
    }

    fn derivations(&self, certificate: &Disproof, own: &Kind, mark: &Mark) -> Vec<String> {
        let target = &certificate.kinds[mark.target];
        let base = &target.nodes[0].term;
        target.pumps.first().map_or(Vec::new(), |pump| {
            Derived { mark, base, pump }.pumping(own, mark.counter.amount())
        })
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let kinds = &certificate.kinds;
        let own = &kinds[kind];
        let subject = "The expected total of factor times weight, against the root's weight";
        let worth = |mark: &Mark| &kinds[mark.target].weight * amount(mark);
        vec![Ledger::multiplying(subject, own, worth)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the weighted total of the counters. A mark's derivations multiply its counter, at a cost in proportion to it."
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "The expected weighted total of the counters never falls, and every few generations of individuals cost a fixed share of it in steps. So the expected number of steps is infinite."
    }

    fn quantity(&self) -> &'static str {
        "weighted counters"
    }

    fn first_individual(&self, _: &Disproof) -> Individual {
        Individual::new(0, 1.0)
    }

    fn value(&self, certificate: &Disproof, individual: &Individual) -> f64 {
        individual.weight(certificate) * individual.counts[0]
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let roots = phrases::roots(&certificate.kinds);
        let counter = certificate.kinds[0]
            .pumps
            .iter()
            .map(phrases::nesting)
            .join(" and ");
        format!(
            "{roots} may stop soon, but each round multiplies {counter} and with it the work, which makes up for the runs that stop"
        )
    }
}
