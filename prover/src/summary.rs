//! A proof in a few words.

use meander_schema::certificate::{Argument, Certificate};
use meander_schema::{Rational, Substituted, number};
use num_traits::Zero;

/// The first kind's root, and how it is pumped.
pub fn root(certificate: &Certificate) -> String {
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    let pumps: Vec<String> = kind
        .pumps
        .iter()
        .map(|pump| Substituted(pump).to_string())
        .collect();
    if !pumps.is_empty() {
        text += &format!(", pumped by {}", pumps.join(" and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} kinds)", certificate.kinds.len());
    }
    text
}

fn comparison(sum: &Rational, weight: &Rational) -> String {
    format!("{sum} {} {weight}", number::relation(sum, weight))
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
