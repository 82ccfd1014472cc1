//! Names, numbers and polynomials in attributes, after white space is collapsed.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::certificate::values::{Bad, integer, rational};
use crate::integers::{Monomial, Polynomial};
use crate::limits::NAME_BYTES;
use crate::text::is_hidden;
use crate::{Name, Rational, number};

/// The degree of a polynomial in a certificate, and the exponent of a stage.
pub const DEGREE: u32 = 256;

const POLYNOMIAL: Bad = Bad::Expected("a polynomial such as `1/2*x^2*y - x + 3`");

pub fn name(word: &str) -> Result<Name, Bad> {
    if word.len() > NAME_BYTES {
        return Err(Bad::Limit(format!("{NAME_BYTES} bytes in a name")));
    }
    let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (word.chars()).all(|c| c.is_alphanumeric() && !is_hidden(c) || "_.'!".contains(c));
    match is_name {
        true => Ok(word.into()),
        false => Err(Bad::Expected("a name of letters, digits and `_ . ' !`")),
    }
}

/// Reads a list whose items are separated by commas.
fn list<T>(text: &str, item: fn(&str) -> Result<T, Bad>) -> Result<Vec<T>, Bad> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    text.split(", ").map(item).collect()
}

pub fn names(text: &str) -> Result<Vec<Name>, Bad> {
    list(text, name)
}

pub fn integers(text: &str) -> Result<Vec<BigInt>, Bad> {
    list(text, integer)
}

pub fn polynomials(text: &str) -> Result<Vec<Polynomial>, Bad> {
    list(text, polynomial)
}

/// A fraction, brought to lowest terms.
pub fn fraction(word: &str) -> Result<Rational, Bad> {
    let value = rational(word)?;
    Ok(match value.is_integer() {
        true => value,
        false => number::reduced(value.numer(), value.denom()),
    })
}

pub fn exponent(word: &str) -> Result<u32, Bad> {
    if word.starts_with('-') {
        return Err(Bad::Expected("a number without a sign"));
    }
    let small = u32::try_from(integer(word)?).ok();
    small.filter(|&it| it <= DEGREE).ok_or_else(past_degree)
}

fn past_degree() -> Bad {
    Bad::Limit(format!("{DEGREE} on degrees"))
}

/// Reads the form that [`Polynomial`] prints, with the summands and factors in any order.
pub fn polynomial(text: &str) -> Result<Polynomial, Bad> {
    let mut is_negative = text.starts_with('-');
    let mut words = text[usize::from(is_negative)..].split(' ');
    let mut sum = Polynomial::default();
    loop {
        let (monomial, size) = summand(words.next().ok_or(POLYNOMIAL)?)?;
        let coefficient = if is_negative { -size } else { size };
        if sum.0.insert(monomial, coefficient).is_some() {
            return Err(Bad::Expected("a polynomial that has each monomial once"));
        }
        is_negative = match words.next() {
            None => break,
            Some("+") => false,
            Some("-") => true,
            Some(_) => return Err(POLYNOMIAL),
        };
    }
    sum.0.retain(|_, coefficient| !coefficient.is_zero());
    Ok(sum)
}

fn summand(word: &str) -> Result<(Monomial, Rational), Bad> {
    let malformed = |bad: Bad| match bad {
        Bad::Expected(_) => POLYNOMIAL,
        Bad::Limit(_) => bad,
    };
    let mut factors = word.split('*').peekable();
    let number = factors.next_if(|it| it.starts_with(|c: char| c.is_ascii_digit()));
    let size = number.map_or(Ok(Rational::one()), fraction);
    let mut monomial = Monomial::new();
    let mut degree = 0;
    for factor in factors {
        let (variable, power) = factor.split_once('^').unwrap_or((factor, "1"));
        if power.starts_with('0') {
            return Err(POLYNOMIAL);
        }
        let power = exponent(power).map_err(malformed)?;
        degree += power;
        if degree > DEGREE {
            return Err(past_degree());
        }
        let variable = name(variable).map_err(malformed)?;
        *monomial.entry(variable).or_default() += power;
    }
    Ok((monomial, size.map_err(malformed)?))
}
