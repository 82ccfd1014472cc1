//! Numbers in formulas and in running text. A fraction may have dozens of digits, so running text
//! has it only if it is short.

use std::fmt::Display;

use meander_schema::{Bound, Rational};
use num_traits::{Signed, ToPrimitive};

/// A fraction with more characters is given as a decimal in running text.
const LONGEST_FRACTION: usize = 9;
/// In a sum with more summands, like ones are collected.
pub const MOST_SUMMANDS: usize = 12;

pub fn integer(value: i32) -> Rational {
    Rational::from_integer(value.into())
}

pub fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(0.0)
}

/// `+1`, `0` or `-1`.
pub fn signed(number: impl Signed + Display) -> String {
    match number.is_positive() {
        true => format!("+{number}"),
        false => number.to_string(),
    }
}

pub fn is_short(number: &Rational) -> bool {
    number.to_string().len() <= LONGEST_FRACTION
}

/// `0.618034`, rounded to the nearest.
pub fn approximation(number: &Rational) -> String {
    match float(number) {
        value if (1e-3..1e6).contains(&value) => format!("{value:.6}"),
        value => format!("{value:.2e}"),
    }
}

/// `= 1/2`, or `≈ 0.618034` for a long fraction.
pub fn equated(number: &Rational) -> String {
    match is_short(number) {
        true => format!("= {number}"),
        false => format!("≈ {}", approximation(number)),
    }
}

/// The fraction, with its approximation if it is long.
pub fn in_full(number: &Rational) -> String {
    match is_short(number) {
        true => number.to_string(),
        false => format!("{number} ≈ {}", approximation(number)),
    }
}

/// `11/3`, or for a long fraction the decimal, rounded up.
pub fn bound(bound: &Bound) -> String {
    match is_short(bound.value()) {
        true => bound.to_string(),
        false => bound.decimal(),
    }
}

/// `2` or `(3/2)`, as it is written beside an exponent or a division.
pub fn operand(number: &Rational) -> String {
    match number.is_integer() {
        true => number.to_string(),
        false => format!("({number})"),
    }
}

/// `₁₂`.
pub fn subscript(number: usize) -> String {
    let digits = number.to_string();
    let lowered = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
    digits.chars().filter_map(lowered).collect()
}

/// `z`, `z²` or `z⁻¹`. Nothing for the exponent 0.
pub fn power(base: &str, exponent: i64) -> Option<String> {
    let raised = |sign: char| match sign.to_digit(10) {
        Some(digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize),
        None => Some('⁻'),
    };
    match exponent {
        0 => None,
        1 => Some(base.to_owned()),
        _ => {
            let exponent: String = exponent.to_string().chars().filter_map(raised).collect();
            Some(format!("{base}{exponent}"))
        }
    }
}
