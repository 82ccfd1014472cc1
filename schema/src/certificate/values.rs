//! The values of a certificate's attributes, after white space is collapsed.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::limits::{COUNTER, DIGITS};
use crate::{Position, Rational};

/// Why an attribute's value is refused.
pub enum Bad {
    Expected(&'static str),
    Limit(String),
}

pub fn integer(word: &str) -> Result<BigInt, Bad> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Bad::Expected("a number in decimal digits"));
    }
    if digits.len() > DIGITS {
        return Err(Bad::Limit(format!("{DIGITS} digits")));
    }
    word.parse().map_err(|_| Bad::Expected("a number"))
}

/// The fraction as it is written: reducing a long one takes more time than checking it.
pub fn rational(word: &str) -> Result<Rational, Bad> {
    let Some((numerator, denominator)) = word.split_once('/') else {
        return Ok(integer(word)?.into());
    };
    let (numerator, denominator) = (integer(numerator)?, integer(denominator)?);
    if denominator <= BigInt::zero() {
        return Err(Bad::Expected("a fraction with a positive denominator"));
    }
    Ok(Rational::new_raw(numerator, denominator))
}

pub fn shift(word: &str) -> Result<i32, Bad> {
    let small = i32::try_from(integer(word)?).ok();
    let allowed = small.filter(|shift| (-COUNTER..=COUNTER).contains(shift));
    allowed.ok_or_else(|| Bad::Limit(format!("{COUNTER} on counters and shifts")))
}

pub fn counter(word: &str) -> Result<i32, Bad> {
    if word.starts_with('-') {
        return Err(Bad::Expected("a number without a sign"));
    }
    shift(word)
}

/// Reads a number that counts from 1 as an index that counts from 0.
pub fn index(word: &str) -> Result<usize, Bad> {
    let plain = word.len() <= 9 && word.starts_with(|c: char| ('1'..='9').contains(&c));
    match word.parse::<usize>() {
        Ok(number) if plain => Ok(number - 1),
        _ => Err(Bad::Expected("a number from 1 to 999999999")),
    }
}

pub fn indices(words: &str) -> Result<Vec<usize>, Bad> {
    words.split_terminator(' ').map(index).collect()
}

pub fn position(words: &str) -> Result<Position, Bad> {
    indices(words).map(Position)
}

/// An arity.
pub fn count(word: &str) -> Result<usize, Bad> {
    match word {
        "0" => Ok(0),
        _ => Ok(index(word).map_err(|_| Bad::Expected("a number from 0 to 999999999"))? + 1),
    }
}

pub fn truth(word: &str) -> Result<bool, Bad> {
    word.parse().map_err(|_| Bad::Expected("true or false"))
}
