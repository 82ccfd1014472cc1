//! Normal arguments: drift, on tokens whose arguments are normal forms. It is told as drift is, but
//! starts from the one token that the certificate names.

use meander_schema::certificate::rules::Drift;
use meander_schema::certificate::rules::NormalArguments;
use meander_schema::certificate::{Certificate, Kind, Mark, Nesting};

use super::telling::Telling;
use crate::explain::ledger::Ledger;
use crate::explain::start::Start;
use crate::explain::token::Token;

const DRIFT: Drift = Drift {
    nesting: Nesting::None,
};

impl Telling for NormalArguments {
    fn start(&self, certificate: &Certificate) -> Start {
        // An instance might not have normal arguments.
        Start::open(&certificate.kinds[0], self.start as usize)
    }

    fn meaning(&self, certificate: &Certificate, kind: usize) -> String {
        DRIFT.meaning(certificate, kind)
    }

    fn mark_note(&self, certificate: &Certificate, mark: &Mark) -> Option<String> {
        DRIFT.mark_note(certificate, mark)
    }

    fn derivations(&self, certificate: &Certificate, own: &Kind, mark: &Mark) -> Vec<String> {
        DRIFT.derivations(certificate, own, mark)
    }

    fn ledgers(&self, certificate: &Certificate, kind: usize) -> Vec<Ledger> {
        DRIFT.ledgers(certificate, kind)
    }

    fn walk(&self, _: &Certificate) -> &'static str {
        "The walk is the total of the tokens' weights and counters."
    }

    fn conclusion(&self, certificate: &Certificate, sums: &[Vec<Ledger>]) -> &'static str {
        DRIFT.conclusion(certificate, sums)
    }

    fn quantity(&self) -> &'static str {
        DRIFT.quantity()
    }

    fn first_token(&self, certificate: &Certificate) -> Token {
        DRIFT.first_token(certificate)
    }

    fn value(&self, certificate: &Certificate, token: &Token) -> f64 {
        DRIFT.value(certificate, token)
    }

    fn next_token(&self, certificate: &Certificate, token: &Token, mark: &Mark) -> Token {
        DRIFT.next_token(certificate, token, mark)
    }

    fn sum(&self, certificate: &Certificate) -> String {
        DRIFT.sum(certificate)
    }

    fn cause(&self, certificate: &Certificate) -> String {
        DRIFT.cause(certificate)
    }

    fn sure_return(&self, certificate: &Certificate) -> Option<String> {
        DRIFT.sure_return(certificate)
    }
}
