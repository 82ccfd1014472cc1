//! A rule, evaluated for given values of its variables.

use meander_schema::Name;
use meander_schema::integers::{Call, Outcome, Polynomial, Quotient, Rule};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// A call without variables.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GroundCall {
    pub symbol: Name,
    pub arguments: Vec<BigInt>,
}

impl GroundCall {
    /// The length of its longest argument.
    pub fn bits(&self) -> u64 {
        self.arguments.iter().map(BigInt::bits).max().unwrap_or(0)
    }
}

#[derive(Clone, Default)]
pub struct Valuation<'a>(pub Vec<(&'a Name, BigInt)>);

impl<'a> Valuation<'a> {
    /// The polynomial has whole coefficients, and each of its variables has a value.
    pub fn of(&self, polynomial: &Polynomial) -> BigInt {
        let mut sum = BigInt::zero();
        for (monomial, coefficient) in &polynomial.0 {
            let mut product = coefficient.numer().clone();
            for (name, &exponent) in monomial {
                let found = self.0.iter().find(|(known, _)| *known == name);
                let (_, value) = found.expect("a rule makes its variables before it uses them");
                match exponent {
                    1 => product *= value,
                    _ => product *= value.pow(exponent),
                }
            }
            sum += product;
        }
        sum
    }

    pub fn call(&self, call: &Call) -> GroundCall {
        GroundCall {
            symbol: call.symbol.clone(),
            arguments: call.arguments.iter().map(|it| self.of(it)).collect(),
        }
    }

    /// `None` if a divisor is below 1.
    fn with_quotients(mut self, quotients: &'a [Quotient]) -> Option<Valuation<'a>> {
        for quotient in quotients {
            let divisor = self.of(&quotient.divisor);
            if !divisor.is_positive() {
                return None;
            }
            let value = self.of(&quotient.dividend).div_floor(&divisor);
            self.0.push((&quotient.name, value));
        }
        Some(self)
    }

    /// Adds the variable and the quotients of the outcome's range. `None` if a divisor is below 1.
    pub fn drawing(&self, outcome: &'a Outcome, draw: &BigInt) -> Option<Valuation<'a>> {
        let mut extended = self.clone();
        let Some(range) = &outcome.range else {
            return Some(extended);
        };
        extended.0.push((&range.variable, draw.clone()));
        extended.with_quotients(&range.quotients)
    }
}

/// An outcome of an [`Instance`]. One without a range has a single draw.
pub struct Draws {
    /// That of each draw.
    pub weight: BigInt,
    pub first: BigInt,
    pub count: BigInt,
}

/// A rule where it applies.
pub struct Instance<'a> {
    pub rule: &'a Rule,
    pub values: Valuation<'a>,
    pub outcomes: Vec<Draws>,
    pub total: BigInt,
}

impl<'a> Instance<'a> {
    /// `None` if the rule does not apply.
    pub fn new(rule: &'a Rule, arguments: &[BigInt], free: &[BigInt]) -> Option<Instance<'a>> {
        let names = rule.parameters.iter().chain(&rule.free);
        let given = Valuation(names.zip(arguments.iter().chain(free).cloned()).collect());
        let values = given.with_quotients(&rule.quotients)?;
        if rule.guard.iter().any(|it| values.of(it).is_negative()) {
            return None;
        }
        let mut outcomes: Vec<Draws> = Vec::with_capacity(rule.outcomes.len());
        let mut total = BigInt::zero();
        for outcome in &rule.outcomes {
            let mut draws = Draws {
                weight: values.of(&outcome.weight),
                first: BigInt::zero(),
                count: 1.into(),
            };
            if let Some(range) = &outcome.range {
                draws.first = values.of(&range.first);
                draws.count = values.of(&range.last) - &draws.first + 1;
                values.drawing(outcome, &draws.first)?;
            }
            if draws.weight.is_negative() || draws.count.is_negative() {
                return None;
            }
            total += &draws.weight * &draws.count;
            outcomes.push(draws);
        }
        total.is_positive().then_some(Instance {
            rule,
            values,
            outcomes,
            total,
        })
    }

    /// The calls of an outcome, for one of its draws.
    pub fn calls(&self, outcome: usize, draw: &BigInt) -> Vec<GroundCall> {
        let outcome = &self.rule.outcomes[outcome];
        let under =
            |values: &Valuation<'_>| outcome.calls.iter().map(|it| values.call(it)).collect();
        match outcome.range {
            None => under(&self.values),
            Some(_) => under(
                &self
                    .values
                    .drawing(outcome, draw)
                    .expect("the rule applies"),
            ),
        }
    }
}
