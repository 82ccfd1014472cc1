//! Sample runs of a proof's walk. A round takes the oldest token, draws a leaf of its kind's tree,
//! and puts that leaf's marks in the token's place.

use std::collections::VecDeque;

use fastrand::Rng;
use meander_schema::certificate::{Disproof, Kind, Node};

use super::ledger::float;
use super::rules;
use super::token::Token;
use crate::config::explain::{MOST_TOKENS, ROUNDS_PER_RUN};

fn draw_leaf<'a>(kind: &'a Kind, random: &mut Rng) -> Option<&'a Node> {
    let mut left = random.f64();
    let mut leaves = kind.nodes.iter().filter(|node| node.step.is_none());
    let drawn = leaves.clone().find(|leaf| {
        left -= float(&leaf.probability);
        left <= 0.0
    });
    drawn.or_else(|| leaves.next_back())
}

/// The walk's value before each round.
pub fn run(certificate: &Disproof, random: &mut Rng) -> Vec<f64> {
    let rule = rules::of(certificate);
    let value = |token: &Token| rule.value(certificate, token);
    let mut tokens: VecDeque<Token> = VecDeque::from([rule.first_token(certificate)]);
    let mut values: Vec<f64> = Vec::new();
    while values.len() <= ROUNDS_PER_RUN && tokens.len() <= MOST_TOKENS {
        values.push(tokens.iter().map(value).sum::<f64>().min(f64::MAX));
        let Some(token) = tokens.pop_front() else {
            break;
        };
        let leaf = draw_leaf(&certificate.kinds[token.kind], random);
        let marks = leaf.into_iter().flat_map(|leaf| &leaf.marks);
        let next = marks.map(|mark| rule.next_token(certificate, &token, mark));
        tokens.extend(next.filter(|next| value(next) > 0.0));
    }
    values
}
