//! Compares a problem's bounds with those of an earlier run, as exact fractions or by degree.

use std::cmp::Ordering;

use meander_schema::limits::DIGITS;
use meander_schema::{Rational, number};
use num_bigint::BigInt;
use num_traits::Zero;

/// A bound is made of several of a certificate's numbers, so it may be longer than one.
const LONGEST: usize = 100 * DIGITS;

/// A row's bounds. All are upper bounds, so the smaller value says more.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cells<'a> {
    pub probability: Option<&'a str>,
    pub steps: Option<&'a str>,
    /// A number or a formula.
    pub cost: Option<&'a str>,
    pub degree: Option<u32>,
    /// The call that the probability is about, if the start has many.
    pub witness: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shift {
    Tighter,
    Looser,
    Lost,
}

/// Reads `4`, `11/3` or `0.25`. A very long cost has hexadecimal parts.
pub fn parse(cell: &str) -> Option<Rational> {
    let natural = |digits: &str| {
        let (digits, radix) = digits
            .strip_prefix("0x")
            .map_or((digits, 10), |rest| (rest, 16));
        let is_natural = digits.len() <= LONGEST && digits.chars().all(|it| it.is_digit(radix));
        is_natural.then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?
    };
    let cell = cell.trim();
    let (above, below) = match (cell.split_once('/'), cell.split_once('.')) {
        (Some((above, below)), _) => (natural(above)?, natural(below)?),
        (None, Some((whole, places))) => (
            natural(&format!("{whole}{places}"))?,
            BigInt::from(10).pow(places.len() as u32),
        ),
        (None, None) => (natural(cell)?, BigInt::from(1)),
    };
    (!below.is_zero()).then(|| Rational::new_raw(above, below))
}

/// An earlier bound that can be compared, and what stands in its place.
struct Comparison {
    subject: &'static str,
    then: String,
    now: Option<String>,
    /// Of the new one against the old. `None` if there is no new one.
    order: Option<Ordering>,
}

fn of_numbers(subject: &'static str, then: Option<&str>, now: Option<&str>) -> Option<Comparison> {
    let old = parse(then?)?;
    Some(Comparison {
        subject,
        then: then?.trim().to_owned(),
        now: now.map(String::from),
        order: now.and_then(parse).map(|new| number::compare(&new, &old)),
    })
}

/// Two numbers are compared as such, and all else by degree.
fn of_costs(then: Cells<'_>, now: Cells<'_>) -> Option<Comparison> {
    const SUBJECT: &str = "the expected cost";
    let numbers = of_numbers(SUBJECT, then.cost, now.cost);
    if numbers.as_ref().is_some_and(|it| it.order.is_some()) {
        return numbers;
    }
    let old = then.degree.or(numbers.map(|_| 0));
    let order = match now.degree {
        Some(new) => Some(new.cmp(&old?)),
        None => None,
    };
    let described = |cells: Cells<'_>| match (cells.cost.map(str::trim), cells.degree) {
        (Some(cost), Some(degree)) => Some(format!("`{cost}` of degree {degree}")),
        (Some(cost), None) => Some(format!("`{cost}`")),
        (None, degree) => Some(format!("of degree {}", degree?)),
    };
    Some(Comparison {
        subject: SUBJECT,
        then: described(then)?,
        now: described(now),
        order,
    })
}

/// What became of each earlier bound that has changed, with the line that tells it.
pub fn changes(problem: &str, then: Cells<'_>, now: Cells<'_>) -> Vec<(Shift, String)> {
    let witnesses = then.witness.zip(now.witness);
    let is_same_call = witnesses.is_none_or(|(old, new)| old.trim() == new);
    let probability = then.probability.filter(|_| is_same_call);
    // Where a row has both, they are the same number.
    let steps = of_numbers("the expected steps", then.steps, now.steps);
    let comparisons = [
        of_numbers("the probability of ending", probability, now.probability),
        of_costs(then, now).or(steps),
    ];
    let change = |Comparison {
                      subject,
                      then,
                      now,
                      order,
                  }: Comparison| {
        let (shift, kind) = match order {
            Some(Ordering::Equal) => return None,
            Some(Ordering::Less) => (Shift::Tighter, "tighter"),
            Some(Ordering::Greater) => (Shift::Looser, "looser"),
            None => (Shift::Lost, "lost"),
        };
        let now = now.as_deref().unwrap_or("none");
        let line = format!("{kind}: {problem} had the bound {then} on {subject}, has {now}");
        Some((shift, line))
    };
    comparisons
        .into_iter()
        .flatten()
        .filter_map(change)
        .collect()
}
