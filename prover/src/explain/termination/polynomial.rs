//! Polynomials in the sizes of a rule's variables, to be written out.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use meander_schema::{Name, Rational, number};
use num_traits::{One, Signed, Zero};

use super::cases::spelt;
use crate::explain::numbers::subscript;

/// A polynomial with more summands, or of a higher degree, is not written out.
const MOST_MONOMIALS: usize = 64;
/// Nor is one with a coefficient of more bits.
const LONGEST_COEFFICIENT: usize = 1024;

/// A variable, and which component of its size is meant if there are several.
type Unknown = (Name, Option<usize>);

/// Each product of unknowns is sorted, and no coefficient is 0. An operation has no result if that
/// would be too long to read.
#[derive(Clone, Default)]
pub struct Polynomial(BTreeMap<Vec<Unknown>, Rational>);

impl Polynomial {
    pub fn unknown(name: &Name, component: Option<usize>) -> Polynomial {
        Polynomial([(vec![(name.clone(), component)], Rational::one())].into())
    }

    pub fn one() -> Polynomial {
        Polynomial([(Vec::new(), Rational::one())].into())
    }

    fn add(&mut self, product: Vec<Unknown>, coefficient: Rational) -> Option<()> {
        let sum = self.0.remove(&product).unwrap_or_default() + coefficient;
        let is_short = number::bits(&sum) <= LONGEST_COEFFICIENT && product.len() <= MOST_MONOMIALS;
        if !sum.is_zero() {
            self.0.insert(product, sum);
        }
        (is_short && self.0.len() <= MOST_MONOMIALS).then_some(())
    }

    /// `self + factor·other`.
    pub fn plus(mut self, factor: &Rational, other: &Polynomial) -> Option<Polynomial> {
        (number::bits(factor) <= LONGEST_COEFFICIENT).then_some(())?;
        for (product, coefficient) in &other.0 {
            self.add(product.clone(), factor * coefficient)?;
        }
        Some(self)
    }

    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let mut result = Polynomial::default();
        for (left, right) in self.0.iter().cartesian_product(&other.0) {
            let product = left.0.iter().merge(right.0).cloned().collect();
            result.add(product, left.1 * right.1)?;
        }
        Some(result)
    }

    pub fn summands(&self) -> usize {
        self.0.len()
    }

    pub fn has_negative_coefficient(&self) -> bool {
        self.0.values().any(Signed::is_negative)
    }

    /// Its value if it has no unknown.
    pub fn as_number(&self) -> Option<Rational> {
        let is_number = self.0.keys().all(Vec::is_empty);
        is_number.then(|| self.0.values().sum())
    }

    /// Its value where all unknowns are 0.
    pub fn constant(&self) -> Rational {
        self.0.get(&[][..]).cloned().unwrap_or_default()
    }

    /// The variables that it depends on.
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.0.keys().flatten().map(|(name, _)| name).unique()
    }
}

/// `x` or `x₂`. It is `size(x)` in a sentence, and for a name that would be read as something else.
fn written((name, component): &Unknown, is_in_sentence: bool) -> String {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_'".contains(c));
    let mut text = match is_word && !is_in_sentence {
        true => name.to_string(),
        false => format!("size({})", spelt(name)),
    };
    text.extend(component.map(|index| subscript(index + 1)));
    text
}

/// `x·y + 2·x + 1/2`. For a sentence, `{:#}` writes `size(x)` in place of `x`.
impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return out.write_str("0");
        }
        let unknown = |unknown: &Unknown| written(unknown, out.alternate());
        let summand = |(product, coefficient): (&Vec<Unknown>, &Rational)| {
            let is_shown = product.is_empty() || !coefficient.abs().is_one();
            let number = is_shown.then(|| coefficient.abs().to_string());
            let sign = if coefficient.is_negative() {
                '−'
            } else {
                '+'
            };
            format!(
                " {sign} {}",
                number
                    .into_iter()
                    .chain(product.iter().map(unknown))
                    .join("·")
            )
        };
        let by_degree = self.0.iter().sorted_by_key(|(product, value)| {
            (value.is_negative(), std::cmp::Reverse(product.len()))
        });
        let sum: String = by_degree.map(summand).collect();
        out.write_str(sum.strip_prefix(" + ").unwrap_or(sum.trim_start()))
    }
}

/// A size, with a polynomial for each component, or a cost, which has one.
#[derive(Clone)]
pub struct Value(pub Vec<Polynomial>);

impl Value {
    pub fn zero(components: usize) -> Value {
        Value(vec![Polynomial::default(); components])
    }

    /// `self + factor·other`.
    pub fn plus(self, factor: &Rational, other: &Value) -> Option<Value> {
        let parts = self.0.into_iter().zip(&other.0);
        let sums = parts.map(|(own, other)| own.plus(factor, other));
        sums.collect::<Option<Vec<Polynomial>>>().map(Value)
    }

    pub fn minus(&self, other: &Value) -> Option<Value> {
        self.clone().plus(&-Rational::one(), other)
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|part| part.summands() == 0)
    }

    /// Whether it is 0 where all unknowns are.
    pub fn may_be_zero(&self) -> bool {
        self.0.iter().all(|part| part.constant().is_zero())
    }

    pub fn is_negative_somewhere(&self) -> bool {
        self.0.iter().any(Polynomial::has_negative_coefficient)
    }

    /// As it is written after a probability.
    pub fn as_factor(&self) -> String {
        match &self.0[..] {
            [only] if only.summands() > 1 => format!("({only})"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [only] => only.fmt(out),
            parts => {
                out.write_str("(")?;
                parts.iter().format(", ").fmt(out)?;
                out.write_str(")")
            }
        }
    }
}
