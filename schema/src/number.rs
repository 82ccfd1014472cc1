//! Arithmetic on long fractions, where that of `num-rational` is too slow or too deep.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::Rational;

/// Euclid's algorithm. Unlike the binary one of `num-bigint`, it is quick where one number is short
/// or the two share most of their size, which are the usual cases here.
pub fn gcd(one: &BigInt, other: &BigInt) -> BigInt {
    let (mut one, mut other) = (one.abs(), other.abs());
    while !other.is_zero() {
        if let (Ok(one), Ok(other)) = (u64::try_from(&one), u64::try_from(&other)) {
            return num_integer::gcd(one, other).into();
        }
        one %= &other;
        std::mem::swap(&mut one, &mut other);
    }
    one
}

/// For a positive denominator.
pub fn reduced(numerator: &BigInt, denominator: &BigInt) -> Rational {
    let divisor = gcd(numerator, denominator);
    Rational::new_raw(numerator / &divisor, denominator / divisor)
}

/// `one + other`, over the least common multiple of the denominators but not reduced further.
pub fn sum(one: &Rational, other: &Rational) -> Rational {
    let shared = gcd(one.denom(), other.denom());
    let (one_scale, other_scale) = (other.denom() / &shared, one.denom() / &shared);
    Rational::new_raw(
        one.numer() * &one_scale + other.numer() * other_scale,
        one.denom() * one_scale,
    )
}

/// `one · other`, not reduced.
pub fn product(one: &Rational, other: &Rational) -> Rational {
    Rational::new_raw(one.numer() * other.numer(), one.denom() * other.denom())
}

/// The length of the longer part.
pub fn bits(number: &Rational) -> usize {
    number.numer().bits().max(number.denom().bits()) as usize
}

/// Compares without `Rational::cmp`, which recurses once for each term of a continued fraction.
pub fn compare(left: &Rational, right: &Rational) -> Ordering {
    (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
}

/// The sign to write between a sum and the weight that it is held against.
pub fn relation(sum: &Rational, weight: &Rational) -> &'static str {
    match compare(sum, weight) {
        Ordering::Less => "<",
        Ordering::Equal => "≥",
        Ordering::Greater => ">",
    }
}
