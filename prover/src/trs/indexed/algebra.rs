//! Arithmetic on expressions: sums of products of parameters and of powers such as `2ⁿ`.
//!
//! A certificate has positive coefficients only. Here they may be negative, so that two expressions
//! are compared by the signs of their difference.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Factor, Monomial};
use meander_schema::{Name, Rational};
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// The highest degree, and the largest number in the exponent of a power such as `2ⁿ⁺³`.
const LARGEST_POWER: u32 = 16;

/// A substitution for parameters.
pub type Exponents = BTreeMap<Name, Expression>;

pub fn rational(number: usize) -> Rational {
    Rational::from_integer(number.into())
}

pub fn number(value: usize) -> Expression {
    sum([(Monomial::new(), rational(value))])
}

pub fn single(monomial: Monomial) -> Expression {
    sum([(monomial, Rational::one())])
}

/// Most coefficients are whole, and reducing a fraction takes far longer than the operation itself.
fn added(one: &Rational, other: &Rational) -> Rational {
    match one.is_integer() && other.is_integer() {
        true => Rational::from_integer(one.numer() + other.numer()),
        false => one + other,
    }
}

fn multiplied(one: &Rational, other: &Rational) -> Rational {
    match (one, other) {
        _ if one.is_integer() && other.is_integer() => {
            Rational::from_integer(one.numer() * other.numer())
        }
        (unit, factor) | (factor, unit) if unit.is_one() => factor.clone(),
        _ => one * other,
    }
}

fn extended(
    Expression(mut total): Expression,
    summands: impl IntoIterator<Item = (Monomial, Rational)>,
) -> Expression {
    for (monomial, coefficient) in summands {
        match total.entry(monomial) {
            Entry::Vacant(entry) => {
                entry.insert(coefficient);
            }
            Entry::Occupied(mut entry) => *entry.get_mut() = added(entry.get(), &coefficient),
        }
    }
    total.retain(|_, coefficient| !coefficient.is_zero());
    Expression(total)
}

pub fn sum(summands: impl IntoIterator<Item = (Monomial, Rational)>) -> Expression {
    extended(Expression::default(), summands)
}

pub trait Algebra: Sized {
    fn is_zero(&self) -> bool;
    fn has_no_negative(&self) -> bool;
    fn constant(&self) -> Rational;
    fn without_constant(&self) -> Expression;
    fn parameters(&self) -> impl Iterator<Item = &Name>;
    fn plus(&self, other: &Expression) -> Expression;
    fn minus(&self, other: &Expression) -> Expression;
    fn scaled(&self, factor: &Rational) -> Expression;
    /// The smaller coefficient of each monomial.
    fn common(&self, other: &Expression) -> Expression;
    /// Substitutes for parameters. `None` if the result is no expression, or a huge one.
    fn at(&self, exponents: &Exponents) -> Option<Expression>;
}

fn product(one: &Expression, other: &Expression) -> Option<Expression> {
    let pairs = itertools::iproduct!(&one.0, &other.0).map(|((left, first), (right, second))| {
        let joined = left.keys().chain(right.keys()).map(|name| {
            let [one, other] =
                [left, right].map(|side| side.get(name).copied().unwrap_or(Factor::ABSENT));
            let degree = one.degree + other.degree;
            let base = one.base.checked_mul(other.base)?;
            (degree <= LARGEST_POWER).then(|| (name.clone(), Factor { degree, base }))
        });
        Some((
            joined.collect::<Option<Monomial>>()?,
            multiplied(first, second),
        ))
    });
    pairs
        .collect::<Option<Vec<(Monomial, Rational)>>>()
        .map(sum)
}

/// `base^exponent`, for a linear exponent.
fn exponential(base: u32, exponent: &Expression) -> Option<Expression> {
    let mut monomial = Monomial::new();
    let mut coefficient = Rational::one();
    for (summand, times) in &exponent.0 {
        let times = times.to_u32().filter(|&times| times <= LARGEST_POWER)?;
        match Vec::from_iter(summand)[..] {
            [] => coefficient = Pow::pow(rational(base as usize), times),
            [(name, &Factor::PLAIN)] => {
                let base = base.checked_pow(times)?;
                monomial.insert(name.clone(), Factor { degree: 0, base });
            }
            _ => return None,
        }
    }
    Some(sum([(monomial, coefficient)]))
}

/// Substitutes in a monomial other than 1. The common case, a lone parameter, takes no product.
fn monomial_at(monomial: &Monomial, exponents: &Exponents) -> Option<Expression> {
    let mut factors: Vec<Expression> = Vec::new();
    for (name, factor) in monomial {
        let value = exponents.get(name).cloned();
        let value = value.unwrap_or_else(|| Expression::parameter(name));
        if factor.base > 1 {
            factors.push(exponential(factor.base, &value)?);
        }
        factors.extend(std::iter::repeat_n(value, factor.degree as usize));
    }
    let last = factors.pop()?;
    factors
        .iter()
        .try_fold(last, |total, factor| product(&total, factor))
}

impl Algebra for Expression {
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn has_no_negative(&self) -> bool {
        !self.0.values().any(Signed::is_negative)
    }

    fn constant(&self) -> Rational {
        self.0.get(&Monomial::new()).cloned().unwrap_or_default()
    }

    fn without_constant(&self) -> Expression {
        let mut rest = self.clone();
        rest.0.remove(&Monomial::new());
        rest
    }

    fn parameters(&self) -> impl Iterator<Item = &Name> {
        self.0.keys().flat_map(Monomial::keys)
    }

    fn plus(&self, other: &Expression) -> Expression {
        let summands = other.0.iter();
        extended(
            self.clone(),
            summands.map(|(monomial, own)| (monomial.clone(), own.clone())),
        )
    }

    fn minus(&self, other: &Expression) -> Expression {
        let summands = other.0.iter();
        extended(
            self.clone(),
            summands.map(|(monomial, own)| (monomial.clone(), -own)),
        )
    }

    fn scaled(&self, factor: &Rational) -> Expression {
        sum(self
            .0
            .iter()
            .map(|(monomial, own)| (monomial.clone(), multiplied(own, factor))))
    }

    fn common(&self, other: &Expression) -> Expression {
        sum(self.0.iter().filter_map(|(monomial, own)| {
            Some((monomial.clone(), own.min(other.0.get(monomial)?).clone()))
        }))
    }

    fn at(&self, exponents: &Exponents) -> Option<Expression> {
        if !self.parameters().any(|name| exponents.contains_key(name)) {
            return Some(self.clone());
        }
        let mut summands: Vec<(Monomial, Rational)> = Vec::new();
        for (monomial, coefficient) in &self.0 {
            if monomial.is_empty() {
                summands.push((Monomial::new(), coefficient.clone()));
                continue;
            }
            let value = monomial_at(monomial, exponents)?.0.into_iter();
            summands.extend(value.map(|(part, own)| (part, multiplied(&own, coefficient))));
        }
        Some(sum(summands))
    }
}

/// `n + 1`.
pub fn successor(name: &Name) -> Expression {
    Expression::parameter(name).plus(&number(1))
}

/// The products of two parameters, squares included.
pub fn quadratics(parameters: &[Name]) -> Vec<Monomial> {
    let pairs = linears(parameters)
        .into_iter()
        .map(single)
        .combinations_with_replacement(2);
    let products = pairs.filter_map(|pair| product(&pair[0], &pair[1]));
    products.flat_map(|product| product.0.into_keys()).collect()
}

pub fn linears(parameters: &[Name]) -> Vec<Monomial> {
    parameters
        .iter()
        .map(|name| [(name.clone(), Factor::PLAIN)].into())
        .collect()
}

/// `baseⁿ` for each parameter, alone and times each other parameter.
pub fn exponentials(parameters: &[Name], base: u32) -> Vec<Monomial> {
    let pairs = itertools::iproduct!(parameters, parameters);
    pairs
        .map(|(name, other)| {
            [
                (other.clone(), Factor::PLAIN),
                (name.clone(), Factor { degree: 0, base }),
            ]
            .into()
        })
        .collect()
}
