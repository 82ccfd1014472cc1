//! A *ledger* is one inequality of a proof, leaf by leaf: the expected worth of a leaf's marks,
//! against the root's weight. The same numbers are the steps of the walk, with their probabilities.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::{Kind, Mark, Node};
use meander_schema::{Rational, number};
use num_traits::{Signed, ToPrimitive};

use super::phrases::signed;
use crate::explain::tuning::MOST_SUMMANDS;

pub struct Ledger {
    pub subject: String,
    /// What it is about, where a kind has several.
    pub quantity: Option<String>,
    /// Whether it describes the steps of the walk.
    pub is_walk: bool,
    /// Whether a round multiplies the walk by `worth / weight`, or adds `worth - weight`.
    pub multiplies: bool,
    pub weight: Rational,
    /// Each leaf's probability and worth.
    leaves: Vec<(Rational, Rational)>,
    /// The whole inequality, if it is no sum of worths.
    stated: Option<String>,
}

pub fn integer(value: i32) -> Rational {
    Rational::from_integer(value.into())
}

pub fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(0.0)
}

pub fn amount(mark: &Mark) -> Rational {
    integer(mark.counter.amount())
}

impl Ledger {
    /// For a walk to which a round adds.
    pub fn adding(
        subject: &str,
        kind: &Kind,
        weight: &Rational,
        worth: impl Fn(&Mark) -> Rational,
    ) -> Ledger {
        let leaves = kind.nodes.iter().filter(|node| node.step.is_none());
        let entry = |leaf: &Node| {
            (
                leaf.probability.reduced(),
                leaf.marks.iter().map(&worth).sum(),
            )
        };
        Ledger {
            subject: subject.to_owned(),
            quantity: None,
            is_walk: true,
            multiplies: false,
            weight: weight.reduced(),
            leaves: leaves.map(entry).collect(),
            stated: None,
        }
    }

    /// For an inequality that its proof rule writes out itself. It describes no steps.
    pub fn stated(subject: &str, inequality: String) -> Ledger {
        Ledger {
            subject: subject.to_owned(),
            quantity: None,
            is_walk: false,
            multiplies: false,
            weight: Rational::default(),
            leaves: Vec::new(),
            stated: Some(inequality),
        }
    }

    /// For a walk that a round multiplies.
    pub fn multiplying(
        subject: &str,
        kind: &Kind,
        weight: &Rational,
        worth: impl Fn(&Mark) -> Rational,
    ) -> Ledger {
        Ledger {
            multiplies: true,
            ..Ledger::adding(subject, kind, weight, worth)
        }
    }

    pub fn about(self, quantity: String) -> Ledger {
        Ledger {
            quantity: Some(quantity),
            ..self
        }
    }

    /// For an inequality that has to hold, but describes no steps.
    pub fn beside_the_walk(self) -> Ledger {
        Ledger {
            is_walk: false,
            ..self
        }
    }

    /// What tells it from the other ledgers of a proof with so many kinds.
    pub fn names(&self, kind: usize, kinds: usize) -> impl Iterator<Item = String> {
        let kind = (kinds > 1).then(|| format!("kind {}", kind + 1));
        kind.into_iter().chain(self.quantity.clone())
    }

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
        if let Some(inequality) = &self.stated {
            return inequality.clone();
        }
        let summands = if self.leaves.len() > MOST_SUMMANDS {
            self.grouped()
        } else {
            self.leaves.clone()
        };
        let summand = |(probability, worth): &(Rational, Rational)| match worth.is_negative() {
            true => format!("{probability}·({worth})"),
            false => format!("{probability}·{worth}"),
        };
        let (sum, summands) = (self.sum(), summands.iter().map(summand).join(" + "));
        let relation = number::relation(&sum, &self.weight);
        format!("{summands} = {sum} {relation} {}", self.weight)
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
        match self.multiplies {
            true => format!("×{step}"),
            false => signed(step.clone()),
        }
    }
}
