//! Several proof rules argue alike: a walk drifts upwards, or every leaf leads back to a root.
//! These are the words that they share.

use std::cmp::Ordering;

use itertools::Itertools;
use meander_schema::certificate::{Counter, Disproof, Kind, Mark, Node};
use meander_schema::{Rational, Substituted, Substitution, number};
use num_traits::One;

use super::fate::Fate;
use super::ledger::{Ledger, leaves};
use crate::explain::numbers::signed;
use crate::explain::story::{Block, prose};

/// `4/3 > 1`.
pub fn comparison(sum: &Rational, weight: &Rational) -> String {
    format!("{sum} {} {weight}", number::relation(sum, weight))
}

/// The first type's sum against its weight.
pub fn first_sum(certificate: &Disproof) -> String {
    comparison(&certificate.kinds[0].sum, &certificate.kinds[0].weight)
}

pub fn pumps(kind: &Kind, separator: &str) -> String {
    kind.pumps.iter().map(Substituted).join(separator)
}

/// `a`, `a and b`, or `a, b and 3 more`.
pub fn roots(kinds: &[Kind]) -> String {
    let root = |index: usize| &kinds[index].nodes[0].term;
    match kinds.len() {
        1 => root(0).to_string(),
        2 => format!("{} and {}", root(0), root(1)),
        3 => format!("{}, {} and {}", root(0), root(1), root(2)),
        all => format!("{}, {} and {} more", root(0), root(1), all - 2),
    }
}

/// What a pump counts: `the nesting of s(x)`.
pub fn nesting(pump: &Substitution) -> String {
    format!("the nesting of {}", pump.values().join(" and "))
}

/// What an individual is, where it is an instance of the pumped root.
pub fn instances(kind: &Kind) -> String {
    let root = &kind.nodes[0].term;
    let pumps = pumps(kind, " and ρ is ");
    match kind.pumps.len() {
        0 => format!("An individual is any instance of {root}."),
        1 => format!(
            "An individual with counter n is any instance of {root}σⁿ, where the pump σ is {pumps}."
        ),
        _ => format!(
            "An individual with counters m and n is any instance of {root}σᵐρⁿ, where the pump σ is {pumps}."
        ),
    }
}

pub fn weighed_instances(kind: &Kind) -> String {
    format!("{} It weighs {}.", instances(kind), kind.weight)
}

/// The counter of the individual that a mark stands for, if it has one.
pub fn counter(certificate: &Disproof, mark: &Mark) -> Option<String> {
    Some(match mark.counter {
        Counter::Fixed(_) if certificate.kinds[mark.target].pumps.is_empty() => return None,
        Counter::Fixed(counter) => format!("counter {counter}"),
        Counter::Carried(0) | Counter::Scaled(1) => "counter n".to_owned(),
        Counter::Carried(shift) => format!("counter n{shift:+}"),
        Counter::CarriedPair([first, second]) => {
            format!("shifts {} and {}", signed(first), signed(second))
        }
        Counter::Scaled(factor) => format!("counter {factor}·n"),
        Counter::Closed(count) => format!("count {count}"),
    })
}

/// How the first type's walk moves.
pub fn trend(certificate: &Disproof) -> String {
    let Kind { sum, weight, .. } = &certificate.kinds[0];
    match Fate::of(certificate.claim) {
        Fate::NeverEnds => format!("rises by at least {} a round on average", sum - weight),
        Fate::InfiniteExpectation => "does not fall on average".to_owned(),
    }
}

/// That a round replaces a root by so many of its instances, in half a sentence.
pub fn replacement(root: &str, mean: &Rational) -> String {
    match mean.is_one() {
        true => format!("on average, each {root} is replaced by at least one like it"),
        false => format!("on average, each {root} is replaced by at least {mean} of them"),
    }
}

/// What drifts upwards, in half a sentence.
pub fn drift_cause(certificate: &Disproof) -> String {
    let kinds = &certificate.kinds;
    let roots = roots(kinds);
    match (&kinds[..], &kinds[0].pumps[..]) {
        ([only], []) => replacement(&roots, &(&only.sum / &only.weight)),
        ([_], [pump]) => format!("in {roots}, {} {}", nesting(pump), trend(certificate)),
        _ => {
            let counters = match kinds.iter().all(|kind| kind.pumps.is_empty()) {
                true => "",
                false => ", with their counters,",
            };
            let moves = match Fate::of(certificate.claim) {
                Fate::NeverEnds => "rises",
                Fate::InfiniteExpectation => "does not fall",
            };
            format!(
                "{roots} lead to one another, and their weighted number{counters} {moves} on average"
            )
        }
    }
}

/// Why a walk with bounded steps and these sums proves the claim.
pub fn drift_conclusion(certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str {
    let walks = sums.iter().flatten().filter(|ledger| ledger.is_walk);
    let least_drift = walks
        .map(|ledger| number::compare(&ledger.sum, &ledger.weight))
        .min();
    match (Fate::of(certificate.claim), least_drift) {
        (Fate::NeverEnds, Some(Ordering::Greater)) => {
            "The walk rises in expectation, in bounded steps. So with positive probability it never comes down to its end."
        }
        (Fate::NeverEnds, _) | (_, Some(Ordering::Less)) => {
            "The sums do not matter here, for every leaf has a mark whose counter, if it has one, does not fall. Following one such individual, there is always a next round."
        }
        (Fate::InfiniteExpectation, _) => {
            "The walk does not fall in expectation, and its steps are bounded. If it took finitely many rounds in expectation, its expected value at the end would still be at least that at the start, which is not so."
        }
    }
}

/// Why a claim about an individual holds for a start term that leads to it.
pub fn entered() -> Block {
    prose(
        "The way into the loop leads to such an individual with positive probability, so the same holds for the start term.",
    )
}

/// Whether every leaf has a mark whose counter's amount is at least `least`.
pub fn marks_every_leaf(certificate: &Disproof, least: i32) -> bool {
    let has_mark = |leaf: &Node| leaf.marks.iter().any(|mark| mark.counter.amount() >= least);
    certificate.kinds.iter().flat_map(leaves).all(has_mark)
}
