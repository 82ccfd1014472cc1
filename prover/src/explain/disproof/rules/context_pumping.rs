//! Context pumping: the term is a tower of copies of one context. A round replaces as many of them
//! as the root has by as many as the leaf's mark has.

use meander_schema::certificate::rules::ContextPumping;
use meander_schema::certificate::{Disproof, Mark};

use super::telling::Telling;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::{Ledger, amount};
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::Start;
use crate::explain::numbers::float;

impl Telling for ContextPumping {
    fn start(&self, certificate: &Disproof) -> Start {
        Start::at(format!("{:#}", certificate.kinds[0].nodes[0].term))
    }

    fn entry_note(&self, _: &Disproof, _: &Mark) -> Option<String> {
        Some(format!("height {}", self.height))
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        let root = &certificate.kinds[kind].nodes[0].term;
        let ContextPumping { height, base, .. } = self;
        format!("The root {root} is a tower of height {height} on {base}.")
    }

    fn mark_note(&self, _: &Disproof, mark: &Mark) -> Option<String> {
        Some(format!("height {}", mark.counter.amount()))
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let own = &certificate.kinds[kind];
        let subject = "The expected height, against that of the root";
        vec![Ledger::adding(subject, own, amount)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the height of the tower."
    }

    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
        phrases::drift_conclusion(certificate, sums)
    }

    fn quantity(&self) -> &'static str {
        "height"
    }

    fn first_individual(&self, certificate: &Disproof) -> Individual {
        Individual::new(0, float(&certificate.kinds[0].weight))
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
        let roots = phrases::roots(&certificate.kinds);
        let base = &self.base;
        let trend = phrases::trend(certificate);
        format!("from {roots}, the number of layers around {base} {trend}")
    }
}
