//! Arithmetic on expressions. Every monomial is at least 0, whatever the parameters are.

use std::collections::BTreeMap;

use meander_schema::certificate::rules::indexed::{Expression, Factor, Instance, Monomial};
use meander_schema::{Name, Rational, number};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Reason, Result, ensure};

const TOO_LARGE: Reason<'_> = Reason::Limit("exponents");

pub fn constant(value: i32) -> Expression {
    Expression(
        (value != 0)
            .then(|| (Monomial::new(), integer(value)))
            .into_iter()
            .collect(),
    )
}

/// Whether it is positive where all parameters are 0, given that no coefficient is negative.
pub fn is_always_positive(expression: &Expression) -> bool {
    let mut monomials = expression.0.keys();
    monomials.any(|monomial| monomial.values().all(|factor| factor.degree == 0))
}

/// What a split puts in for `n`: first 0, and then `n + 1`.
pub fn split(name: &Name) -> [Instance; 2] {
    let mut next = Expression::parameter(name);
    next.0.extend(constant(1).0);
    [constant(0), next].map(|value| Instance {
        exponents: [(name.clone(), value)].into(),
        ..Instance::default()
    })
}

impl Meter {
    /// `sum + factor · summand`.
    pub fn plus(
        &self,
        mut sum: Expression,
        factor: &Rational,
        summand: &Expression,
    ) -> Result<Expression> {
        for (monomial, coefficient) in &summand.0 {
            let mut total = sum.0.remove(monomial).unwrap_or_default();
            self.add(&mut total, factor, coefficient)?;
            self.spend(8 * monomial.len())?;
            if !total.is_zero() {
                sum.0.insert(
                    monomial.clone(),
                    number::reduced(total.numer(), total.denom()),
                );
            }
        }
        Ok(sum)
    }

    fn times(&self, one: &Expression, other: &Expression) -> Result<Expression> {
        let mut product = constant(0);
        self.spend(1)?;
        for (left, coefficient) in &one.0 {
            for (right, factor) in &other.0 {
                let mut monomial = left.clone();
                for (name, Factor { degree, base }) in right {
                    let known = monomial.entry(name.clone()).or_insert(Factor::ABSENT);
                    known.degree = known.degree.checked_add(*degree).ok_or(TOO_LARGE)?;
                    known.base = known.base.checked_mul(*base).ok_or(TOO_LARGE)?;
                }
                product = self.plus(
                    product,
                    factor,
                    &Expression([(monomial, coefficient.clone())].into()),
                )?;
            }
        }
        Ok(product)
    }

    /// The expression, with those of the instance for its parameters.
    pub fn at(
        &self,
        expression: &Expression,
        exponents: &BTreeMap<Name, Expression>,
    ) -> Result<Expression> {
        let mut sum = constant(0);
        for (monomial, coefficient) in &expression.0 {
            let mut product = constant(1);
            for (name, &Factor { degree, base }) in monomial {
                let itself = Expression::parameter(name);
                let value = exponents.get(name).unwrap_or(&itself);
                product =
                    (0..degree).try_fold(product, |product, _| self.times(&product, value))?;
                // Each summand `c·m` of the value gives `base^m`, c times over.
                for (summand, count) in value.0.iter().take_while(|_| base > 1) {
                    let is_linear = summand.len() < 2
                        && summand.values().all(|&factor| factor == Factor::PLAIN);
                    ensure!(is_linear, Reason::NoExpression(base, value));
                    let power = summand
                        .keys()
                        .map(|name| (name.clone(), Factor { degree: 0, base }));
                    let number =
                        Rational::from_integer(if summand.is_empty() { base } else { 1 }.into());
                    let power = Expression([(power.collect(), number)].into());
                    let mut rounds = 0..count.numer().to_u32().ok_or(TOO_LARGE)?;
                    product =
                        rounds.try_fold(product, |product, _| self.times(&product, &power))?;
                }
            }
            sum = self.plus(sum, coefficient, &product)?;
        }
        Ok(sum)
    }

    /// `large ≥ small`, coefficient by coefficient.
    pub fn require_at_least(&self, what: &str, large: &Expression, small: &Expression) -> Result {
        let gap = self.plus(large.clone(), &integer(-1), small)?;
        ensure!(
            gap.0.values().all(Signed::is_positive),
            Reason::FallsShort(what, large, small)
        );
        Ok(())
    }
}
