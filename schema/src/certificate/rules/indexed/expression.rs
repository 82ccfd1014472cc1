//! Expressions over parameters, such as `2*n + 1` or `1/2*n^2*3^m`.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use num_traits::{One, Signed};

use crate::certificate::values::{Bad, count, rational};
use crate::{Name, Rational, number};

/// For a parameter `n`, the product `n^degree · base^n`, which is not 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    pub degree: u32,
    pub base: u32,
}

impl Factor {
    /// The parameter itself.
    pub const PLAIN: Factor = Factor { degree: 1, base: 1 };
    /// What stands for a parameter that a monomial lacks.
    pub const ABSENT: Factor = Factor { degree: 0, base: 1 };
}

/// A product. The empty one is 1.
pub type Monomial = BTreeMap<Name, Factor>;

/// A sum, whose coefficients are in lowest terms and not 0. In a file they are positive.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expression(pub BTreeMap<Monomial, Rational>);

const MALFORMED: Bad = Bad::Expected("an expression such as 2*n + n^2*3^m, with nothing repeated");

pub fn parameter(word: &str) -> Result<Name, Bad> {
    match word.len() == 1 && word.bytes().all(|byte| byte.is_ascii_lowercase()) {
        true => Ok(word.into()),
        false => Err(Bad::Expected("a parameter, which is a letter from a to z")),
    }
}

/// Reads `n`, `n^2` or `2^n` into the monomial.
fn factor(word: &str, monomial: &mut Monomial) -> Option<()> {
    let small = |word: &str| {
        u32::try_from(count(word).ok()?)
            .ok()
            .filter(|&number| number > 1)
    };
    let (name, degree, base) = match word.split_once('^') {
        None => (word, 1, 1),
        Some((base, name)) if parameter(name).is_ok() => (name, 0, small(base)?),
        Some((name, degree)) => (name, small(degree)?, 1),
    };
    let known = monomial
        .entry(parameter(name).ok()?)
        .or_insert(Factor::ABSENT);
    let is_new = (degree == 0 || known.degree == 0) && (base == 1 || known.base == 1);
    *known = Factor {
        degree: known.degree.max(degree),
        base: known.base.max(base),
    };
    is_new.then_some(())
}

impl Expression {
    pub fn parameter(name: &Name) -> Expression {
        Expression([([(name.clone(), Factor::PLAIN)].into(), Rational::one())].into())
    }

    /// A measure of the room that it takes.
    pub fn size(&self) -> usize {
        let room = |(monomial, factor): (&Monomial, &Rational)| {
            1 + monomial.len() + number::bits(factor) / 64
        };
        self.0.iter().map(room).sum()
    }

    pub(super) fn read(text: &str) -> Result<Expression, Bad> {
        let mut sum = Expression::default();
        for summand in text.split(" + ").filter(|_| text != "0") {
            let mut words = summand.split('*').peekable();
            let written =
                words.next_if(|word| word.bytes().all(|byte| b"0123456789/".contains(&byte)));
            let coefficient = written.map_or(Ok(Rational::one()), rational)?;
            let coefficient = number::reduced(coefficient.numer(), coefficient.denom());
            let mut monomial = Monomial::new();
            words
                .try_for_each(|word| factor(word, &mut monomial))
                .ok_or(MALFORMED)?;
            if !coefficient.is_positive() || sum.0.insert(monomial, coefficient).is_some() {
                return Err(MALFORMED);
            }
        }
        Ok(sum)
    }

    /// Reads one whose value is always a natural number.
    pub(super) fn read_exponent(text: &str) -> Result<Expression, Bad> {
        match text.contains('/') {
            true => Err(Bad::Expected("an expression without fractions")),
            false => Expression::read(text),
        }
    }
}

/// Prints it as a file has it, the constant last.
impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summand = |(monomial, coefficient): (&Monomial, &Rational)| {
            let factors = monomial
                .iter()
                .flat_map(|(name, &Factor { degree, base })| {
                    let power = if degree == 1 {
                        name.to_string()
                    } else {
                        format!("{name}^{degree}")
                    };
                    [
                        (degree > 0).then_some(power),
                        (base > 1).then(|| format!("{base}^{name}")),
                    ]
                });
            let number =
                (monomial.is_empty() || !coefficient.is_one()).then(|| coefficient.to_string());
            number.into_iter().chain(factors.flatten()).join("*")
        };
        match self.0.is_empty() {
            true => out.write_str("0"),
            false => out.write_str(&self.0.iter().rev().map(summand).join(" + ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_reads_back() {
        for text in ["0", "7", "n + 1", "2*n + m", "1/2*m^2*n*3^n + 2/3"] {
            assert_eq!(Expression::read(text).ok().unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_is_negative_repeated_or_no_factor_is_refused() {
        for text in [
            "", "-1", "n + -1", "n + n", "n*n", "2^n*3^n", "0*n", "1^n", "n^0", "n^m", "n*2", "N",
            "n+1",
        ] {
            assert!(Expression::read(text).is_err(), "{text}");
        }
        assert!(Expression::read_exponent("1/2*n").is_err());
    }
}
