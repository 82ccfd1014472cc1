//! Exact fractions that stay in machine words while they can.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use meander_schema::Rational;
use meander_schema::number::{bits, gcd, reduced};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// The work of one operation on a long fraction, for each of its words.
const LONG_WORD_COST: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction(Parts);

/// In lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Parts {
    /// The numerator is not `i64::MIN`.
    Short(i64, i64),
    /// It does not fit the other form.
    Long(Box<Rational>),
}

use Parts::{Long, Short};

fn short(number: Option<i64>) -> Option<i64> {
    number.filter(|&number| number != i64::MIN)
}

impl Fraction {
    pub const ZERO: Fraction = Fraction(Short(0, 1));
    pub const ONE: Fraction = Fraction(Short(1, 1));

    /// The denominator is positive.
    fn new(numerator: i128, denominator: i128) -> Fraction {
        let narrow = |number: i128| short(i64::try_from(number).ok());
        match (narrow(numerator), narrow(denominator)) {
            (Some(numerator), Some(1)) => Fraction(Short(numerator, 1)),
            (Some(numerator), Some(denominator)) => {
                let common = (numerator % denominator).gcd(&denominator);
                Fraction(Short(numerator / common, denominator / common))
            }
            _ => {
                let common = numerator.gcd(&denominator);
                match (narrow(numerator / common), narrow(denominator / common)) {
                    (Some(numerator), Some(denominator)) => Fraction(Short(numerator, denominator)),
                    _ => Fraction::long(&numerator.into(), &denominator.into()),
                }
            }
        }
    }

    fn long(numerator: &BigInt, denominator: &BigInt) -> Fraction {
        let number = reduced(numerator, denominator);
        match (short(number.numer().to_i64()), number.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => Fraction(Short(numerator, denominator)),
            _ => Fraction(Long(Box::new(number))),
        }
    }

    pub fn to_rational(&self) -> Rational {
        match &self.0 {
            &Short(numerator, denominator) => {
                Rational::new_raw(numerator.into(), denominator.into())
            }
            Long(number) => Rational::clone(number),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            &Short(numerator, denominator) => numerator as f64 / denominator as f64,
            Long(number) => number.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// Its value, if it is whole and short.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Short(numerator, 1) => Some(numerator),
            _ => None,
        }
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i64 {
        match &self.0 {
            Short(numerator, _) => numerator.signum(),
            Long(number) if number.is_negative() => -1,
            Long(_) => 1,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.sign() == 0
    }

    pub fn is_positive(&self) -> bool {
        self.sign() > 0
    }

    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    /// Whether it is 1 or -1.
    pub fn is_unit(&self) -> bool {
        matches!(self.0, Short(1 | -1, 1))
    }

    pub fn is_whole(&self) -> bool {
        match &self.0 {
            Short(_, denominator) => *denominator == 1,
            Long(number) => number.is_integer(),
        }
    }

    pub fn abs(&self) -> Fraction {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    pub fn floor(&self) -> Fraction {
        match &self.0 {
            &Short(numerator, denominator) => numerator.div_euclid(denominator).into(),
            Long(number) => Fraction::long(&number.numer().div_floor(number.denom()), &1.into()),
        }
    }

    pub fn ceil(&self) -> Fraction {
        -&(-self).floor()
    }

    pub fn inverse(&self) -> Fraction {
        assert!(!self.is_zero(), "0 has no inverse");
        match &self.0 {
            &Short(numerator, denominator) => {
                Fraction(Short(denominator * numerator.signum(), numerator.abs()))
            }
            Long(number) => Fraction::from(&number.recip()),
        }
    }

    pub fn power(&self, exponent: i32) -> Fraction {
        Fraction::from(&self.to_rational().pow(exponent))
    }

    /// The greatest fraction of which both are whole multiples.
    pub fn gcd(&self, other: &Fraction) -> Fraction {
        if let (&Short(a, b), &Short(c, d)) = (&self.0, &other.0) {
            return Fraction::new(a.gcd(&c).into(), i128::from(b / b.gcd(&d)) * i128::from(d));
        }
        let [one, other] = [self, other].map(Fraction::to_rational);
        Fraction::long(
            &gcd(one.numer(), other.numer()).abs(),
            &one.denom().lcm(other.denom()),
        )
    }

    /// The work of one operation with it.
    pub fn cost(&self) -> usize {
        match &self.0 {
            Short(_, 1) => 1,
            // Products of larger parts need a gcd in 128 bits, or in long numbers.
            Short(above, below) => match (above.unsigned_abs() | below.unsigned_abs()).ilog2() {
                0..12 => 3,
                12..28 => 10,
                _ => 80,
            },
            Long(number) => {
                let words = bits(number) / 64 + 2;
                words * (LONG_WORD_COST + words)
            }
        }
    }
}

impl Default for Fraction {
    fn default() -> Fraction {
        Fraction::ZERO
    }
}

impl From<i64> for Fraction {
    fn from(number: i64) -> Fraction {
        Fraction::new(number.into(), 1)
    }
}

impl From<&Rational> for Fraction {
    fn from(number: &Rational) -> Fraction {
        Fraction::long(number.numer(), number.denom())
    }
}

fn wide(one: i64, other: i64) -> i128 {
    i128::from(one) * i128::from(other)
}

impl Add for &Fraction {
    type Output = Fraction;

    fn add(self, other: &Fraction) -> Fraction {
        if let (&Short(a, b), &Short(c, d)) = (&self.0, &other.0) {
            return Fraction::new(wide(a, d) + wide(c, b), wide(b, d));
        }
        let [one, other] = [self, other].map(Fraction::to_rational);
        Fraction::long(
            &(one.numer() * other.denom() + other.numer() * one.denom()),
            &(one.denom() * other.denom()),
        )
    }
}

impl Mul for &Fraction {
    type Output = Fraction;

    fn mul(self, other: &Fraction) -> Fraction {
        if let (&Short(a, b), &Short(c, d)) = (&self.0, &other.0) {
            return Fraction::new(wide(a, c), wide(b, d));
        }
        let [one, other] = [self, other].map(Fraction::to_rational);
        Fraction::long(
            &(one.numer() * other.numer()),
            &(one.denom() * other.denom()),
        )
    }
}

impl Neg for &Fraction {
    type Output = Fraction;

    fn neg(self) -> Fraction {
        Fraction(match &self.0 {
            &Short(numerator, denominator) => Short(-numerator, denominator),
            Long(number) => Long(Box::new(-&**number)),
        })
    }
}

impl Sub for &Fraction {
    type Output = Fraction;

    fn sub(self, other: &Fraction) -> Fraction {
        self.add(&other.neg())
    }
}

impl Div for &Fraction {
    type Output = Fraction;

    fn div(self, other: &Fraction) -> Fraction {
        self.mul(&other.inverse())
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Fraction) -> Ordering {
        match (&self.0, &other.0) {
            (&Short(a, b), &Short(c, d)) => wide(a, d).cmp(&wide(c, b)),
            _ => (self - other).sign().cmp(&0),
        }
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Fraction) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn short_and_long_fractions_agree_with_rationals() {
        let numbers: [Rational; 8] = [
            "0",
            "-1",
            "6/35",
            "9223372036854775807",
            "-9223372036854775808",
            "-1/9223372036854775807",
            "9223372036854775806/9223372036854775807",
            "-100000000000000000000000000001/3",
        ]
        .map(|number| number.parse().unwrap());
        for (one, other) in iproduct!(&numbers, &numbers) {
            let [a, b] = [one, other].map(Fraction::from);
            assert_eq!(&a + &b, Fraction::from(&(one + other)));
            assert_eq!(&a - &b, Fraction::from(&(one - other)));
            assert_eq!(&a * &b, Fraction::from(&(one * other)));
            assert_eq!(a.cmp(&b), one.cmp(other));
            assert_eq!(a.floor().to_rational(), one.floor());
            if !b.is_zero() {
                assert_eq!(&a / &b, Fraction::from(&(one / other)));
                assert!((&a / &a.gcd(&b)).is_whole() && (&b / &a.gcd(&b)).is_whole());
            }
        }
    }
}
