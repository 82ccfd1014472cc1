//! Normal arguments: drift, on tokens whose arguments are normal forms. It is told as drift is, but
//! starts from the one token that the certificate names.

use meander_schema::certificate::rules::Drift;
use meander_schema::certificate::rules::NormalArguments;
use meander_schema::certificate::{Disproof, Kind, Mark, Nesting};

use super::telling::Telling;
use crate::explain::ledger::Ledger;
use crate::explain::start::Start;
use crate::explain::story::Block;
use crate::explain::token::Token;

const DRIFT: Drift = Drift {
    nesting: Nesting::None,
};

impl Telling for NormalArguments {
    fn start(&self, certificate: &Disproof) -> Start {
        // An instance might not have normal arguments.
        Start::open(&certificate.kinds[0], self.start as usize)
    }

    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        DRIFT.entry_note(certificate, mark)
    }

    fn entered(&self, certificate: &Disproof, entry: &Kind) -> Vec<Block> {
        DRIFT.entered(certificate, entry)
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        DRIFT.meaning(certificate, kind)
    }

    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        DRIFT.mark_note(certificate, mark)
    }

    fn derivations(&self, certificate: &Disproof, own: &Kind, mark: &Mark) -> Vec<String> {
        DRIFT.derivations(certificate, own, mark)
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        DRIFT.ledgers(certificate, kind)
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "The walk is the total of the tokens' weights and counters."
    }

    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
        DRIFT.conclusion(certificate, sums)
    }

    fn quantity(&self) -> &'static str {
        DRIFT.quantity()
    }

    fn first_token(&self, certificate: &Disproof) -> Token {
        DRIFT.first_token(certificate)
    }

    fn value(&self, certificate: &Disproof, token: &Token) -> f64 {
        DRIFT.value(certificate, token)
    }

    fn next_token(&self, certificate: &Disproof, token: &Token, mark: &Mark) -> Token {
        DRIFT.next_token(certificate, token, mark)
    }

    fn sum(&self, certificate: &Disproof) -> String {
        DRIFT.sum(certificate)
    }

    fn cause(&self, certificate: &Disproof) -> String {
        DRIFT.cause(certificate)
    }

    fn sure_return(&self, certificate: &Disproof) -> Option<String> {
        DRIFT.sure_return(certificate)
    }
}
