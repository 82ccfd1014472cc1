//! Compares a problem's bounds with those of an earlier run, as exact fractions.

use std::cmp::Ordering;

use meander_schema::limits::DIGITS;
use meander_schema::{Rational, number};
use num_bigint::BigInt;
use num_traits::Zero;

/// The columns that hold a bound. Both are upper bounds, so the smaller value says more.
pub const COLUMNS: [&str; 2] = ["termination_probability_at_most", "expected_steps_at_most"];
/// What each column bounds, in words.
const SUBJECTS: [&str; 2] = ["the probability of ending", "the expected steps"];
/// A bound is made of several of a certificate's numbers, so it may be longer than one.
const LONGEST: usize = 100 * DIGITS;

/// The cells of the [`COLUMNS`].
pub type Cells<'a> = [Option<&'a str>; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shift {
    Tighter,
    Looser,
    Lost,
}

/// Reads `4`, `11/3` or `0.25`.
pub fn parse(cell: &str) -> Option<Rational> {
    let natural = |digits: &str| {
        let is_natural = digits.len() <= LONGEST && digits.bytes().all(|it| it.is_ascii_digit());
        is_natural.then(|| digits.parse::<BigInt>().ok())?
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

/// What became of each earlier bound that has changed, with the line that tells it.
pub fn changes(problem: &str, then: Cells<'_>, now: Cells<'_>) -> Vec<(Shift, String)> {
    let change = |(subject, then, now): (&str, Option<&str>, Option<&str>)| {
        let (then, old) = (then?.trim(), parse(then?)?);
        let order = now.and_then(parse).map(|new| number::compare(&new, &old));
        let (shift, kind) = match order {
            Some(Ordering::Equal) => return None,
            Some(Ordering::Less) => (Shift::Tighter, "tighter"),
            Some(Ordering::Greater) => (Shift::Looser, "looser"),
            None => (Shift::Lost, "lost"),
        };
        let now = now.unwrap_or("none");
        let line = format!("{kind}: {problem} had the bound {then} on {subject}, has {now}");
        Some((shift, line))
    };
    itertools::izip!(SUBJECTS, then, now)
        .filter_map(change)
        .collect()
}
