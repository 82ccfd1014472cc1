//! Conjunctions of inequalities over the integers.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::expression::{Expression, Product};

/// A longer value is not put in for a variable, as its powers would be slow to compute.
const MOST_BITS_OF_A_POINT: u64 = 64;

/// `least ≤ form ≤ greatest`, with at least one of the two ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// It has no constant, its coefficients are whole and coprime, and the first is positive.
    pub form: Expression,
    pub least: Option<BigInt>,
    pub greatest: Option<BigInt>,
}

impl Interval {
    pub fn point(&self) -> Option<&BigInt> {
        self.least.as_ref().filter(|_| self.least == self.greatest)
    }

    fn is_just_below(&self, other: &Interval) -> bool {
        let ends = self.greatest.as_ref().zip(other.least.as_ref());
        self.form == other.form && ends.is_some_and(|(end, next)| end + 1 == *next)
    }
}

/// One interval for each form. Their order matters: a divisor may be 0 outside the earlier ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region(pub Vec<Interval>);

impl Region {
    pub fn forms(&self) -> impl Iterator<Item = &Expression> {
        self.0.iter().map(|interval| &interval.form)
    }

    /// Its part where the expression is at least 0, and the rest. A part that is seen to be empty is
    /// `None`.
    pub fn split(&self, expression: &Expression) -> [Option<Region>; 2] {
        let mut varying = expression.clone();
        let constant = varying.summands.remove(&Product::new()).unwrap_or_default();
        let Some(first) = varying.summands.values().next() else {
            let holds = !constant.is_negative();
            return [holds, !holds].map(|is_all| is_all.then(|| self.clone()));
        };
        let content = varying.content();
        let scale = &content * first.signum();
        let form = Expression::whole(varying.summands.into_iter().map(|(it, c)| (it, c / &scale)));
        // `±form + slack ≥ 0`, with the sign of the scale.
        let slack = constant.div_floor(&content);
        if scale.is_positive() {
            let below = self.within(&form, None, Some(-&slack - 1));
            [self.within(&form, Some(-slack), None), below]
        } else {
            let above = self.within(&form, Some(&slack + 1), None);
            [self.within(&form, None, Some(slack)), above]
        }
    }

    fn within(
        &self,
        form: &Expression,
        least: Option<BigInt>,
        greatest: Option<BigInt>,
    ) -> Option<Region> {
        let mut region = self.clone();
        let Some(known) = region.0.iter_mut().find(|it| it.form == *form) else {
            region.0.push(Interval {
                form: form.clone(),
                least,
                greatest,
            });
            return Some(region);
        };
        known.least = known.least.take().into_iter().chain(least).max();
        known.greatest = known.greatest.take().into_iter().chain(greatest).min();
        let ends = known.least.as_ref().zip(known.greatest.as_ref());
        let is_empty = ends.is_some_and(|(least, greatest)| least > greatest);
        (!is_empty).then_some(region)
    }

    /// The union, if they differ in only one interval, and those two are adjacent.
    pub fn joined(&self, other: &Region) -> Option<Region> {
        if self.0.len() != other.0.len() {
            return None;
        }
        let differences = (0..self.0.len()).filter(|&place| self.0[place] != other.0[place]);
        let place = differences.exactly_one().ok()?;
        let ours = &self.0[place];
        let theirs = &other.0[place];
        let mut union = self.clone();
        if ours.is_just_below(theirs) {
            union.0[place].greatest.clone_from(&theirs.greatest);
        } else if theirs.is_just_below(ours) {
            union.0[place].least.clone_from(&theirs.least);
        } else {
            return None;
        }
        (union.0).retain(|it| it.least.is_some() || it.greatest.is_some());
        Some(union)
    }

    /// Puts in the value of each atom that has only one here.
    pub fn simplify(&self, expression: &Expression) -> Expression {
        let mut simpler = expression.clone();
        for interval in &self.0 {
            if let Some(value) = interval.point()
                && value.bits() <= MOST_BITS_OF_A_POINT
                && let Ok(product) = interval.form.summands.keys().exactly_one()
                && let Ok((atom, 1)) = product.iter().exactly_one()
            {
                simpler = simpler.with_value(atom, value);
            }
        }
        simpler
    }
}
