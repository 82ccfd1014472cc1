//! Product: a token counts as the factor `q·zⁿ`, and a round does not raise the expected product.
//! That bounds the probability that no token is left.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::rules::{Drift, Product};
use meander_schema::certificate::{Disproof, Kind, Mark, Nesting, Node};
use num_traits::{One, Signed, Zero};

use super::telling::Telling;
use crate::explain::ledger::{Ledger, amount, integer};
use crate::explain::numbers::{approximation, equated, in_full, is_short, power, subscript};
use crate::explain::phrases;
use crate::explain::start::Start;
use crate::explain::story::{Block, prose};
use crate::explain::token::Token;
use crate::explain::tuning::MOST_SUMMANDS;

/// `q`, or `q₂` for the second of several kinds.
fn letter(certificate: &Disproof, kind: usize) -> String {
    match certificate.kinds.len() {
        1 => "q".to_owned(),
        _ => format!("q{}", subscript(kind + 1)),
    }
}

fn leaves(tree: &Kind) -> impl Iterator<Item = &Node> {
    tree.nodes.iter().filter(|node| node.step.is_none())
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
    Ledger::adding("", kind, &kind.weight, worth).sum()
}

/// Tokens, marks and loops are those of the drift rule.
fn as_drift(rule: &Product) -> Drift {
    Drift {
        nesting: rule.nesting,
    }
}

impl Telling for Product {
    fn start(&self, certificate: &Disproof) -> Start {
        let entry = certificate.entry.as_ref().expect("a product has an entry");
        Start::open(entry, 0)
    }

    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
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
        let (kind, q) = (&certificate.kinds[index], letter(certificate, index));
        let (instances, weight) = (phrases::instances(kind), in_full(&kind.weight.reduced()));
        match kind.pumps.is_empty() {
            true => format!("{instances} It counts as the factor {q} = {weight}."),
            false => format!(
                "{instances} It counts as the factor {q}·zⁿ, where {q} = {weight} and z = {}.",
                in_full(&self.base.reduced())
            ),
        }
    }

    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    fn derivations(&self, _: &Disproof, _: &Kind, _: &Mark) -> Vec<String> {
        Vec::new()
    }

    fn ledgers(&self, certificate: &Disproof, index: usize) -> Vec<Ledger> {
        let (kind, q) = (&certificate.kinds[index], letter(certificate, index));
        let (sum, weight) = (kind.sum.reduced(), kind.weight.reduced());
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
                "Outer tokens go first: no variable gets rarer, so the inner ones survive. The walk is the product of the factors of all tokens. A round changes one factor, and by the sums above it does not raise the product on average."
            }
            (false, false) => {
                "The walk is the product of the factors of all tokens. A round changes one factor, and by the sums above it does not raise the product on average. Where tokens nest, the inner ones go first."
            }
            (false, true) => {
                "The walk is the product of the factors of all tokens. A round changes one factor, and by the sums above it does not raise the product on average. Nor does dropping a token whose counter falls below 0: as no q is below z, its factor is at least 1. Where tokens nest, the inner ones go first."
            }
        }
    }

    fn conclusion(&self, _: &Disproof, _: &[Vec<Ledger>]) -> &'static str {
        "The product is never negative and never rises on average: it is a supermartingale. A run can end only when no token is left, and then the product is 1. So the probability that it ends is at most the expected product of the first tokens."
    }

    fn quantity(&self) -> &'static str {
        "number of tokens plus their counters"
    }

    fn first_token(&self, certificate: &Disproof) -> Token {
        let first = certificate.entry.iter().flat_map(leaves);
        let first = first.flat_map(|leaf| &leaf.marks).next();
        first.map_or(Token::new(0, 0.0), Token::entering)
    }

    fn value(&self, _: &Disproof, token: &Token) -> f64 {
        token.counts[0] + 1.0
    }

    fn next_token(&self, _: &Disproof, token: &Token, mark: &Mark) -> Token {
        token.moved_by(mark)
    }

    fn sum(&self, certificate: &Disproof) -> String {
        let kind = &certificate.kinds[0];
        let (product, q) = (expected_product(certificate, kind), letter(certificate, 0));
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
        let (first, roots) = (&certificate.kinds[0], phrases::roots(&certificate.kinds));
        let (marks, shift) = (mean(first, |_| integer(1)), mean(first, amount));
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
        as_drift(self).sure_return(certificate)
    }
}
