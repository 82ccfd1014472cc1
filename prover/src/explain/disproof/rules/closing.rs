//! Closing: a round takes one pump off the near end of a counter, and derivations add some at its
//! far end, where the closing substitution stands.

use meander_schema::Substituted;
use meander_schema::certificate::rules::Closing;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::telling::Telling;
use crate::explain::disproof::derivations::Derived;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::{Ledger, amount};
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::{Start, grounded};
use crate::trs::replay::substitute;

impl Telling for Closing {
    fn start(&self, certificate: &Disproof) -> Start {
        let closed = substitute(&certificate.kinds[0].nodes[0].term, &self.closing);
        Start::at(grounded(&closed, certificate).to_string())
    }

    fn entry_note(&self, _: &Disproof, mark: &Mark) -> Option<String> {
        // The mark counts from the root, which has one pump already.
        Some(format!("counter {}", i64::from(mark.counter.amount()) + 1))
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        let pump = phrases::pumps(&certificate.kinds[kind], " and ");
        let base = &self.base;
        let closing = Substituted(&self.closing);
        format!(
            "An individual with counter n is {base}σⁿτ, where the pump σ is {pump} and the closing τ is {closing}."
        )
    }

    fn derivations(&self, certificate: &Disproof, own: &Kind, mark: &Mark) -> Vec<String> {
        let Some(pump) = certificate.kinds[mark.target].pumps.first() else {
            return Vec::new();
        };
        let base = &self.base;
        let derived = Derived { mark, base, pump };
        [derived.pumping(own, 1), derived.closing(&self.closing)].concat()
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let own = &certificate.kinds[kind];
        let subject = "The expected count, against the 1 that a round takes";
        vec![Ledger::adding(subject, own, amount)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the counter. A round takes 1 off it, and the mark's derivations add their count at its far end."
    }

    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
        phrases::drift_conclusion(certificate, sums)
    }

    fn quantity(&self) -> &'static str {
        "counter"
    }

    fn first_individual(&self, _: &Disproof) -> Individual {
        Individual::new(0, 1.0)
    }

    fn value(&self, certificate: &Disproof, individual: &Individual) -> f64 {
        individual.stock(certificate)
    }

    fn next_individual(
        &self,
        certificate: &Disproof,
        individual: &Individual,
        mark: &Mark,
    ) -> Individual {
        individual.restocked_by(certificate, mark)
    }

    fn cause(&self, certificate: &Disproof) -> String {
        phrases::drift_cause(certificate)
    }

    fn sure_return(&self, certificate: &Disproof) -> Option<String> {
        let roots = phrases::roots(&certificate.kinds);
        phrases::marks_every_leaf(certificate, 1)
            .then(|| format!("{roots} leads to such a call again, on data that is no smaller"))
    }
}
