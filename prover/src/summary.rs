//! A proof in a few words.

use meander_schema::certificate::{Argument, Certificate};
use meander_schema::{Rational, Substitution};
use num_traits::{Signed, Zero};

/// `[x/s(x), y/a]`.
pub fn substitution(substitution: &Substitution) -> String {
    let entries: Vec<String> = substitution
        .iter()
        .map(|(variable, term)| format!("{variable}/{term}"))
        .collect();
    format!("[{}]", entries.join(", "))
}

/// The first kind's root, and how it is pumped.
pub fn root(certificate: &Certificate) -> String {
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    let pumps: Vec<String> = kind.pumps.iter().map(substitution).collect();
    if !pumps.is_empty() {
        text += &format!(", pumped by {}", pumps.join(" and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} kinds)", certificate.kinds.len());
    }
    text
}

fn comparison(sum: &Rational, weight: &Rational) -> String {
    format!(
        "{sum} {} {weight}",
        if (sum - weight).is_positive() {
            ">"
        } else {
            "≥"
        }
    )
}

/// The first inequality of the proof.
pub fn sum(certificate: &Certificate) -> String {
    match &certificate.argument {
        Argument::TwoCounters { moments } => {
            let [first, second, _] = moments
                .each_ref()
                .map(|moment| comparison(moment, &Rational::zero()));
            format!("{first} and {second}")
        }
        Argument::Duplication { weights } => {
            let first = weights.iter().flatten().next();
            first.map_or(String::new(), |(variable, balance)| {
                format!(
                    "{}, in copies of {variable}",
                    comparison(&balance.sum, &balance.weight)
                )
            })
        }
        _ => comparison(&certificate.kinds[0].sum, &certificate.kinds[0].weight),
    }
}
