//! The sums of a proof, leaf by leaf, and the walk that they describe.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use meander_schema::certificate::{Argument, Certificate, Counter, Mark, Node};
use meander_schema::{Name, Rational, Term};
use num_traits::{Signed, ToPrimitive, Zero};

/// With more leaves, those of equal worth are written as one summand.
const MOST_SUMMANDS: usize = 12;
const ROUNDS_PER_RUN: usize = 60;
const MOST_TOKENS: usize = 10_000;

/// One inequality of the proof.
pub struct Ledger {
    pub subject: String,
    /// What it is about, where a kind has several.
    pub quantity: Option<String>,
    /// Whether it describes the steps of the walk, and whether it has to hold.
    pub is_walk: bool,
    /// Whether a round multiplies the walk by `worth / weight`, or adds `worth - weight`.
    pub multiplies: bool,
    pub weight: Rational,
    /// Each leaf's probability and worth.
    leaves: Vec<(Rational, Rational)>,
}

fn integer(value: i32) -> Rational {
    Rational::from_integer(value.into())
}

pub fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(0.0)
}

/// `|yκ|ₓ`.
fn copies(mark: &Mark, to: &Name, from: &Name) -> usize {
    mark.substitution
        .get(to)
        .map_or(usize::from(to == from), |image| {
            image.variables().filter(|name| *name == from).count()
        })
}

fn shifts(mark: &Mark) -> [i32; 2] {
    match mark.counter {
        Counter::CarriedPair(shifts) => shifts,
        ref counter => [counter.amount(); 2],
    }
}

pub fn ledgers(certificate: &Certificate, own: usize) -> Vec<Ledger> {
    let kinds = &certificate.kinds;
    let ledger = |subject: &str, weight: &Rational, worth: &dyn Fn(&Mark) -> Rational| {
        let leaves = kinds[own].nodes.iter().filter(|node| node.step.is_none());
        Ledger {
            subject: subject.to_owned(),
            quantity: None,
            is_walk: true,
            multiplies: matches!(
                certificate.argument,
                Argument::Duplication { .. } | Argument::Growth | Argument::Exponential { .. }
            ),
            weight: weight.reduced(),
            leaves: leaves
                .map(|leaf| {
                    (
                        leaf.probability.reduced(),
                        leaf.marks.iter().map(worth).sum(),
                    )
                })
                .collect(),
        }
    };
    let (weight, amount) = (&kinds[own].weight, |mark: &Mark| {
        integer(mark.counter.amount())
    });
    match &certificate.argument {
        Argument::Drift { .. } | Argument::NormalArguments { .. } => {
            vec![ledger(
                "The expected worth of the marks, against the root's weight",
                weight,
                &|mark| &kinds[mark.target].weight + amount(mark),
            )]
        }
        Argument::Closing { .. } => vec![ledger(
            "The expected count, against the 1 that a round takes",
            weight,
            &amount,
        )],
        Argument::ContextPumping(_) => vec![ledger(
            "The expected height, against that of the root",
            weight,
            &amount,
        )],
        Argument::Growth => {
            vec![ledger(
                "The expected total of factor times weight, against the root's weight",
                weight,
                &|mark| &kinds[mark.target].weight * amount(mark),
            )]
        }
        Argument::Exponential { base, pays } => {
            let subject = format!(
                "The expected total of weight times {base} to the power of the shift, over the marks of the same role"
            );
            let worth = |mark: &Mark| match pays[mark.target] == pays[own] {
                true => &kinds[mark.target].weight * base.pow(mark.counter.amount()),
                false => Rational::zero(),
            };
            vec![ledger(&subject, weight, &worth)]
        }
        Argument::TwoCounters { moments } => {
            let counter = |index: usize, name: &str| Ledger {
                quantity: Some(format!("{name} counter")),
                ..ledger(
                    &format!("The expected shift of the {name} counter"),
                    &Rational::zero(),
                    &|mark| integer(shifts(mark)[index]),
                )
            };
            let product = ledger(
                "The expected product of the shifts",
                &Rational::zero(),
                &|mark| integer(shifts(mark).iter().product()),
            );
            let product = (moments[0].is_zero() && moments[1].is_zero()).then_some(Ledger {
                is_walk: false,
                ..product
            });
            [counter(0, "first"), counter(1, "second")]
                .into_iter()
                .chain(product)
                .collect()
        }
        Argument::Duplication { weights } => {
            let of_variable = |(from, weight): (&Name, &Rational)| {
                let variable = Term::var(from.clone());
                let worth = |mark: &Mark| {
                    weights[mark.target]
                        .iter()
                        .map(|(to, other)| &other.weight * integer(copies(mark, to, from) as i32))
                        .sum()
                };
                let subject = format!(
                    "The expected weighted copies of {variable} inside marks, against its own weight"
                );
                Ledger {
                    quantity: Some(format!("copies of {variable}")),
                    ..ledger(&subject, weight, &worth)
                }
            };
            weights[own]
                .iter()
                .map(|(name, balance)| of_variable((name, &balance.weight)))
                .collect()
        }
    }
}

impl Ledger {
    pub fn sum(&self) -> Rational {
        self.leaves
            .iter()
            .map(|(probability, worth)| probability * worth)
            .sum()
    }

    /// The probability of each worth, in rising order.
    fn grouped(&self) -> Vec<(Rational, Rational)> {
        let mut groups: BTreeMap<&Rational, Rational> = BTreeMap::new();
        self.leaves
            .iter()
            .for_each(|(probability, worth)| *groups.entry(worth).or_default() += probability);
        groups
            .into_iter()
            .map(|(worth, probability)| (probability, worth.clone()))
            .collect()
    }

    /// `1/3·0 + 2/3·2 = 4/3 > 1`.
    pub fn written_out(&self) -> String {
        let summands = if self.leaves.len() > MOST_SUMMANDS {
            self.grouped()
        } else {
            self.leaves.clone()
        };
        let summand = |(probability, worth): &(Rational, Rational)| match worth.is_negative() {
            true => format!("{probability}·({worth})"),
            false => format!("{probability}·{worth}"),
        };
        let (sum, summands) = (
            self.sum(),
            summands.iter().map(summand).collect::<Vec<String>>(),
        );
        format!(
            "{} = {sum} {} {}",
            summands.join(" + "),
            meander_schema::number::relation(&sum, &self.weight),
            self.weight
        )
    }

    /// What a round does to the walk, with its probability.
    pub fn steps(&self) -> Vec<(Rational, Rational)> {
        let step = |worth: Rational| {
            if self.multiplies {
                worth / &self.weight
            } else {
                worth - &self.weight
            }
        };
        self.grouped()
            .into_iter()
            .map(|(probability, worth)| (step(worth), probability))
            .collect()
    }

    pub fn label(&self, step: &Rational) -> String {
        format!(
            "{}{step}",
            if self.multiplies {
                "×"
            } else if step.is_positive() {
                "+"
            } else {
                ""
            }
        )
    }
}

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
        match self.certificate.argument {
            Argument::Drift { .. } | Argument::NormalArguments { .. } => "total value",
            Argument::TwoCounters { .. } => "lower counter + 1",
            Argument::Closing { .. } => "counter",
            Argument::ContextPumping(_) => "height",
            Argument::Duplication { .. } => "weighted copies",
            Argument::Growth => "weighted counters",
            Argument::Exponential { .. } => "worth of the generating tokens",
        }
    }

    fn first(&self) -> Token {
        let weight = float(&self.certificate.kinds[0].weight);
        match &self.certificate.argument {
            Argument::Duplication { weights } => {
                let kind = weights
                    .iter()
                    .position(|weighed| !weighed.is_empty())
                    .unwrap_or(0);
                Token {
                    kind,
                    counts: vec![1.0; weights[kind].len()],
                }
            }
            Argument::Exponential { pays, .. } => Token {
                kind: pays.iter().position(|pays| !pays).unwrap_or(0),
                counts: vec![0.0],
            },
            Argument::Growth | Argument::Closing { .. } => Token {
                kind: 0,
                counts: vec![1.0],
            },
            Argument::ContextPumping(_) => Token {
                kind: 0,
                counts: vec![weight],
            },
            Argument::TwoCounters { .. } => Token {
                kind: 0,
                counts: vec![2.0; 2],
            },
            Argument::Drift { .. } | Argument::NormalArguments { .. } => Token {
                kind: 0,
                counts: vec![(1.0 - weight.ceil()).max(0.0)],
            },
        }
    }

    /// Not positive for a token that is used up.
    fn value(&self, Token { kind, counts }: &Token) -> f64 {
        let weight = float(&self.certificate.kinds[*kind].weight);
        match &self.certificate.argument {
            Argument::Drift { .. } | Argument::NormalArguments { .. } => weight + counts[0],
            Argument::TwoCounters { .. } => counts[0].min(counts[1]) + 1.0,
            Argument::Closing { .. } | Argument::ContextPumping(_) => {
                if counts[0] < weight {
                    0.0
                } else {
                    counts[0]
                }
            }
            Argument::Duplication { weights } => weights[*kind]
                .values()
                .zip(counts)
                .map(|(balance, count)| float(&balance.weight) * count)
                .sum(),
            Argument::Growth => weight * counts[0],
            Argument::Exponential { base, pays } => {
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
        let counts: Vec<f64> = match (&self.certificate.argument, &mark.counter) {
            (Argument::Duplication { weights }, _) => {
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
            (Argument::Closing { .. } | Argument::ContextPumping(_), _) => {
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
        let leaves = self.certificate.kinds[kind]
            .nodes
            .iter()
            .filter(|node| node.step.is_none());
        leaves
            .clone()
            .find(|leaf| {
                left -= float(&leaf.probability);
                left <= 0.0
            })
            .or_else(|| leaves.last())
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
