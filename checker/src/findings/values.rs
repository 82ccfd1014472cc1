//! The values that a stage's interpretation gives to terms. The kernel's own code computes them on
//! request, since a check would otherwise have to keep a polynomial for every term that it meets.

use meander_schema::certificate::termination as stated;
use meander_schema::{Name, Rational, Term, number};
use num_traits::{One, Zero};

use super::Findings;
use crate::kernel::Meter;
use crate::kernel::termination::{self as kernel, Measure, Part};

/// A sorted product of unknowns. Each is a variable and one component of its size.
pub type Monomial = Vec<(Name, usize)>;

/// Every coefficient is in lowest terms, and none is 0.
pub type Polynomial = Vec<(Monomial, Rational)>;

/// A polynomial for each component, or the pieces of a max-polynomial.
pub type Value = Vec<Polynomial>;

/// The two sides of an inequality `before ≥ Σ probability · outcome`.
pub struct Comparison {
    pub before: Value,
    pub outcomes: Vec<Outcome>,
    /// The right side. Empty for max-polynomials, whose sums the kernel compares piece by piece.
    pub mean: Value,
    /// `before − mean`. Empty for max-polynomials.
    pub decrease: Value,
}

pub struct Outcome {
    pub probability: Rational,
    /// The value of each of its terms.
    pub summands: Vec<Value>,
    /// Their total. Empty for max-polynomials.
    pub sum: Value,
    /// `before − sum`. Empty for max-polynomials.
    pub decrease: Value,
}

/// Its methods return `None` once the limit on work or on digits is reached.
pub struct Evaluator<'a> {
    measure: Measure<'a>,
    meter: &'a Meter,
}

impl Findings {
    /// For an interpretation of the accepted certificate.
    pub fn evaluator<'a>(&'a self, stated: &'a stated::Measure) -> Option<Evaluator<'a>> {
        let meter = &self.meter;
        let measure = Measure::new(stated, true, meter).ok()?;
        Some(Evaluator { measure, meter })
    }
}

fn published(value: &[kernel::Polynomial]) -> Value {
    let published = |polynomial: &kernel::Polynomial| {
        let summands = polynomial.coefficients().filter(|(_, it)| !it.is_zero());
        summands
            .map(|(monomial, it)| (monomial.clone(), number::reduced(it.numer(), it.denom())))
            .collect()
    };
    value.iter().map(published).collect()
}

impl Evaluator<'_> {
    pub fn value(&self, part: Part, term: &Term) -> Option<Value> {
        Some(published(&self.evaluate(part, term)?))
    }

    /// Compares the value of `lhs` with the mean over `outcomes` of the total value of their terms.
    pub fn compare(
        &self,
        part: Part,
        lhs: &Term,
        outcomes: &[(Rational, Vec<&Term>)],
    ) -> Option<Comparison> {
        let one = Rational::one();
        let before = self.evaluate(part, lhs)?;
        let components = if self.measure.has_maxima {
            0
        } else {
            before.len()
        };
        let zero = vec![kernel::Polynomial::default(); components];
        let decrease_to = |after: &[kernel::Polynomial]| {
            let mut decrease = before[..components].to_vec();
            self.add(&mut decrease, &-&one, after)?;
            Some(published(&decrease))
        };
        let mut mean = zero.clone();
        let mut compared: Vec<Outcome> = Vec::new();
        for (probability, terms) in outcomes {
            let mut sum = zero.clone();
            let mut summands: Vec<Value> = Vec::new();
            for term in terms {
                let value = self.evaluate(part, term)?;
                self.add(&mut sum, &one, &value)?;
                summands.push(published(&value));
            }
            self.add(&mut mean, probability, &sum)?;
            // Each outcome's decrease is a copy of the left side.
            let copied = before.iter().flat_map(kernel::Polynomial::coefficients);
            let words = copied.map(|(monomial, it)| monomial.len() + number::bits(it) / 64 + 4);
            self.meter.spend(words.sum()).ok()?;
            compared.push(Outcome {
                probability: probability.clone(),
                summands,
                decrease: decrease_to(&sum)?,
                sum: published(&sum),
            });
        }
        Some(Comparison {
            before: published(&before),
            outcomes: compared,
            decrease: decrease_to(&mean)?,
            mean: published(&mean),
        })
    }

    fn evaluate(&self, part: Part, term: &Term) -> Option<Vec<kernel::Polynomial>> {
        let mut value = self.measure.value(part, term).ok()?;
        if part == Part::Cost && !self.measure.has_maxima {
            // A symbol that is not listed has a 0 for each component, but a cost has only one.
            value.truncate(1);
        }
        Some(value)
    }

    /// Adds `factor · value` to each component of `sum`.
    fn add(
        &self,
        sum: &mut [kernel::Polynomial],
        factor: &Rational,
        value: &[kernel::Polynomial],
    ) -> Option<()> {
        let mut components = sum.iter_mut().zip(value);
        components.try_for_each(|(sum, value)| sum.add(factor, value, self.meter).ok())
    }
}
