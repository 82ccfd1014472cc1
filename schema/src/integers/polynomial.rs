//! Polynomials as data. The checker and the prover each have their own arithmetic.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use num_traits::{One, Signed, Zero};

use crate::{Name, Rational};

/// Each variable with its positive exponent. The empty one is 1.
pub type Monomial = BTreeMap<Name, u32>;

/// No coefficient is 0, and each is in lowest terms.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(pub BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub fn constant(value: Rational) -> Polynomial {
        let summand = (!value.is_zero()).then_some((Monomial::new(), value));
        Polynomial(BTreeMap::from_iter(summand))
    }

    pub fn variable(name: Name) -> Polynomial {
        Polynomial(BTreeMap::from([(
            Monomial::from([(name, 1)]),
            Rational::one(),
        )]))
    }

    /// Its value, if it has no variable.
    pub fn as_constant(&self) -> Option<Rational> {
        match self.0.last_key_value() {
            None => Some(Rational::zero()),
            Some((monomial, value)) => monomial.is_empty().then(|| value.clone()),
        }
    }

    /// Each as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.0.keys().flat_map(Monomial::keys)
    }

    pub fn degree(&self) -> u32 {
        self.0.keys().map(degree).max().unwrap_or(0)
    }

    pub fn has_whole_coefficients(&self) -> bool {
        self.0.values().all(Rational::is_integer)
    }
}

fn degree(monomial: &Monomial) -> u32 {
    monomial.values().fold(0, |sum, &it| sum.saturating_add(it))
}

/// Prints `1/2*x^2*y - x + 3`, with the highest degree first.
impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return out.write_str("0");
        }
        let summands = self
            .0
            .iter()
            .sorted_by_key(|(monomial, _)| std::cmp::Reverse(degree(monomial)));
        for (place, (monomial, coefficient)) in summands.enumerate() {
            let sign = match (place, coefficient.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            let size = coefficient.abs();
            let number = (monomial.is_empty() || !size.is_one()).then(|| size.to_string());
            let powers = monomial.iter().map(|(name, exponent)| match exponent {
                1 => name.to_string(),
                _ => format!("{name}^{exponent}"),
            });
            write!(out, "{sign}{}", number.into_iter().chain(powers).join("*"))?;
        }
        Ok(())
    }
}
