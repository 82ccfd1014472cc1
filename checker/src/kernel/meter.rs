//! A short certificate can describe huge terms and numbers. The meter builds them within limits
//! and counts the work, so that no check runs long or fills the memory, and no clock decides.

use std::cell::Cell;

use meander_schema::limits::{BASE_WORK, DIGITS, TERM_DEPTH, TERM_SIZE, WORK_PER_BYTE};
use meander_schema::{Rational, Substitution, Term, number};

use super::terms::substitute;
use crate::refusal::{Reason, Result, reject};

/// The work that is left, in symbols visited.
pub struct Meter(Cell<usize>);

pub fn integer(value: i32) -> Rational {
    Rational::from_integer(value.into())
}

fn require_at_most(amount: usize, limit: usize, name: &str) -> Result {
    if amount > limit {
        reject!(Reason::Limit(name));
    }
    Ok(())
}

impl Meter {
    pub fn for_file(bytes: usize) -> Meter {
        Meter(Cell::new(BASE_WORK + WORK_PER_BYTE * bytes))
    }

    pub fn spend(&self, work: usize) -> Result {
        require_at_most(work, self.0.get(), "work")?;
        self.0.set(self.0.get() - work);
        Ok(())
    }

    /// Passes on a computed term. The work includes walking over it.
    pub fn term(&self, term: Term) -> Result<Term> {
        require_at_most(term.size(), TERM_SIZE, "term size")?;
        require_at_most(term.depth(), TERM_DEPTH, "term depth")?;
        self.spend(term.size())?;
        Ok(term)
    }

    /// `tσ`.
    pub fn apply(&self, term: &Term, substitution: &Substitution) -> Result<Term> {
        self.term(substitute(term, substitution))
    }

    /// `tσⁿ`, which is `t` for `n ≤ 0`.
    pub fn pump(&self, term: &Term, pump: &Substitution, times: i32) -> Result<Term> {
        (0..times).try_fold(term.clone(), |term, _| self.apply(&term, pump))
    }

    /// Pays for an operation on this number. Finding a common denominator takes quadratic work.
    fn operand(&self, operand: &Rational) -> Result {
        let bits = number::bits(operand);
        require_at_most(bits / 4, DIGITS, "digits of a computed number")?;
        self.spend((bits / 64 + 2).pow(2))
    }

    /// The exact product. Like a sum, it need not be in lowest terms.
    pub fn product(&self, left: &Rational, right: &Rational) -> Result<Rational> {
        let product = number::product(left, right);
        self.operand(&product)?;
        Ok(product)
    }

    /// `value · baseⁿ`, for a base other than 0.
    pub fn scaled(&self, value: &Rational, base: &Rational, n: i32) -> Result<Rational> {
        let factor = if n < 0 { &base.recip() } else { base };
        (0..n.abs()).try_fold(value.clone(), |value, _| self.product(&value, factor))
    }

    /// Adds `factor · value` to `sum`.
    pub fn add(&self, sum: &mut Rational, factor: &Rational, value: &Rational) -> Result {
        *sum = number::sum(sum, &self.product(factor, value)?);
        self.operand(sum)
    }
}

#[cfg(test)]
#[path = "meter_tests.rs"]
mod tests;
