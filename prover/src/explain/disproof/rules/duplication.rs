//! Duplication: individuals may die out soon, but they copy a redex that sits in their variables at
//! least as fast. Each copy is a step that is still to be taken.

use meander_schema::certificate::rules::Duplication;
use meander_schema::certificate::{Balance, Disproof, Kind, Mark};
use meander_schema::{Name, Substitution, Term};

use super::telling::Telling;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::Ledger;
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::{Start, grounded};
use crate::explain::numbers::{float, integer};
use crate::explain::story::{Block, prose};
use crate::trs::replay::substitute;

/// How often `from` occurs in the image of `to` under the mark's substitution.
fn copies(mark: &Mark, to: &Name, from: &Name) -> usize {
    mark.substitution
        .get(to)
        .map_or(usize::from(to == from), |image| {
            image.variables().filter(|name| *name == from).count()
        })
}

/// The first type that has a variable with a weight.
fn first_weighed(rule: &Duplication) -> usize {
    let first = rule.weights.iter().position(|weighed| !weighed.is_empty());
    first.expect("some variable has a weight")
}

impl Telling for Duplication {
    fn start(&self, certificate: &Disproof) -> Start {
        let kind = first_weighed(self);
        let root = &certificate.kinds[kind].nodes[0];
        let step = root.step.as_ref().expect("a tree has a step");
        let redex = &certificate.rules[step.rule].lhs;
        let planted: Substitution = self.weights[kind]
            .keys()
            .map(|name| (name.clone(), redex.clone()))
            .collect();
        let copied = grounded(redex, certificate);
        Start {
            term: grounded(&substitute(&root.term, &planted), certificate).to_string(),
            remark: Some(format!(
                "The redex {copied} in it is the one that gets copied."
            )),
        }
    }

    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![
            prose(
                "Each mark on the way into the loop has a redex at a variable with a weight. That is the one that gets copied.",
            ),
            phrases::entered(),
        ]
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        phrases::instances(&certificate.kinds[kind])
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let of_variable = |(from, balance): (&Name, &Balance)| {
            let variable = Term::var(from.clone());
            let worth = |mark: &Mark| {
                let weighed = self.weights[mark.target].iter();
                weighed
                    .map(|(to, other)| &other.weight * integer(copies(mark, to, from) as i32))
                    .sum()
            };
            let subject = format!(
                "The expected weighted copies of {variable} inside marks, against its own weight"
            );
            Ledger::multiplying(&subject, &certificate.kinds[kind], worth)
                .comparing(&balance.sum, &balance.weight)
                .about(format!("copies of {variable}"))
        };
        self.weights[kind].iter().map(of_variable).collect()
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the weighted number of copies of a redex inside the individuals. A round multiplies it."
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "The expected weighted number of copies never falls, and a fixed share of them keeps leaving the individuals. Each of those takes a step, so the expected number of steps is infinite."
    }

    fn quantity(&self) -> &'static str {
        "weighted copies"
    }

    fn first_individual(&self, _: &Disproof) -> Individual {
        let kind = first_weighed(self);
        Individual {
            kind,
            counts: vec![1.0; self.weights[kind].len()],
        }
    }

    fn value(&self, _: &Disproof, individual: &Individual) -> f64 {
        let held = self.weights[individual.kind]
            .values()
            .zip(&individual.counts);
        held.map(|(balance, count)| float(&balance.weight) * count)
            .sum()
    }

    fn next_individual(&self, _: &Disproof, individual: &Individual, mark: &Mark) -> Individual {
        let count_at = |to: &Name| {
            let held = self.weights[individual.kind].keys().zip(&individual.counts);
            held.map(|(from, count)| copies(mark, to, from) as f64 * count)
                .sum()
        };
        Individual {
            kind: mark.target,
            counts: self.weights[mark.target].keys().map(count_at).collect(),
        }
    }

    fn sum(&self, _: &Disproof) -> String {
        let first = self.weights.iter().flatten().next();
        let (variable, Balance { weight, sum }) = first.expect("some variable has a weight");
        let comparison = phrases::comparison(sum, weight);
        let variable = Term::var(variable.clone());
        format!("{comparison}, in copies of {variable}")
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let roots = phrases::roots(&certificate.kinds);
        let (copies, stops) = match certificate.kinds.len() {
            1 => ("copies", "it stops"),
            _ => ("copy", "they stop"),
        };
        format!(
            "{roots} may stop soon, but on average {copies} an unevaluated argument at least as fast as {stops}"
        )
    }
}
