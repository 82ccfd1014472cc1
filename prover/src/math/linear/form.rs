//! Linear forms in numbered unknowns.

use itertools::{EitherOrBoth, Itertools};
use meander_schema::Rational;
use meander_schema::number::{product, reduced, sum};
use num_traits::{One, Signed, Zero};

/// A constant plus multiples of unknowns, which are sorted.
#[derive(Clone, Default)]
pub struct Form {
    pub(super) constant: Rational,
    pub(super) terms: Vec<(usize, Rational)>,
}

fn lowest(number: Rational) -> Rational {
    if number.denom().is_one() {
        number
    } else {
        reduced(number.numer(), number.denom())
    }
}

impl Form {
    /// Terms with the same unknown add up.
    pub fn new(constant: Rational, terms: impl Iterator<Item = (usize, Rational)>) -> Form {
        let mut merged: Vec<(usize, Rational)> = Vec::new();
        for (index, factor) in terms.sorted_by_key(|(index, _)| *index) {
            match merged.last_mut().filter(|last| last.0 == index) {
                Some(last) => last.1 = lowest(sum(&last.1, &factor)),
                None => merged.push((index, factor)),
            }
        }
        merged.retain(|(_, factor)| !factor.is_zero());
        Form {
            constant: lowest(constant),
            terms: merged,
        }
    }

    pub fn with_constant(&self, constant: Rational) -> Form {
        Form {
            constant: lowest(constant),
            terms: self.terms.clone(),
        }
    }

    pub fn constant(constant: Rational) -> Form {
        Form {
            constant,
            terms: Vec::new(),
        }
    }

    pub fn unknown(index: usize) -> Form {
        Form {
            terms: vec![(index, Rational::one())],
            ..Form::default()
        }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(&self, other: &Form) -> Form {
        let merged = self
            .terms
            .iter()
            .merge_join_by(&other.terms, |one, other| one.0.cmp(&other.0));
        let terms = merged.map(|found| match found {
            EitherOrBoth::Both(one, other) => (one.0, lowest(sum(&one.1, &other.1))),
            EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => term.clone(),
        });
        Form {
            constant: lowest(sum(&self.constant, &other.constant)),
            terms: terms.filter(|(_, factor)| !factor.is_zero()).collect(),
        }
    }

    pub fn minus(&self, other: &Form) -> Form {
        self.plus(&other.times(&-Rational::one()))
    }

    pub fn times(&self, factor: &Rational) -> Form {
        let terms = self.terms.iter().filter(|_| !factor.is_zero());
        Form {
            constant: lowest(product(&self.constant, factor)),
            terms: terms
                .map(|(index, own)| (*index, lowest(product(own, factor))))
                .collect(),
        }
    }

    pub fn at(&self, values: &[Rational]) -> Rational {
        lowest(
            self.terms
                .iter()
                .fold(self.constant.clone(), |total, (index, factor)| {
                    sum(&total, &product(factor, &values[*index]))
                }),
        )
    }

    /// Whether it is negative for all values of at least 0.
    pub fn is_hopeless(&self) -> bool {
        self.constant.is_negative() && self.numbers().all(|number| !number.is_positive())
    }

    /// The factors, and then the constant.
    pub(super) fn numbers(&self) -> impl Iterator<Item = &Rational> {
        self.terms
            .iter()
            .map(|(_, factor)| factor)
            .chain([&self.constant])
    }
}
