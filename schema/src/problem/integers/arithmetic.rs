//! Multiplies expressions out, within the limits on degree, digits, size and work.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::integers::{Monomial, Polynomial};
use crate::limits::{COEFFICIENT_DIGITS, DEGREE, INTEGER_WORK, SUMMANDS};
use crate::problem::source::Parsed;
use crate::{Name, Rational, ReadError, number};

/// The work of making a polynomial, besides that for its summands. It stands for its memory.
const WORK_PER_POLYNOMIAL: usize = 3;

pub struct Arithmetic<'a> {
    text: &'a str,
    /// The place to blame if a limit is passed.
    pub offset: usize,
    work: usize,
    /// The least number with too many digits.
    too_long: BigInt,
}

pub fn whole(value: impl Into<BigInt>) -> Polynomial {
    Polynomial::constant(Rational::from_integer(value.into()))
}

fn work_for(monomial: &Monomial, value: &Rational) -> usize {
    // A fraction has to be reduced, which takes much longer.
    let bits_per_unit = if value.is_integer() { 256 } else { 8 };
    1 + monomial.len() / 4 + number::bits(value) / bits_per_unit
}

impl<'a> Arithmetic<'a> {
    pub fn new(text: &'a str) -> Arithmetic<'a> {
        Arithmetic {
            text,
            offset: 0,
            work: 0,
            too_long: BigInt::from(10).pow(COEFFICIENT_DIGITS as u32),
        }
    }

    pub fn exceeds(&self, limit: usize, what: &str) -> ReadError {
        let cause = format!("this exceeds the limit of {limit} {what}");
        ReadError::at(self.text, self.offset, cause).unsupported()
    }

    pub fn admit(&self, count: usize, limit: usize, what: &str) -> Parsed<()> {
        match count > limit {
            true => Err(self.exceeds(limit, what)),
            false => Ok(()),
        }
    }

    pub fn spend(&mut self, work: usize) -> Parsed<()> {
        self.work += work;
        let what = "steps to multiply out a file's expressions and guards";
        self.admit(self.work, INTEGER_WORK, what)
    }

    /// Pays for a polynomial that is made elsewhere.
    pub fn pay_for(&mut self, polynomial: &Polynomial) -> Parsed<()> {
        let summands = polynomial.0.iter().map(|(it, value)| work_for(it, value));
        self.spend(WORK_PER_POLYNOMIAL + summands.sum::<usize>())
    }

    fn add_summand(
        &mut self,
        sum: &mut Polynomial,
        monomial: Monomial,
        mut value: Rational,
    ) -> Parsed<()> {
        if let Some(old) = sum.0.remove(&monomial) {
            value = number::sum(&old, &value);
        }
        self.spend(work_for(&monomial, &value))?;
        if value.is_zero() {
            return Ok(());
        }
        if !value.is_integer() {
            value = number::reduced(value.numer(), value.denom());
        }
        if value.numer().magnitude() >= self.too_long.magnitude() || *value.denom() >= self.too_long
        {
            return Err(self.exceeds(COEFFICIENT_DIGITS, "digits in a number"));
        }
        let degree: u32 = monomial.values().sum();
        self.admit(degree as usize, DEGREE, "for the degree of a polynomial")?;
        sum.0.insert(monomial, value);
        self.admit(sum.0.len(), SUMMANDS, "summands in a polynomial")
    }

    /// Adds `one · other` to the sum.
    pub fn add_product(
        &mut self,
        sum: &mut Polynomial,
        one: &Polynomial,
        other: &Polynomial,
    ) -> Parsed<()> {
        for (left, left_value) in &one.0 {
            for (right, right_value) in &other.0 {
                let mut monomial = left.clone();
                for (name, exponent) in right {
                    *monomial.entry(name.clone()).or_default() += exponent;
                }
                self.add_summand(sum, monomial, number::product(left_value, right_value))?;
            }
        }
        Ok(())
    }

    pub fn add(&mut self, sum: &mut Polynomial, other: &Polynomial) -> Parsed<()> {
        for (monomial, value) in &other.0 {
            self.add_summand(sum, monomial.clone(), value.clone())?;
        }
        Ok(())
    }

    pub fn subtract(&mut self, sum: &mut Polynomial, other: &Polynomial) -> Parsed<()> {
        for (monomial, value) in &other.0 {
            self.add_summand(sum, monomial.clone(), -value)?;
        }
        Ok(())
    }

    /// `one - other + constant`.
    pub fn difference(
        &mut self,
        one: &Polynomial,
        other: &Polynomial,
        constant: i32,
    ) -> Parsed<Polynomial> {
        let mut sum = whole(constant);
        self.spend(WORK_PER_POLYNOMIAL)?;
        self.add(&mut sum, one)?;
        self.subtract(&mut sum, other)?;
        Ok(sum)
    }

    pub fn plus(&mut self, one: &Polynomial, constant: i32) -> Parsed<Polynomial> {
        self.difference(one, &Polynomial::default(), constant)
    }

    pub fn product(&mut self, one: &Polynomial, other: &Polynomial) -> Parsed<Polynomial> {
        let mut product = Polynomial::default();
        self.spend(WORK_PER_POLYNOMIAL)?;
        self.add_product(&mut product, one, other)?;
        Ok(product)
    }

    pub fn power(&mut self, base: &Polynomial, exponent: u32) -> Parsed<Polynomial> {
        let mut power = whole(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, base)?;
            }
        }
        Ok(power)
    }

    /// Replaces each power `variable^e` by `replacement(e)`, also for `e = 0`.
    pub fn replace_powers(
        &mut self,
        polynomial: &Polynomial,
        variable: &Name,
        replacement: impl Fn(&mut Self, u32) -> Parsed<Polynomial>,
    ) -> Parsed<Polynomial> {
        let mut sum = Polynomial::default();
        self.spend(WORK_PER_POLYNOMIAL)?;
        for (monomial, value) in &polynomial.0 {
            let mut rest = monomial.clone();
            let power = replacement(self, rest.remove(variable).unwrap_or(0))?;
            let rest = Polynomial([(rest, value.clone())].into());
            self.add_product(&mut sum, &rest, &power)?;
        }
        Ok(sum)
    }

    pub fn substitute(
        &mut self,
        polynomial: &Polynomial,
        variable: &Name,
        value: &Polynomial,
    ) -> Parsed<Polynomial> {
        self.replace_powers(polynomial, variable, |this, it| this.power(value, it))
    }

    /// Multiplies the weights by the least positive number that is whole and makes them whole.
    pub fn scale(&mut self, mut weights: Vec<&mut Polynomial>) -> Parsed<()> {
        let mut factor = BigInt::one();
        for value in weights.iter().flat_map(|weight| weight.0.values()) {
            factor *= value.denom() / number::gcd(&factor, value.denom());
            if factor >= self.too_long {
                return Err(self.exceeds(COEFFICIENT_DIGITS, "digits in a common denominator"));
            }
        }
        let factor = whole(factor);
        for weight in &mut weights {
            **weight = self.product(weight, &factor)?;
        }
        Ok(())
    }
}
