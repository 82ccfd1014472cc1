//! Exponential values: *generating* types raise a counter n, and *paying* types take about `λⁿ`
//! steps to use it up. That makes up for how rare a large n is.

use meander_schema::Rational;
use meander_schema::certificate::rules::Exponential;
use meander_schema::certificate::{Disproof, Mark};
use num_traits::Zero;

use super::telling::Telling;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::Ledger;
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::{Start, widest_shift};
use crate::explain::numbers::{float, operand};

fn first_generating(rule: &Exponential) -> usize {
    rule.pays.iter().position(|pays| !pays).unwrap_or(0)
}

impl Telling for Exponential {
    fn start(&self, certificate: &Disproof) -> Start {
        let kind = &certificate.kinds[first_generating(self)];
        Start::ground(certificate, kind, widest_shift(certificate))
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        let role = if self.pays[kind] { "pays" } else { "generates" };
        let kind = &certificate.kinds[kind];
        let instances = phrases::instances(kind);
        let weight = &kind.weight;
        format!("{instances} This type {role}, and weighs {weight}.")
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let kinds = &certificate.kinds;
        let own = &kinds[kind];
        let Exponential { base, pays } = self;
        let subject = format!(
            "A mark with counter n+k is worth its type's weight times {}ᵏ. The expected worth of the marks of the same role, against the root's weight",
            operand(base)
        );
        let worth = |mark: &Mark| match pays[mark.target] == pays[kind] {
            true => &kinds[mark.target].weight * base.pow(mark.counter.amount()),
            false => Rational::zero(),
        };
        vec![Ledger::multiplying(&subject, own, worth)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "An individual is worth its weight times the base to the power of its counter, and the walk is the total of that among the types of one role."
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "A paying individual takes a number of steps in proportion to its worth. The generating individuals keep their expected worth and hand a share of it to paying ones again and again, so the expected number of steps is infinite."
    }

    fn quantity(&self) -> &'static str {
        "worth of the generating individuals"
    }

    fn first_individual(&self, _: &Disproof) -> Individual {
        Individual::new(first_generating(self), 0.0)
    }

    fn value(&self, certificate: &Disproof, individual: &Individual) -> f64 {
        match self.pays[individual.kind] {
            true => 0.0,
            false => individual.weight(certificate) * float(&self.base).powf(individual.counts[0]),
        }
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let root = &certificate.kinds[first_generating(self)].nodes[0].term;
        let base = operand(&self.base);
        format!(
            "{root} builds a counter n that takes about {base}ⁿ steps to use up, which makes up for how rare a large n is"
        )
    }
}
