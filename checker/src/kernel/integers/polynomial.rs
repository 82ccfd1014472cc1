//! Polynomials with exact coefficients. All arithmetic on them goes through the meter.

use std::collections::BTreeMap;
use std::fmt;

use meander_schema::certificate::integers::DEGREE;
use meander_schema::{Name, Rational, integers, number};
use num_traits::{One, Signed, Zero};

use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Fault, Reason, Result, ensure, reject};

/// A sorted product of variables.
type Monomial = Vec<Name>;

/// Sorted by monomial, so a constant comes first. Each coefficient is in lowest terms, and not 0.
#[derive(Clone, Debug, Default)]
pub struct Polynomial(Vec<(Monomial, Rational)>);

/// Compares the parts of fractions, as `Rational::eq` recurses deeply on long ones.
impl PartialEq for Polynomial {
    fn eq(&self, other: &Polynomial) -> bool {
        let one = self.0.iter().map(|it| (&it.0, it.1.numer(), it.1.denom()));
        one.eq(other.0.iter().map(|it| (&it.0, it.1.numer(), it.1.denom())))
    }
}

impl From<Rational> for Polynomial {
    fn from(value: Rational) -> Polynomial {
        match value.is_zero() {
            true => Polynomial::default(),
            false => Polynomial(vec![(Monomial::new(), value)]),
        }
    }
}

impl From<i32> for Polynomial {
    fn from(value: i32) -> Polynomial {
        integer(value).into()
    }
}

impl Polynomial {
    pub fn variable(name: &Name) -> Polynomial {
        Polynomial(vec![(vec![name.clone()], integer(1))])
    }

    pub fn summands(&self) -> &[(Monomial, Rational)] {
        &self.0
    }

    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().flat_map(|(monomial, _)| monomial)
    }

    /// The summand without variables, and the others.
    pub fn split_constant(mut self) -> (Rational, Polynomial) {
        match self.0.first() {
            Some((monomial, _)) if monomial.is_empty() => (self.0.remove(0).1, self),
            _ => (Rational::zero(), self),
        }
    }

    pub fn as_constant(&self) -> Option<Rational> {
        let is_constant = self.variables().next().is_none();
        is_constant.then(|| self.clone().split_constant().0)
    }

    pub fn is_whole(&self) -> bool {
        self.0.iter().all(|(_, it)| it.is_integer())
    }

    /// The same polynomial in the form of certificates.
    pub fn stated(&self) -> integers::Polynomial {
        let summands = self.0.iter().map(|(monomial, coefficient)| {
            let powers = monomial.chunk_by(Name::eq);
            let powers = powers.map(|power| (power[0].clone(), power.len() as u32));
            (powers.collect(), coefficient.clone())
        });
        integers::Polynomial(summands.collect())
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stated().fmt(out)
    }
}

/// A sum that is being built.
#[derive(Default)]
pub struct Sum(BTreeMap<Monomial, Rational>);

impl Sum {
    /// Adds `left · right`.
    pub fn add(&mut self, left: &Polynomial, right: &Polynomial, meter: &Meter) -> Result {
        meter.spend(1 + left.0.len())?;
        for (one, factor) in &left.0 {
            for (other, coefficient) in &right.0 {
                let degree = one.len() + other.len();
                ensure!(degree <= DEGREE as usize, Reason::Limit("degree"));
                meter.spend(degree)?;
                let mut monomial: Monomial = [&one[..], other].concat();
                monomial.sort();
                meter.add(self.0.entry(monomial).or_default(), factor, coefficient)?;
            }
        }
        Ok(())
    }

    pub fn total(self) -> Polynomial {
        let mut summands = Vec::with_capacity(self.0.len());
        for (monomial, value) in self.0.into_iter().filter(|(_, it)| !it.is_zero()) {
            summands.push(match value.is_integer() {
                true => (monomial, value),
                false => (monomial, number::reduced(value.numer(), value.denom())),
            });
        }
        Polynomial(summands)
    }
}

impl Meter {
    /// `left + factor · right`.
    pub fn combine(
        &self,
        left: &Polynomial,
        factor: i32,
        right: &Polynomial,
    ) -> Result<Polynomial> {
        self.spend(left.0.iter().map(|it| size(&it.0, &it.1)).sum())?;
        let mut sum = Sum(left.0.iter().cloned().collect());
        sum.add(&factor.into(), right, self)?;
        Ok(sum.total())
    }

    /// `polynomial + amount`.
    pub fn offset(&self, polynomial: &Polynomial, amount: i32) -> Result<Polynomial> {
        self.combine(polynomial, amount, &1.into())
    }

    pub fn multiply(&self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
        let mut product = Sum::default();
        product.add(left, right, self)?;
        Ok(product.total())
    }

    /// `factor · baseⁿ`.
    pub fn times_power(&self, factor: Polynomial, base: &Polynomial, n: u32) -> Result<Polynomial> {
        (0..n).try_fold(factor, |product, _| self.multiply(&product, base))
    }

    /// Replaces each variable by its value, all at once. A variable without one is refused.
    pub fn evaluate<'v>(
        &self,
        stated: &integers::Polynomial,
        value: impl Fn(&Name) -> Option<&'v Polynomial>,
    ) -> Result<Polynomial> {
        let mut sum = Sum::default();
        for (monomial, coefficient) in &stated.0 {
            let mut product = Polynomial::from(1);
            for (name, &exponent) in monomial {
                let Some(value) = value(name) else {
                    reject!(Fault::UnknownVariable(name, stated));
                };
                product = self.times_power(product, value, exponent)?;
            }
            sum.add(&coefficient.clone().into(), &product, self)?;
        }
        Ok(sum.total())
    }

    /// Replaces one variable.
    fn replace(
        &self,
        polynomial: &Polynomial,
        name: &Name,
        value: &Polynomial,
    ) -> Result<Polynomial> {
        let mut sum = Sum::default();
        for (monomial, coefficient) in &polynomial.0 {
            let others: Monomial = monomial.iter().filter(|it| *it != name).cloned().collect();
            let power =
                self.times_power(1.into(), value, (monomial.len() - others.len()) as u32)?;
            let rest = Polynomial(vec![(others, coefficient.clone())]);
            sum.add(&rest, &power, self)?;
        }
        Ok(sum.total())
    }

    /// The sum of `B` over the `count ≥ 0` values of `k` from `first` on, neither of which mentions
    /// `k`. By Newton's formula it is `Σᵢ ΔⁱB(first) · C(count, i + 1)`, with `ΔB = B(k + 1) − B`.
    pub fn sum_over(
        &self,
        summand: &Polynomial,
        k: &Name,
        first: &Polynomial,
        count: &Polynomial,
    ) -> Result<Polynomial> {
        let next = self.offset(&Polynomial::variable(k), 1)?;
        let mut sum = Sum::default();
        let mut difference = summand.clone();
        let mut binomial = Polynomial::from(1);
        let mut order = 0;
        while !difference.0.is_empty() {
            binomial = self.multiply(&binomial, &self.offset(count, -order)?)?;
            order += 1;
            binomial = self.multiply(&binomial, &integer(order).recip().into())?;
            sum.add(&self.replace(&difference, k, first)?, &binomial, self)?;
            difference = self.combine(&self.replace(&difference, k, &next)?, -1, &difference)?;
        }
        Ok(sum.total())
    }

    /// The positive multiple in which the coefficients of the variables are whole and coprime.
    pub fn primitive(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        // The greatest common divisor of those coefficients, in lowest terms.
        let mut content = Rational::zero();
        for (_, coefficient) in polynomial.0.iter().filter(|it| !it.0.is_empty()) {
            self.product(&content, coefficient)?;
            let above = number::gcd(content.numer(), coefficient.numer());
            let shared = number::gcd(content.denom(), coefficient.denom());
            content = Rational::new_raw(above, content.denom() / shared * coefficient.denom());
        }
        match content.is_positive() && !content.is_one() {
            true => self.multiply(polynomial, &content.recip().into()),
            false => Ok(polynomial.clone()),
        }
    }

    /// Pays for copying or comparing a polynomial.
    pub fn visit(&self, polynomial: &Polynomial) -> Result {
        self.spend(1 + (polynomial.0.iter().map(|it| size(&it.0, &it.1))).sum::<usize>())
    }
}

/// The work to copy a summand. A fraction is reduced afterwards, which takes quadratic work.
fn size(monomial: &Monomial, coefficient: &Rational) -> usize {
    let words = number::bits(coefficient) / 64 + 1;
    monomial.len() + words.pow(if coefficient.is_integer() { 1 } else { 2 })
}
