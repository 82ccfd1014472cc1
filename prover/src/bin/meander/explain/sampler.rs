//! Sample runs of a proof's walk.

use std::collections::VecDeque;

use fastrand::Rng;
use meander_schema::certificate::{Certificate, Counter, Mark, Node, ProofRule, rules};

use super::ledger::{copies, float, shifts};

const ROUNDS_PER_RUN: usize = 60;
const MOST_TOKENS: usize = 10_000;

/// A token of a sample run. `counts` are its counters, or the copies at each weighted variable.
struct Token {
    kind: usize,
    counts: Vec<f64>,
}

/// Plays the proof's strategy on tokens alone.
pub struct Sampler<'a> {
    pub certificate: &'a Certificate,
    pub random: Rng,
}

impl<'a> Sampler<'a> {
    /// What the plot's vertical axis shows.
    pub fn quantity(&self) -> &'static str {
        match self.certificate.proof_rule {
            ProofRule::Drift(_) | ProofRule::NormalArguments(_) => "total value",
            ProofRule::TwoCounters(_) => "lower counter + 1",
            ProofRule::Closing(_) => "counter",
            ProofRule::ContextPumping(_) => "height",
            ProofRule::Duplication(_) => "weighted copies",
            ProofRule::Growth(rules::Growth) => "weighted counters",
            ProofRule::Exponential(_) => "worth of the generating tokens",
        }
    }

    fn first(&self) -> Token {
        let weight = float(&self.certificate.kinds[0].weight);
        match &self.certificate.proof_rule {
            ProofRule::Duplication(rules::Duplication { weights }) => {
                let kind = weights
                    .iter()
                    .position(|weighed| !weighed.is_empty())
                    .unwrap_or(0);
                Token {
                    kind,
                    counts: vec![1.0; weights[kind].len()],
                }
            }
            ProofRule::Exponential(rules::Exponential { pays, .. }) => Token {
                kind: pays.iter().position(|pays| !pays).unwrap_or(0),
                counts: vec![0.0],
            },
            ProofRule::Growth(rules::Growth) | ProofRule::Closing(_) => Token {
                kind: 0,
                counts: vec![1.0],
            },
            ProofRule::ContextPumping(_) => Token {
                kind: 0,
                counts: vec![weight],
            },
            ProofRule::TwoCounters(_) => Token {
                kind: 0,
                counts: vec![2.0; 2],
            },
            ProofRule::Drift(_) | ProofRule::NormalArguments(_) => Token {
                kind: 0,
                counts: vec![(1.0 - weight.ceil()).max(0.0)],
            },
        }
    }

    /// Not positive for a token that is used up.
    fn value(&self, Token { kind, counts }: &Token) -> f64 {
        let weight = float(&self.certificate.kinds[*kind].weight);
        match &self.certificate.proof_rule {
            ProofRule::Drift(_) | ProofRule::NormalArguments(_) => weight + counts[0],
            ProofRule::TwoCounters(_) => counts[0].min(counts[1]) + 1.0,
            ProofRule::Closing(_) | ProofRule::ContextPumping(_) => {
                if counts[0] < weight {
                    0.0
                } else {
                    counts[0]
                }
            }
            ProofRule::Duplication(rules::Duplication { weights }) => weights[*kind]
                .values()
                .zip(counts)
                .map(|(balance, count)| float(&balance.weight) * count)
                .sum(),
            ProofRule::Growth(rules::Growth) => weight * counts[0],
            ProofRule::Exponential(rules::Exponential { base, pays }) => {
                if pays[*kind] {
                    0.0
                } else {
                    weight * float(base).powf(counts[0])
                }
            }
        }
    }

    fn after(&self, token: &Token, mark: &Mark) -> Token {
        let amount = f64::from(mark.counter.amount());
        let counts: Vec<f64> = match (&self.certificate.proof_rule, &mark.counter) {
            (ProofRule::Duplication(rules::Duplication { weights }), _) => {
                let held = || weights[token.kind].keys().zip(&token.counts);
                weights[mark.target]
                    .keys()
                    .map(|to| {
                        held()
                            .map(|(from, count)| copies(mark, to, from) as f64 * count)
                            .sum()
                    })
                    .collect()
            }
            (ProofRule::Closing(_) | ProofRule::ContextPumping(_), _) => {
                vec![token.counts[0] - float(&self.certificate.kinds[0].weight) + amount]
            }
            (_, Counter::Fixed(_)) => vec![amount],
            (_, Counter::Scaled(_)) => vec![token.counts[0] * amount],
            _ => token
                .counts
                .iter()
                .zip(shifts(mark))
                .map(|(count, shift)| count + f64::from(shift))
                .collect(),
        };
        Token {
            kind: mark.target,
            counts,
        }
    }

    fn leaf(&mut self, kind: usize) -> Option<&'a Node> {
        let mut left = self.random.f64();
        let mut leaves = self.certificate.kinds[kind]
            .nodes
            .iter()
            .filter(|node| node.step.is_none());
        leaves
            .clone()
            .find(|leaf| {
                left -= float(&leaf.probability);
                left <= 0.0
            })
            .or_else(|| leaves.next_back())
    }

    /// The walk's value before each round.
    pub fn run(&mut self) -> Vec<f64> {
        let mut tokens: VecDeque<Token> = VecDeque::from([self.first()]);
        let mut values: Vec<f64> = Vec::new();
        while values.len() <= ROUNDS_PER_RUN && tokens.len() <= MOST_TOKENS {
            values.push(
                tokens
                    .iter()
                    .map(|token| self.value(token))
                    .sum::<f64>()
                    .min(f64::MAX),
            );
            let Some(token) = tokens.pop_front() else {
                break;
            };
            let marks = self
                .leaf(token.kind)
                .into_iter()
                .flat_map(|leaf| &leaf.marks);
            tokens.extend(
                marks
                    .map(|mark| self.after(&token, mark))
                    .filter(|next| self.value(next) > 0.0),
            );
        }
        values
    }
}
