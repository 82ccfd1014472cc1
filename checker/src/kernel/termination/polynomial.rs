//! Polynomials in the sizes of variables, with exact coefficients.

use std::collections::BTreeMap;

use meander_schema::{Name, Rational};
use num_traits::Signed;

use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Reason, Result, ensure, reject};

/// A sorted product of unknowns. Each is a variable and one component of its size.
type Monomial = Vec<(Name, usize)>;

#[derive(Clone, Default)]
pub struct Polynomial(BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub fn monomial(monomial: Monomial) -> Polynomial {
        Polynomial(BTreeMap::from([(monomial, integer(1))]))
    }

    /// Adds `factor · other`.
    pub fn add(&mut self, factor: &Rational, other: &Polynomial, meter: &Meter) -> Result {
        for (monomial, coefficient) in &other.0 {
            meter.spend(monomial.len())?;
            let sum = self.0.entry(monomial.clone()).or_default();
            meter.add(sum, factor, coefficient)?;
        }
        Ok(())
    }

    pub fn times(&self, other: &Polynomial, meter: &Meter) -> Result<Polynomial> {
        let mut product = Polynomial::default();
        for (left, factor) in &self.0 {
            meter.spend(1)?;
            for (right, coefficient) in &other.0 {
                meter.spend(left.len() + right.len())?;
                let mut monomial: Monomial = [&left[..], right].concat();
                monomial.sort();
                meter.add(product.0.entry(monomial).or_default(), factor, coefficient)?;
            }
        }
        Ok(product)
    }

    pub fn coefficients(&self) -> impl Iterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Rational {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn constant(&self) -> Rational {
        self.coefficient(&Monomial::new())
    }

    /// Whether `require_no_rise` would pass.
    pub fn is_drop(&self, strict: bool) -> bool {
        !self.0.values().any(Signed::is_negative) && (!strict || self.constant().is_positive())
    }

    /// No coefficient of this drop is negative. If it is `strict`, its constant is positive.
    pub fn require_no_rise(&self, strict: bool, what: &str) -> Result {
        if let Some((monomial, drop)) = self.0.iter().find(|(_, drop)| drop.is_negative()) {
            reject!(Reason::Rises(what, monomial, &-drop.reduced()));
        }
        let falls = self.constant().is_positive();
        ensure!(falls || !strict, Reason::DoesNotFall(what));
        Ok(())
    }
}
