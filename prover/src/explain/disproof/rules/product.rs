//! Product: an individual counts as the factor `q·zⁿ`, and a round does not raise the expected
//! product. That bounds the probability that no individual is left.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::rules::{Drift, Product};
use meander_schema::certificate::{Disproof, Kind, Mark, Nesting, Node};
use num_traits::{One, Signed, Zero};

use super::telling::Telling;
use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::{Ledger, amount, leaves};
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::Start;
use crate::explain::numbers::{
    MOST_SUMMANDS, approximation, equated, in_full, integer, is_short, power, subscript,
};
use crate::explain::story::{Block, prose};

/// `q`, or `q₂` for the second of several types.
fn letter(certificate: &Disproof, kind: usize) -> String {
    match certificate.kinds.len() {
        1 => "q".to_owned(),
        _ => format!("q{}", subscript(kind + 1)),
    }
}

/// `q₁²·q₂·z⁻¹`, or `1` for a leaf with no mark.
fn product(certificate: &Disproof, leaf: &Node) -> String {
    let mut counts: BTreeMap<usize, i64> = BTreeMap::new();
    let mut exponent: i64 = 0;
    for mark in &leaf.marks {
        *counts.entry(mark.target).or_default() += 1;
        exponent += i64::from(mark.counter.amount());
    }
    let factors = counts.into_iter();
    let factors = factors.filter_map(|(kind, count)| power(&letter(certificate, kind), count));
    match leaf.marks.is_empty() {
        true => "1".to_owned(),
        false => factors.chain(power("z", exponent)).join("·"),
    }
}

/// `1/3·1 + 2/3·q²`.
fn expected_product(certificate: &Disproof, tree: &Kind) -> String {
    let summand = |leaf: &Node| (product(certificate, leaf), leaf.probability.reduced());
    let mut summands: Vec<(String, Rational)> = leaves(tree).map(summand).collect();
    if summands.len() > MOST_SUMMANDS {
        let mut groups: BTreeMap<String, Rational> = BTreeMap::new();
        for (product, probability) in summands {
            *groups.entry(product).or_default() += probability;
        }
        summands = Vec::from_iter(groups);
    }
    let written = |(product, probability): (String, Rational)| match probability.is_one() {
        true => product,
        false => format!("{probability}·{product}"),
    };
    summands.into_iter().map(written).join(" + ")
}

/// The expected total of something over the marks of a leaf.
fn mean(kind: &Kind, worth: impl Fn(&Mark) -> Rational) -> Rational {
    let total = |leaf: &Node| &leaf.probability * leaf.marks.iter().map(&worth).sum::<Rational>();
    leaves(kind).map(total).sum()
}

impl Telling for Product {
    fn start(&self, certificate: &Disproof) -> Start {
        let entry = certificate.entry.as_ref().expect("a product has an entry");
        Start::open(entry, 0)
    }

    fn entered(&self, certificate: &Disproof, entry: &Kind) -> Vec<Block> {
        vec![
            prose(
                "That expected product is a sum over the leaves of the way into the loop. It is below 1:",
            ),
            Block::Formulas(vec![expected_product(certificate, entry)]),
        ]
    }

    fn meaning(&self, certificate: &Disproof, index: usize) -> String {
        let kind = &certificate.kinds[index];
        let q = letter(certificate, index);
        let instances = phrases::instances(kind);
        let weight = in_full(&kind.weight.reduced());
        match kind.pumps.is_empty() {
            true => format!("{instances} It counts as the factor {q} = {weight}."),
            false => format!(
                "{instances} It counts as the factor {q}·zⁿ, where {q} = {weight} and z = {}.",
                in_full(&self.base.reduced())
            ),
        }
    }

    fn ledgers(&self, certificate: &Disproof, index: usize) -> Vec<Ledger> {
        let kind = &certificate.kinds[index];
        let q = letter(certificate, index);
        let sum = kind.sum.reduced();
        let weight = kind.weight.reduced();
        let spare = &weight - &sum;
        let comparison = match (spare.is_zero(), is_short(&sum) && is_short(&weight)) {
            (true, true) => format!("= {sum} = {q}"),
            (true, false) => format!("= {q}"),
            (false, true) => format!("= {sum} ≤ {weight} = {q}"),
            (false, false) => format!(
                "{} ≤ {q}, with about {} to spare",
                equated(&sum),
                approximation(&spare)
            ),
        };
        let cancelled = match kind.pumps.is_empty() {
            true => "",
            false => ", with zⁿ cancelled on both sides",
        };
        let subject = format!(
            "A leaf counts as the product of the factors of its marks. The expected product, against the root's factor{cancelled}"
        );
        let line = format!("{} {comparison}", expected_product(certificate, kind));
        vec![Ledger::stated(&subject, line)]
    }

    fn walk(&self, certificate: &Disproof) -> &'static str {
        let marks = certificate.kinds.iter().flat_map(leaves);
        let mut marks = marks.flat_map(|leaf| &leaf.marks);
        match (
            self.nesting == Nesting::OuterFirst,
            marks.any(|mark| mark.counter.amount() < 0),
        ) {
            (true, _) => {
                "Outer individuals go first: no variable gets rarer, so the inner ones survive. The walk is the product of the factors of all individuals. A round changes one factor, and by the sums above it does not raise the product on average."
            }
            (false, false) => {
                "The walk is the product of the factors of all individuals. A round changes one factor, and by the sums above it does not raise the product on average. Where individuals nest, the inner ones go first."
            }
            (false, true) => {
                "The walk is the product of the factors of all individuals. A round changes one factor, and by the sums above it does not raise the product on average. Nor does dropping an individual whose counter falls below 0: as no q is below z, its factor is at least 1. Where individuals nest, the inner ones go first."
            }
        }
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "The product is never negative and never rises on average: it is a supermartingale. A run can end only when no individual is left, and then the product is 1. So the probability that it ends is at most the expected product of the first individuals."
    }

    fn quantity(&self) -> &'static str {
        "number of individuals plus their counters"
    }

    fn first_individual(&self, certificate: &Disproof) -> Individual {
        let first = certificate.entry.iter().flat_map(leaves);
        let first = first.flat_map(|leaf| &leaf.marks).next();
        first.map_or(Individual::new(0, 0.0), Individual::entering)
    }

    fn value(&self, _: &Disproof, individual: &Individual) -> f64 {
        individual.counts[0] + 1.0
    }

    fn sum(&self, certificate: &Disproof) -> String {
        let kind = &certificate.kinds[0];
        let product = expected_product(certificate, kind);
        let q = letter(certificate, 0);
        let base = match certificate.kinds.iter().all(|kind| kind.pumps.is_empty()) {
            true => String::new(),
            false => format!(" and z {}", equated(&self.base.reduced())),
        };
        let marks = leaves(kind).flat_map(|leaf| &leaf.marks);
        let named = marks.map(|mark| mark.target).chain([0]).sorted().dedup();
        let mut factors = named.map(|index| {
            let weight = equated(&certificate.kinds[index].weight.reduced());
            format!("{} {weight}", letter(certificate, index))
        });
        format!("{product} ≤ {q}, for {}{base}", factors.join(", "))
    }

    fn cause(&self, certificate: &Disproof) -> String {
        let first = &certificate.kinds[0];
        let roots = phrases::roots(&certificate.kinds);
        let marks = mean(first, |_| integer(1));
        let shift = mean(first, amount);
        match (certificate.kinds.len(), &first.pumps[..]) {
            (1, []) => phrases::replacement(&roots, &marks),
            (1, [pump]) if marks.is_one() && shift.is_positive() => format!(
                "in {roots}, {} rises by at least {shift} a round on average",
                phrases::nesting(pump)
            ),
            (1, _) => format!("{roots} leads back to itself, too often to be sure to die out"),
            _ => format!("{roots} lead to one another, too often to be sure to die out"),
        }
    }

    fn sure_return(&self, certificate: &Disproof) -> Option<String> {
        let nesting = self.nesting;
        Drift { nesting }.sure_return(certificate)
    }
}
