//! Growth: tokens may die out soon, but their counters multiply at least as fast. Evaluating a
//! counter takes steps in proportion to it.

use itertools::Itertools;
use meander_schema::certificate::rules::Growth;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::telling::Telling;
use crate::explain::derivations::Derived;
use crate::explain::ledger::{Ledger, amount};
use crate::explain::phrases;
use crate::explain::start::Start;
use crate::explain::story::Block;
use crate::explain::token::Token;

impl Telling for Growth {
    fn start(&self, certificate: &Disproof) -> Start {
        Start::ground(certificate, &certificate.kinds[0], 1)
    }

    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![phrases::entered()]
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        phrases::weighed_instances(&certificate.kinds[kind])
    }

    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    fn derivations(&self, certificate: &Disproof, own: &Kind, mark: &Mark) -> Vec<String> {
        let target = &certificate.kinds[mark.target];
        let base = &target.nodes[0].term;
        target.pumps.first().map_or(Vec::new(), |pump| {
            Derived { mark, base, pump }.pumping(own, mark.counter.amount())
        })
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let (kinds, own) = (&certificate.kinds, &certificate.kinds[kind]);
        let subject = "The expected total of factor times weight, against the root's weight";
        let worth = |mark: &Mark| &kinds[mark.target].weight * amount(mark);
        vec![Ledger::multiplying(subject, own, &own.weight, worth)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the weighted total of the counters. A mark's derivations multiply its counter, at a cost in proportion to it."
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "The expected weighted total of the counters never falls, and every few generations of tokens cost a fixed share of it in steps. So the expected number of steps is infinite."
    }

    fn quantity(&self) -> &'static str {
        "weighted counters"
    }

    fn first_token(&self, _: &Disproof) -> Token {
        Token::new(0, 1.0)
    }

    fn value(&self, certificate: &Disproof, token: &Token) -> f64 {
        token.weight(certificate) * token.counts[0]
    }

    fn next_token(&self, _: &Disproof, token: &Token, mark: &Mark) -> Token {
        token.moved_by(mark)
    }

    fn sum(&self, certificate: &Disproof) -> String {
        phrases::first_sum(certificate)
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

    fn sure_return(&self, _: &Disproof) -> Option<String> {
        None
    }
}
