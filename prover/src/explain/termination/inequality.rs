//! One inequality of a stage in three lines: the value before a step, the value after it, and how
//! the two compare.

use itertools::Itertools;
use meander_check::findings::{Comparison, Outcome};
use num_traits::One;

use super::polynomial::{Notation, has_constant, has_negative, is_zero};
use crate::explain::numbers::MOST_SUMMANDS;

/// What the proof requires of a step.
#[derive(Clone, Copy, PartialEq)]
pub enum Decrease {
    /// No increase in expectation.
    Weak,
    /// A decrease in expectation.
    Strict,
    /// No increase in expectation, and a decrease in the outcome with this index.
    StrictIn(usize),
    /// No increase in any outcome.
    WeakInEach,
}

pub struct Inequality {
    /// The rule or the dependency pair that it is about.
    pub step: String,
    /// `None` if it is too long to write out.
    pub comparison: Option<Comparison>,
    pub required: Decrease,
}

impl Inequality {
    /// `quantity` is "size" or "cost".
    pub fn lines(self, quantity: &str, notation: Notation) -> Vec<String> {
        let Some(comparison) = &self.comparison else {
            let remark = format!("    Its {quantity} is too long to write out.");
            return vec![self.step, remark];
        };
        let trend = match self.required {
            Decrease::WeakInEach => "never rises".to_owned(),
            required => trend(comparison, required, notation),
        };
        vec![
            self.step,
            format!("    before: {}", notation.value(&comparison.before)),
            format!("    after:  {}", after(comparison, self.required, notation)),
            format!("    The {quantity} {trend}."),
        ]
    }
}

/// `x + 1`, or `(x + 1) + 2` for several terms. As a factor, a sum gets parentheses.
fn total(outcome: &Outcome, is_factor: bool, notation: Notation) -> String {
    let value = match &outcome.summands[..] {
        [] => return "0".to_owned(),
        [only] => only,
        all if all.len() > MOST_SUMMANDS && !notation.is_maximum => &outcome.sum,
        all => {
            let sum = all.iter().map(|value| notation.factor(value)).join(" + ");
            return if is_factor { format!("({sum})") } else { sum };
        }
    };
    match is_factor {
        true => notation.factor(value),
        false => notation.value(value),
    }
}

fn after(comparison: &Comparison, required: Decrease, notation: Notation) -> String {
    let outcomes = comparison.outcomes.iter();
    if required == Decrease::WeakInEach {
        let totals = outcomes.map(|outcome| total(outcome, false, notation));
        return totals.unique().join("  or  ");
    }
    let weighted = |outcome: &Outcome| match outcome.probability.is_one() {
        true => total(outcome, false, notation),
        false => format!("{}·{}", outcome.probability, total(outcome, true, notation)),
    };
    let sum = outcomes.map(weighted).join(" + ");
    let mean = (!notation.is_maximum).then(|| notation.value(&comparison.mean));
    [sum].into_iter().chain(mean).dedup().join(" = ")
}

/// The checker computes no difference of max-polynomials, so for them this says what it verified.
fn trend(comparison: &Comparison, required: Decrease, notation: Notation) -> String {
    let decrease = &comparison.decrease;
    let trend = match (notation.is_maximum, comparison.outcomes.len(), required) {
        (true, _, Decrease::Strict) | (true, 1, Decrease::StrictIn(_)) => "falls".to_owned(),
        (false, ..) if is_zero(decrease) => "stays level".to_owned(),
        (false, ..) if has_constant(decrease) => {
            format!("falls by {}", notation.in_sentence(decrease))
        }
        // A difference such as `x` may be 0.
        _ => "does not rise".to_owned(),
    };
    if comparison.outcomes.len() == 1 {
        return trend;
    }
    let Decrease::StrictIn(index) = required else {
        return format!("{trend} on average");
    };
    let chance = match comparison.outcomes.get(index) {
        _ if notation.is_maximum => format!(", and falls in outcome {}", index + 1),
        Some(it) if has_constant(&it.decrease) && !has_negative(&it.decrease) => format!(
            ", and falls by {} with probability {}",
            notation.in_sentence(&it.decrease),
            it.probability
        ),
        _ => String::new(),
    };
    format!("{trend} on average{chance}")
}
