//! Polynomials in variables and in quotients that are written out.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::notation::Notation;
use super::region::Region;
use crate::integers::{Polynomial, Quotient};
use crate::{Name, Rational, number};

/// At most so many points are tried, to see that all values of an expression are whole.
const MOST_POINTS: u32 = 256;

/// A name or number counts as a further symbol for each so many bytes.
const BYTES_PER_SYMBOL: usize = 16;

/// Something whose value is an integer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Variable(Name),
    /// A dividend and a divisor.
    Quotient(Arc<[Expression; 2]>),
}

impl Atom {
    fn symbols(&self) -> usize {
        match self {
            Atom::Variable(name) => 1 + name.len() / BYTES_PER_SYMBOL,
            Atom::Quotient(parts) => parts.iter().map(Expression::symbols).sum(),
        }
    }
}

/// Each atom with its positive exponent.
pub type Product = BTreeMap<Atom, u32>;

/// The sum of the products, each times its coefficient, which is not 0, over a positive denominator.
/// It is in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Expression {
    pub summands: BTreeMap<Product, BigInt>,
    pub denominator: BigInt,
}

impl Expression {
    pub fn new(parts: impl IntoIterator<Item = (Product, BigInt)>, denominator: BigInt) -> Self {
        let mut summands: BTreeMap<Product, BigInt> = BTreeMap::new();
        for (product, coefficient) in parts {
            *summands.entry(product).or_default() += coefficient;
        }
        summands.retain(|_, coefficient| !coefficient.is_zero());
        let shared = (summands.values()).fold(denominator.clone(), |gcd, it| number::gcd(&gcd, it));
        summands.values_mut().for_each(|it| *it /= &shared);
        Expression {
            summands,
            denominator: denominator / shared,
        }
    }

    pub fn whole(parts: impl IntoIterator<Item = (Product, BigInt)>) -> Self {
        Expression::new(parts, BigInt::one())
    }

    pub fn is_zero(&self) -> bool {
        self.summands.is_empty()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        let is_constant = self.atoms().next().is_none();
        is_constant.then(|| number::reduced(&self.summands.values().sum(), &self.denominator))
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> BigInt {
        (self.summands.values()).fold(BigInt::zero(), |gcd, it| number::gcd(&gcd, it))
    }

    fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.summands.keys().flat_map(Product::keys)
    }

    pub fn has_quotient(&self) -> bool {
        self.atoms().any(|atom| matches!(atom, Atom::Quotient(_)))
    }

    pub fn variables(&self) -> Vec<&Name> {
        let within = self.atoms().flat_map(|atom| match atom {
            Atom::Variable(name) => vec![name],
            Atom::Quotient(parts) => parts.iter().flat_map(Expression::variables).collect(),
        });
        within.collect()
    }

    pub fn symbols(&self) -> usize {
        let length = |number: &BigInt| 1 + number.bits() as usize / (8 * BYTES_PER_SYMBOL);
        let numbers: usize = self.summands.values().map(length).sum();
        1 + numbers + self.atoms().map(Atom::symbols).sum::<usize>()
    }

    pub fn degree(&self) -> u32 {
        self.summands.keys().map(degree).max().unwrap_or(0)
    }

    /// Whether it is seen to have only whole values. A polynomial has if it does so wherever each
    /// atom is between 0 and its highest exponent, since those values give its finite differences.
    pub fn has_whole_values(&self) -> bool {
        let powers = self.summands.keys().flatten();
        let highest: BTreeMap<&Atom, u32> = (powers.sorted()).map(|(it, &n)| (it, n)).collect();
        let points = highest.values().map(|n| n.saturating_add(1));
        if points.fold(1, u32::saturating_mul) > MOST_POINTS {
            return false;
        }
        match highest.first_key_value() {
            Some((atom, &n)) => {
                (0..=n).all(|it| self.with_value(atom, &it.into()).has_whole_values())
            }
            None => self.denominator.is_one(),
        }
    }

    pub fn with_value(&self, atom: &Atom, value: &BigInt) -> Expression {
        let summands = self.summands.iter().map(|(product, coefficient)| {
            let mut rest = product.clone();
            let exponent = rest.remove(atom).unwrap_or(0);
            (rest, coefficient * value.pow(exponent))
        });
        Expression::new(summands, self.denominator.clone())
    }
}

pub fn degree(product: &Product) -> u32 {
    let degrees = product.iter().map(|(atom, &exponent)| match atom {
        Atom::Variable(_) => exponent,
        Atom::Quotient(parts) => parts[0].degree().saturating_mul(exponent),
    });
    degrees.fold(0, u32::saturating_add)
}

/// The variables that stand for quotients. With these, polynomials print as people write them.
#[derive(Clone, Default)]
pub struct Quotients(BTreeMap<Name, Atom>);

impl Quotients {
    /// From now on its name prints as `x//2`. The caller keeps the nesting small.
    pub fn define(&mut self, quotient: &Quotient) {
        let parts = [&quotient.dividend, &quotient.divisor].map(|it| self.expression(it));
        (self.0).insert(quotient.name.clone(), Atom::Quotient(Arc::new(parts)));
    }

    /// From now on the variable prints under another name.
    pub fn rename(&mut self, variable: &Name, name: &Name) {
        (self.0).insert(variable.clone(), Atom::Variable(name.clone()));
    }

    /// About how long the polynomial is, once its quotients are written out.
    pub fn symbols(&self, polynomial: &Polynomial) -> usize {
        let atoms = polynomial.variables().map(|name| self.atom(name).symbols());
        1 + polynomial.0.len() + atoms.sum::<usize>()
    }

    /// Prints `x*(n - x)`.
    pub fn show(&self, polynomial: &Polynomial) -> String {
        Notation::Plain.factored(&self.expression(polynomial))
    }

    /// Says that each of the polynomials is at least 0, as in `0 < x < n`. Empty if that is no
    /// condition.
    pub fn show_conditions<'a>(&self, all: impl IntoIterator<Item = &'a Polynomial>) -> String {
        let region = all.into_iter().try_fold(Region::default(), |region, it| {
            let [holds, _] = region.split(&self.expression(it));
            holds
        });
        region.map_or("false".to_owned(), |it| Notation::Plain.conjunction(&it))
    }

    fn atom(&self, name: &Name) -> Atom {
        let defined = self.0.get(name).cloned();
        defined.unwrap_or_else(|| Atom::Variable(name.clone()))
    }

    pub(super) fn expression(&self, polynomial: &Polynomial) -> Expression {
        let denominators = polynomial.0.values().map(Rational::denom);
        let denominator =
            denominators.fold(BigInt::one(), |lcm, it| it / number::gcd(&lcm, it) * lcm);
        let summands = polynomial.0.iter().map(|(monomial, coefficient)| {
            let mut product = Product::new();
            for (name, exponent) in monomial {
                *product.entry(self.atom(name)).or_default() += exponent;
            }
            let scale = &denominator / coefficient.denom();
            (product, coefficient.numer() * scale)
        });
        Expression::new(summands, denominator.clone())
    }
}
