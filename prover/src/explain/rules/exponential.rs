//! Exponential values: *generating* kinds raise a counter n, and *paying* kinds take about `λⁿ` steps
//! to use it up. That makes up for how rare a large n is.

use meander_schema::Rational;
use meander_schema::certificate::rules::Exponential;
use meander_schema::certificate::{Disproof, Kind, Mark};
use num_traits::Zero;

use super::telling::Telling;
use crate::explain::ledger::{Ledger, float};
use crate::explain::numbers::operand;
use crate::explain::phrases;
use crate::explain::start::{Start, widest_shift};
use crate::explain::story::Block;
use crate::explain::token::Token;

fn first_generating(rule: &Exponential) -> usize {
    rule.pays.iter().position(|pays| !pays).unwrap_or(0)
}

impl Telling for Exponential {
    fn start(&self, certificate: &Disproof) -> Start {
        let kind = &certificate.kinds[first_generating(self)];
        Start::ground(certificate, kind, widest_shift(certificate))
    }

    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![phrases::entered()]
    }

    fn meaning(&self, certificate: &Disproof, kind: usize) -> String {
        let role = if self.pays[kind] { "pays" } else { "generates" };
        let kind = &certificate.kinds[kind];
        let (instances, weight) = (phrases::instances(kind), &kind.weight);
        format!("{instances} This kind {role}, and weighs {weight}.")
    }

    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    fn derivations(&self, _: &Disproof, _: &Kind, _: &Mark) -> Vec<String> {
        Vec::new()
    }

    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger> {
        let (kinds, own) = (&certificate.kinds, &certificate.kinds[kind]);
        let Exponential { base, pays } = self;
        let subject = format!(
            "A mark with counter n+k is worth its kind's weight times {}ᵏ. The expected worth of the marks of the same role, against the root's weight",
            operand(base)
        );
        let worth = |mark: &Mark| match pays[mark.target] == pays[kind] {
            true => &kinds[mark.target].weight * base.pow(mark.counter.amount()),
            false => Rational::zero(),
        };
        vec![Ledger::multiplying(&subject, own, &own.weight, worth)]
    }

    fn walk(&self, _: &Disproof) -> &'static str {
        "A token is worth its weight times the base to the power of its counter, and the walk is the total of that among the kinds of one role."
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "A paying token takes a number of steps in proportion to its worth. The generating tokens keep their expected worth and hand a share of it to paying ones again and again, so the expected number of steps is infinite."
    }

    fn quantity(&self) -> &'static str {
        "worth of the generating tokens"
    }

    fn first_token(&self, _: &Disproof) -> Token {
        Token::new(first_generating(self), 0.0)
    }

    fn value(&self, certificate: &Disproof, token: &Token) -> f64 {
        match self.pays[token.kind] {
            true => 0.0,
            false => token.weight(certificate) * float(&self.base).powf(token.counts[0]),
        }
    }

    fn next_token(&self, _: &Disproof, token: &Token, mark: &Mark) -> Token {
        token.moved_by(mark)
    }

    fn sum(&self, certificate: &Disproof) -> String {
        phrases::first_sum(certificate)
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let (root, base) = (
            &certificate.kinds[first_generating(self)].nodes[0].term,
            operand(&self.base),
        );
        format!(
            "{root} builds a counter n that takes about {base}ⁿ steps to use up, which makes up for how rare a large n is"
        )
    }

    fn sure_return(&self, _: &Disproof) -> Option<String> {
        None
    }
}
