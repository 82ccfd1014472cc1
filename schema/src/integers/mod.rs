//! Rewrite systems whose arguments are integers, in the normal form that the readers produce.
//!
//! In `f(x) -> {1: f(x - 1), 2: f(x // 2)} if x > 0`, the guard is `x - 1 ≥ 0`, and `x // 2` is a
//! [`Quotient`] with a name of its own. `docs/integers.md` says what a system means.

mod display;
mod formula;
mod polynomial;
mod start;

pub use display::Printer;
pub use formula::{Formula, Quotients};
pub use polynomial::{Monomial, Polynomial};

use crate::Name;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct System {
    pub rules: Vec<Rule>,
}

/// All its polynomials have whole coefficients, and all its variables have different names.
///
/// It *applies* where each polynomial of the guard is at least 0, each divisor is at least 1 (also
/// those of the outcomes), no weight is negative, each range has `first ≤ last + 1`, and the total
/// weight is at least 1. An outcome with a range counts with its weight once for each value.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// A symbol has one arity throughout a system.
    pub symbol: Name,
    pub parameters: Vec<Name>,
    /// The strategy chooses their values, before the coin is tossed.
    pub free: Vec<Name>,
    /// Each may mention the earlier ones.
    pub quotients: Vec<Quotient>,
    pub guard: Vec<Polynomial>,
    pub cost: Polynomial,
    pub outcomes: Vec<Outcome>,
}

/// `name = ⌊dividend / divisor⌋`, for a divisor of at least 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Quotient {
    pub name: Name,
    pub dividend: Polynomial,
    pub divisor: Polynomial,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub weight: Polynomial,
    pub range: Option<Range>,
    /// Only symbols that have rules are listed.
    pub calls: Vec<Call>,
}

/// One outcome for each value of the variable, both ends included.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub variable: Name,
    pub first: Polynomial,
    pub last: Polynomial,
    /// Those whose dividend depends on the variable. No divisor does. Only the arguments of the
    /// outcome's calls, and later dividends here, mention these or the variable.
    pub quotients: Vec<Quotient>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub symbol: Name,
    pub arguments: Vec<Polynomial>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Start {
    /// Every call of every symbol.
    #[default]
    All,
    /// Its variables range over all integers.
    One(Call),
}

impl Rule {
    /// Its own quotients, and then those of its ranges.
    pub(crate) fn all_quotients(&self) -> impl DoubleEndedIterator<Item = &Quotient> {
        let ranges = self.outcomes.iter().flat_map(|outcome| &outcome.range);
        (self.quotients.iter()).chain(ranges.flat_map(|range| &range.quotients))
    }

    pub(crate) fn polynomials_outside_quotients(&self) -> impl Iterator<Item = &Polynomial> {
        let in_outcomes = self.outcomes.iter().flat_map(|outcome| {
            let ends = outcome.range.iter().flat_map(|it| [&it.first, &it.last]);
            let arguments = outcome.calls.iter().flat_map(|call| &call.arguments);
            ends.chain(arguments).chain([&outcome.weight])
        });
        self.guard.iter().chain([&self.cost]).chain(in_outcomes)
    }

    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        let in_quotients = self
            .all_quotients()
            .flat_map(|it| [&it.dividend, &it.divisor]);
        self.polynomials_outside_quotients().chain(in_quotients)
    }
}

impl Quotient {
    pub(crate) fn has_positive_constant_divisor(&self) -> bool {
        (self.divisor.as_constant()).is_some_and(|it| num_traits::Signed::is_positive(&it))
    }
}
