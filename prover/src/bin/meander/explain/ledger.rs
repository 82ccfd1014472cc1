//! The sums of a proof, leaf by leaf, and the walk that they describe.

use std::collections::BTreeMap;

use meander_schema::certificate::{Certificate, Counter, Mark, ProofRule, rules};
use meander_schema::{Name, Rational, Term};
use num_traits::{Signed, ToPrimitive, Zero};

/// With more leaves, those of equal worth are written as one summand.
const MOST_SUMMANDS: usize = 12;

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
pub fn copies(mark: &Mark, to: &Name, from: &Name) -> usize {
    mark.substitution
        .get(to)
        .map_or(usize::from(to == from), |image| {
            image.variables().filter(|name| *name == from).count()
        })
}

pub fn shifts(mark: &Mark) -> [i32; 2] {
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
                certificate.proof_rule,
                ProofRule::Duplication(_)
                    | ProofRule::Growth(rules::Growth)
                    | ProofRule::Exponential(_)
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
    match &certificate.proof_rule {
        ProofRule::Drift(_) | ProofRule::NormalArguments(_) => {
            let has_counters = kinds.iter().any(|kind| !kind.pumps.is_empty());
            let plus = if has_counters {
                " plus what its counter gains"
            } else {
                ""
            };
            vec![ledger(
                &format!(
                    "A mark is worth its kind's weight{plus}. The expected worth of a leaf, against the root's weight"
                ),
                weight,
                &|mark| &kinds[mark.target].weight + amount(mark),
            )]
        }
        ProofRule::Closing(_) => vec![ledger(
            "The expected count, against the 1 that a round takes",
            weight,
            &amount,
        )],
        ProofRule::ContextPumping(_) => vec![ledger(
            "The expected height, against that of the root",
            weight,
            &amount,
        )],
        ProofRule::Growth(rules::Growth) => {
            vec![ledger(
                "The expected total of factor times weight, against the root's weight",
                weight,
                &|mark| &kinds[mark.target].weight * amount(mark),
            )]
        }
        ProofRule::Exponential(rules::Exponential { base, pays }) => {
            let subject = format!(
                "The expected total of weight times {base} to the power of the shift, over the marks of the same role"
            );
            let worth = |mark: &Mark| match pays[mark.target] == pays[own] {
                true => &kinds[mark.target].weight * base.pow(mark.counter.amount()),
                false => Rational::zero(),
            };
            vec![ledger(&subject, weight, &worth)]
        }
        ProofRule::TwoCounters(rules::TwoCounters { moments }) => {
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
        ProofRule::Duplication(rules::Duplication { weights }) => {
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
