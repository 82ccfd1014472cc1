//! Writes out the polynomials that the checker has computed.

use std::cmp::Reverse;

use itertools::Itertools;
use meander_check::findings::{Monomial, Polynomial, Value};
use meander_schema::certificate::termination::Measure;
use meander_schema::{Name, Rational, number};
use num_traits::{One, Signed};

use super::cases::spelt;
use crate::explain::numbers::subscript;

/// A polynomial with more summands, or of a higher degree, is not written out.
const MOST_MONOMIALS: usize = 64;
/// Nor is one with a coefficient of more bits.
const LONGEST_COEFFICIENT: usize = 1024;

/// Whether it is short enough to write out.
pub fn is_short(value: &Value) -> bool {
    let is_short = |(monomial, coefficient): &(Monomial, Rational)| {
        monomial.len() <= MOST_MONOMIALS && number::bits(coefficient) <= LONGEST_COEFFICIENT
    };
    let mut polynomials = value.iter();
    polynomials.all(|sum| sum.len() <= MOST_MONOMIALS && sum.iter().all(is_short))
}

pub fn is_zero(value: &Value) -> bool {
    value.iter().all(Vec::is_empty)
}

/// Whether it is not 0 even where all variables are.
pub fn has_constant(value: &Value) -> bool {
    value
        .iter()
        .flatten()
        .any(|(monomial, _)| monomial.is_empty())
}

pub fn has_negative(value: &Value) -> bool {
    value.iter().flatten().any(|(_, it)| it.is_negative())
}

pub fn variables(value: &Value) -> impl Iterator<Item = &Name> {
    let unknowns = value.iter().flatten().flat_map(|(monomial, _)| monomial);
    unknowns.map(|(name, _)| name).unique()
}

/// The first polynomial's value, if no variable occurs.
pub fn as_number(value: &Value) -> Option<Rational> {
    let is_number = variables(value).next().is_none();
    let first = value.first().filter(|_| is_number)?;
    Some(first.iter().map(|(_, coefficient)| coefficient).sum())
}

#[derive(Clone, Copy)]
pub struct Notation {
    /// Whether a value lists the pieces of a max-polynomial, rather than components.
    pub is_maximum: bool,
    has_components: bool,
    is_in_sentence: bool,
}

impl Notation {
    pub fn of(stated: &Measure) -> Notation {
        Notation {
            is_maximum: stated.maxima,
            has_components: stated.dimension > 1,
            is_in_sentence: false,
        }
    }

    /// `x + 1`, `(x₁, x₂ + 1)` or `max(x − y, 0)`.
    pub fn value(self, value: &Value) -> String {
        match &value[..] {
            [only] => self.polynomial(only),
            pieces if self.is_maximum => {
                let is_number = |piece: &&Polynomial| piece.iter().all(|(it, _)| it.is_empty());
                let pieces = pieces.iter().sorted_by_key(is_number);
                format!("max({})", pieces.map(|it| self.polynomial(it)).join(", "))
            }
            parts => format!(
                "({})",
                parts.iter().map(|it| self.polynomial(it)).join(", ")
            ),
        }
    }

    /// With parentheses around a sum.
    pub fn factor(self, value: &Value) -> String {
        match &value[..] {
            [only] if only.len() > 1 => format!("({})", self.polynomial(only)),
            _ => self.value(value),
        }
    }

    /// With `size(x)` in place of `x`.
    pub fn in_sentence(mut self, value: &Value) -> String {
        self.is_in_sentence = true;
        self.value(value)
    }

    /// `x` or `x₂`. A name that could be read as a number or an operator is written `size(x)`.
    fn unknown(self, (name, component): &(Name, usize)) -> String {
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_'".contains(c));
        let mut text = match is_word && !self.is_in_sentence {
            true => name.to_string(),
            false => format!("size({})", spelt(name)),
        };
        if self.has_components {
            text += &subscript(component + 1);
        }
        text
    }

    /// `x·y + 2·x + 1/2`.
    fn polynomial(self, polynomial: &Polynomial) -> String {
        if polynomial.is_empty() {
            return "0".to_owned();
        }
        let summand = |(monomial, coefficient): &(Monomial, Rational)| {
            let is_shown = monomial.is_empty() || !coefficient.abs().is_one();
            let number = is_shown.then(|| coefficient.abs().to_string());
            let unknowns = monomial.iter().map(|unknown| self.unknown(unknown));
            let sign = if coefficient.is_negative() {
                '−'
            } else {
                '+'
            };
            format!(" {sign} {}", number.into_iter().chain(unknowns).join("·"))
        };
        let summands = polynomial.iter();
        let by_degree =
            summands.sorted_by_key(|(monomial, it)| (it.is_negative(), Reverse(monomial.len())));
        let sum: String = by_degree.map(summand).collect();
        sum.strip_prefix(" + ")
            .unwrap_or(sum.trim_start())
            .to_owned()
    }
}
