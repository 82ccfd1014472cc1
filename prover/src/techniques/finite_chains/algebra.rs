//! Sums and substitution on the polynomials of a certificate.

use std::collections::BTreeMap;

use meander_schema::integers::{Monomial, Polynomial};
use meander_schema::{Name, Rational};
use num_bigint::BigInt;
use num_traits::Zero;

pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Rational)>) -> Polynomial {
    let mut sums: BTreeMap<Monomial, Rational> = BTreeMap::new();
    for (monomial, coefficient) in terms {
        *sums.entry(monomial).or_default() += coefficient;
    }
    sums.retain(|_, coefficient| !coefficient.is_zero());
    Polynomial(sums)
}

/// `factor · polynomial + constant`.
pub fn affine(
    factor: impl Into<BigInt>,
    polynomial: &Polynomial,
    constant: impl Into<BigInt>,
) -> Polynomial {
    let factor: BigInt = factor.into();
    let scaled = polynomial
        .0
        .iter()
        .map(|(monomial, it)| (monomial.clone(), it * &factor));
    from_terms(scaled.chain([(Monomial::new(), constant.into().into())]))
}

pub fn plus(one: &Polynomial, other: &Polynomial) -> Polynomial {
    from_terms(one.0.clone().into_iter().chain(other.0.clone()))
}

pub fn minus(one: &Polynomial, other: &Polynomial) -> Polynomial {
    plus(one, &affine(-1, other, 0))
}

pub fn times(one: &Polynomial, other: &Polynomial) -> Polynomial {
    from_terms(itertools::iproduct!(&one.0, &other.0).map(|(one, other)| {
        let mut monomial = one.0.clone();
        for (name, exponent) in other.0 {
            *monomial.entry(name.clone()).or_default() += exponent;
        }
        (monomial, one.1 * other.1)
    }))
}

/// The polynomial with these values in place of their variables.
pub fn at(polynomial: &Polynomial, values: &[(&Name, BigInt)]) -> Polynomial {
    from_terms(
        polynomial
            .0
            .clone()
            .into_iter()
            .map(|(mut monomial, mut coefficient)| {
                for (name, value) in values {
                    if let Some(exponent) = monomial.remove(*name) {
                        coefficient *= value.pow(exponent);
                    }
                }
                (monomial, coefficient)
            }),
    )
}

/// The quotient of the polynomial by `name - value`, without the remainder.
pub fn divided(polynomial: &Polynomial, name: &Name, value: &BigInt) -> Polynomial {
    from_terms(polynomial.0.iter().flat_map(|(monomial, coefficient)| {
        let exponent = monomial.get(name).copied().unwrap_or(0);
        (0..exponent).map(move |kept| {
            let mut monomial = monomial.clone();
            monomial.insert(name.clone(), kept);
            monomial.retain(|_, exponent| *exponent > 0);
            (monomial, coefficient * value.pow(exponent - 1 - kept))
        })
    }))
}
