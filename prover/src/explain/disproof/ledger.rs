//! A *ledger* is one inequality of a proof, leaf by leaf: the expected worth of a leaf's marks,
//! against the root's weight. The same numbers are the steps of the walk, with their probabilities.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::{Kind, Mark, Node};
use meander_schema::{Rational, number};
use num_traits::Signed;

use crate::explain::numbers::{MOST_SUMMANDS, integer, signed};

#[derive(Default)]
pub struct Ledger {
    pub subject: String,
    /// What it is about, where a type has several.
    pub quantity: Option<String>,
    /// Whether it describes the steps of the walk.
    pub is_walk: bool,
    /// Whether a round multiplies the walk by `worth / weight`, or adds `worth - weight`.
    pub multiplies: bool,
    /// The expected worth, as the certificate states it and the checker has verified it.
    pub sum: Rational,
    pub weight: Rational,
    /// Each leaf's probability and worth.
    leaves: Vec<(Rational, Rational)>,
    /// The whole inequality, if it is no sum of worths.
    stated: Option<String>,
}

pub fn leaves(tree: &Kind) -> impl Iterator<Item = &Node> {
    tree.nodes.iter().filter(|node| node.step.is_none())
}

pub fn amount(mark: &Mark) -> Rational {
    integer(mark.counter.amount())
}

impl Ledger {
    /// The type's sum against its weight, for a walk to which a round adds.
    pub fn adding(subject: &str, kind: &Kind, worth: impl Fn(&Mark) -> Rational) -> Ledger {
        let entry = |leaf: &Node| {
            (
                leaf.probability.reduced(),
                leaf.marks.iter().map(&worth).sum(),
            )
        };
        let ledger = Ledger {
            subject: subject.to_owned(),
            is_walk: true,
            leaves: leaves(kind).map(entry).collect(),
            ..Ledger::default()
        };
        ledger.comparing(&kind.sum, &kind.weight)
    }

    /// The same, for a walk that a round multiplies.
    pub fn multiplying(subject: &str, kind: &Kind, worth: impl Fn(&Mark) -> Rational) -> Ledger {
        Ledger {
            multiplies: true,
            ..Ledger::adding(subject, kind, worth)
        }
    }

    /// For an inequality that its proof rule writes out itself. It describes no steps.
    pub fn stated(subject: &str, inequality: String) -> Ledger {
        Ledger {
            subject: subject.to_owned(),
            stated: Some(inequality),
            ..Ledger::default()
        }
    }

    /// With another sum and weight than the type's own.
    pub fn comparing(self, sum: &Rational, weight: &Rational) -> Ledger {
        Ledger {
            sum: sum.reduced(),
            weight: weight.reduced(),
            ..self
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

    /// Its type and its quantity, where they are needed to tell it from other ledgers.
    pub fn names(&self, kind: usize, kinds: usize) -> impl Iterator<Item = String> {
        let kind = (kinds > 1).then(|| format!("type {}", kind + 1));
        kind.into_iter().chain(self.quantity.clone())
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
        let summands = summands.iter().map(summand).join(" + ");
        let relation = number::relation(&self.sum, &self.weight);
        format!("{summands} = {} {relation} {}", self.sum, self.weight)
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
