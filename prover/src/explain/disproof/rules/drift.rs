//! Drift: an individual is worth its type's weight plus its counter, and a round does not lower the
//! expected total.

use meander_schema::Rational;
use meander_schema::certificate::rules::Drift;
use meander_schema::certificate::{Disproof, Kind, Mark, Nesting, ProofRule};
use num_traits::{One, Signed, ToPrimitive};

use super::telling::Telling;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::{Ledger, amount};
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::Start;
use crate::explain::numbers::float;

/// The first counter at which an individual of the type has a positive value.
fn first_counter(kind: &Kind) -> usize {
    let out_of_range = match kind.weight.is_positive() {
        true => 0,
        false => usize::MAX,
    };
    (Rational::one() - kind.weight.ceil())
        .to_usize()
        .unwrap_or(out_of_range)
}

impl Telling for Drift {
    fn start(&self, certificate: &Disproof) -> Start {
        if let ProofRule::NormalArguments(rule) = &certificate.proof_rule {
            // An instance might not have normal arguments.
            return Start::open(&certificate.kinds[0], rule.start as usize);
        }
        let heaviest = certificate
            .kinds
            .iter()
            .min_by_key(|kind| first_counter(kind));
        let kind = heaviest.expect("a proof has a kind");
        Start::ground(certificate, kind, first_counter(kind))
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        phrases::weighed_instances(&certificate.kinds[kind])
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let kinds = &certificate.kinds;
        let own = &kinds[kind];
        let plus = match kinds.iter().all(|kind| kind.pumps.is_empty()) {
            true => "",
            false => " plus what its counter gains",
        };
        let subject = format!(
            "A mark is worth its type's weight{plus}. The expected worth of a leaf, against the root's weight"
        );
        let worth = |mark: &Mark| &kinds[mark.target].weight + amount(mark);
        vec![Ledger::adding(&subject, own, worth)]
    }

    fn walk(&self, certificate: &Disproof) -> &'static str {
        let counts_one = |kind: &Kind| kind.pumps.is_empty() && kind.weight.is_one();
        match self.nesting {
            Nesting::None if certificate.kinds.iter().all(counts_one) => {
                "The walk is the number of individuals."
            }
            Nesting::None => "The walk is the total of the individuals' weights and counters.",
            Nesting::InnerFirst => {
                "The walk is the total of the individuals' weights and counters. Inner individuals go first, which leaves the outer ones intact."
            }
            Nesting::OuterFirst => {
                "The walk is the total of the individuals' weights. Outer individuals go first: no variable gets rarer, so the inner ones survive."
            }
        }
    }

    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
        phrases::drift_conclusion(certificate, sums)
    }

    fn quantity(&self) -> &'static str {
        "total value"
    }

    fn first_individual(&self, certificate: &Disproof) -> Individual {
        let weight = float(&certificate.kinds[0].weight);
        Individual::new(0, (1.0 - weight.ceil()).max(0.0))
    }

    fn value(&self, certificate: &Disproof, individual: &Individual) -> f64 {
        individual.weight(certificate) + individual.counts[0]
    }

    fn cause(&self, certificate: &Disproof) -> String {
        phrases::drift_cause(certificate)
    }

    fn sure_return(&self, certificate: &Disproof) -> Option<String> {
        let roots = phrases::roots(&certificate.kinds);
        phrases::marks_every_leaf(certificate, 0).then(|| match certificate.kinds.len() {
            1 => format!("{roots} leads to a term with an instance of {roots} in it again"),
            _ => format!("each of {roots} leads to one of them again"),
        })
    }
}
