//! Context pumping: the term is a tower of copies of one context. A round replaces as many of them
//! as the root has by as many as the leaf's mark has.

use meander_schema::certificate::rules::ContextPumping;
use meander_schema::certificate::{Disproof, Kind, Mark};

use super::telling::Telling;
use crate::explain::ledger::{Ledger, amount, float};
use crate::explain::phrases;
use crate::explain::start::Start;
use crate::explain::story::Block;
use crate::explain::token::Token;

impl Telling for ContextPumping {
    fn start(&self, certificate: &Disproof) -> Start {
        Start::at(format!("{:#}", certificate.kinds[0].nodes[0].term))
    }

    fn entry_note(&self, _: &Disproof, _: &Mark) -> Option<String> {
        Some(format!("height {}", self.height))
    }

    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![phrases::entered()]
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        let root = &certificate.kinds[kind].nodes[0].term;
        let ContextPumping { height, base, .. } = self;
        format!("The root {root} is a tower of height {height} on {base}.")
    }

    fn mark_note(&self, _: &Disproof, mark: &Mark) -> Option<String> {
        Some(format!("height {}", mark.counter.amount()))
    }

    fn derivations(&self, _: &Disproof, _: &Kind, _: &Mark) -> Vec<String> {
        Vec::new()
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let own = &certificate.kinds[kind];
        let subject = "The expected height, against that of the root";
        vec![Ledger::adding(subject, own, &own.weight, amount)]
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

    fn first_token(&self, certificate: &Disproof) -> Token {
        Token::new(0, float(&certificate.kinds[0].weight))
    }

    fn value(&self, certificate: &Disproof, token: &Token) -> f64 {
        token.stock(certificate)
    }

    fn next_token(&self, certificate: &Disproof, token: &Token, mark: &Mark) -> Token {
        token.restocked_by(certificate, mark)
    }

    fn sum(&self, certificate: &Disproof) -> String {
        phrases::first_sum(certificate)
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let roots = phrases::roots(&certificate.kinds);
        let (base, trend) = (&self.base, phrases::trend(certificate));
        format!("from {roots}, the number of layers around {base} {trend}")
    }

    fn sure_return(&self, _: &Disproof) -> Option<String> {
        None
    }
}
