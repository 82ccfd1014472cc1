//! Brings a guard to a disjunction of conjunctions of `p ≥ 0`.
//!
//! Over the integers, `2x - 2y - 1 ≥ 0` is `x - y - 1 ≥ 0`: a *direction* `x - y`, whose coefficients
//! are coprime, and a constant. Two inequalities with the same or opposite directions are compared
//! by their constants. That finds the plain repetitions and contradictions.

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::arithmetic::whole;
use super::expression::{Expression, Form, Level, Link};
use super::scope::{Place, Scope};
use crate::integers::{Monomial, Polynomial};
use crate::limits::{CONJUNCTIONS, INEQUALITIES};
use crate::problem::source::Parsed;
use crate::{Rational, number};

/// `polynomial ≥ 0`, which is the same as `±direction + constant ≥ 0`.
struct Inequality {
    polynomial: Polynomial,
    direction: usize,
    is_reversed: bool,
    constant: BigInt,
}

#[derive(Clone, Default)]
pub struct Conjunction(Vec<Rc<Inequality>>);

/// It holds where one of the conjunctions does.
pub type Guard = Vec<Conjunction>;

impl Inequality {
    fn is_parallel_to(&self, other: &Inequality) -> bool {
        self.direction == other.direction && self.is_reversed == other.is_reversed
    }

    fn implies(&self, other: &Inequality) -> bool {
        self.is_parallel_to(other) && self.constant <= other.constant
    }

    fn contradicts(&self, other: &Inequality) -> bool {
        self.direction == other.direction
            && self.is_reversed != other.is_reversed
            && (&self.constant + &other.constant).is_negative()
    }
}

impl Conjunction {
    pub fn polynomials(&self) -> Vec<Polynomial> {
        self.0.iter().map(|it| it.polynomial.clone()).collect()
    }

    /// Whether it plainly implies the guard.
    pub fn implies(&self, guard: &Guard) -> bool {
        let is_implied = |goal: &Rc<Inequality>| self.0.iter().any(|it| it.implies(goal));
        guard.iter().any(|goals| goals.0.iter().all(is_implied))
    }

    /// Both together, unless they plainly contradict each other.
    fn and(&self, other: &Conjunction) -> Option<Conjunction> {
        let mut all = self.0.clone();
        for new in &other.0 {
            if all.iter().any(|old| old.contradicts(new)) {
                return None;
            }
            match all.iter_mut().find(|old| old.is_parallel_to(new)) {
                Some(old) if old.implies(new) => {}
                Some(old) => *old = new.clone(),
                None => all.push(new.clone()),
            }
        }
        Some(Conjunction(all))
    }

    /// The same for conjunctions that differ only in order and scale.
    fn key(&self) -> Vec<(usize, bool, BigInt)> {
        let parts = self.0.iter();
        (parts.map(|it| (it.direction, it.is_reversed, it.constant.clone())))
            .sorted()
            .collect()
    }
}

fn always() -> Guard {
    vec![Conjunction::default()]
}

fn opposite(operator: &str) -> &'static str {
    match operator {
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        ">=" => "<",
        "==" => "!=",
        _ => "==",
    }
}

impl<'a> Scope<'_, 'a> {
    pub fn guard(&mut self, guard: Option<&Expression<'a>>) -> Parsed<Guard> {
        let mut guard = guard.map_or(Ok(always()), |it| self.condition(it, true))?;
        // Of the two conjunctions of `x % 2 != 0`, one has a negative remainder.
        for quotient in self.quotients.clone() {
            let arithmetic = &mut self.reader.arithmetic;
            let variable = Polynomial::variable(quotient.name);
            let multiple = arithmetic.product(&variable, &quotient.divisor)?;
            let remainder = arithmetic.difference(&quotient.dividend, &multiple, 0)?;
            arithmetic.spend(guard.iter().map(|it| 1 + it.0.len() / 8).sum())?;
            let mut facts = self.comparison(&remainder, ">=", &whole(0))?;
            facts.extend(self.comparison(&remainder, "<", &quotient.divisor)?);
            guard.retain(|it| facts.iter().all(|fact| it.and(fact).is_some()));
        }
        Ok(guard)
    }

    /// Where the expression has this truth value. No part is skipped, as its divisors count.
    fn condition(&mut self, expression: &Expression<'a>, truth: bool) -> Parsed<Guard> {
        match &expression.form {
            Form::Not(operand) => self.condition(operand, !truth),
            Form::Chain(level @ (Level::And | Level::Or), first, links) => {
                let mut guard = self.condition(first, truth)?;
                for link in links {
                    let next = self.condition(&link.operand, truth)?;
                    self.reader.arithmetic.offset = link.offset;
                    guard = match (*level == Level::And) == truth {
                        true => self.both(&guard, &next)?,
                        false => self.either(guard, next)?,
                    };
                }
                Ok(guard)
            }
            Form::Chain(Level::Comparison, first, links) => self.comparisons(first, links, truth),
            _ => {
                self.polynomial(expression, Place::Elsewhere)?;
                let cause = "expected a comparison here, such as `x != 0`, not a number";
                Err(self.error(expression.offset, cause))
            }
        }
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparisons(
        &mut self,
        first: &Expression<'a>,
        links: &[Link<'a>],
        truth: bool,
    ) -> Parsed<Guard> {
        let mut guard = if truth { always() } else { Guard::new() };
        let mut left = self.polynomial(first, Place::Elsewhere)?;
        for link in links {
            let right = self.polynomial(&link.operand, Place::Elsewhere)?;
            self.reader.arithmetic.offset = link.offset;
            guard = if truth {
                let next = self.comparison(&left, link.operator, &right)?;
                self.both(&guard, &next)?
            } else {
                let next = self.comparison(&left, opposite(link.operator), &right)?;
                self.either(guard, next)?
            };
            left = right;
        }
        Ok(guard)
    }

    /// Both sides have whole coefficients.
    pub fn comparison(
        &mut self,
        left: &Polynomial,
        operator: &str,
        right: &Polynomial,
    ) -> Parsed<Guard> {
        match operator {
            ">=" | ">" => {
                let constant = if operator == ">" { -1 } else { 0 };
                let difference = self.reader.arithmetic.difference(left, right, constant)?;
                Ok(self.inequality(difference))
            }
            "<=" => self.comparison(right, ">=", left),
            "<" => self.comparison(right, ">", left),
            "==" => {
                let at_least = self.comparison(left, ">=", right)?;
                let at_most = self.comparison(left, "<=", right)?;
                self.both(&at_least, &at_most)
            }
            _ => {
                let above = self.comparison(left, ">", right)?;
                let below = self.comparison(left, "<", right)?;
                self.either(above, below)
            }
        }
    }

    fn inequality(&mut self, polynomial: Polynomial) -> Guard {
        let mut direction = polynomial.clone();
        let constant = direction.0.remove(&Monomial::new()).unwrap_or_default();
        let Some(is_reversed) = direction.0.values().next().map(Rational::is_negative) else {
            return if constant.is_negative() {
                Guard::new()
            } else {
                always()
            };
        };
        let coefficients = direction.0.values().map(Rational::numer);
        let divisor = coefficients.fold(BigInt::zero(), |all, it| number::gcd(&all, it));
        for value in direction.0.values_mut() {
            let scaled = value.numer() / &divisor;
            *value = Rational::from_integer(if is_reversed { -scaled } else { scaled });
        }
        let next = self.directions.len();
        let inequality = Inequality {
            polynomial,
            direction: *self.directions.entry(direction).or_insert(next),
            is_reversed,
            constant: constant.numer().div_floor(&divisor),
        };
        vec![Conjunction(vec![Rc::new(inequality)])]
    }

    pub fn both(&mut self, one: &[Conjunction], other: &[Conjunction]) -> Parsed<Guard> {
        let mut all = Guard::new();
        for (left, right) in one.iter().cartesian_product(other) {
            let comparisons = (left.0.len() + right.0.len()) * (right.0.len() + 1);
            self.reader.arithmetic.spend(1 + comparisons / 32)?;
            all.extend(left.and(right));
        }
        self.without_repetitions(all)
    }

    fn either(&mut self, mut one: Guard, other: Guard) -> Parsed<Guard> {
        one.extend(other);
        self.without_repetitions(one)
    }

    fn without_repetitions(&mut self, guard: Guard) -> Parsed<Guard> {
        let arithmetic = &mut self.reader.arithmetic;
        for Conjunction(all) in &guard {
            if all.is_empty() {
                return Ok(always());
            }
            arithmetic.spend(1 + all.len() / 4)?;
            arithmetic.admit(all.len(), INEQUALITIES, "inequalities in a conjunction")?;
        }
        let guard: Guard = guard.into_iter().unique_by(Conjunction::key).collect();
        let what = "conjunctions in the normal form of a guard";
        arithmetic.admit(guard.len(), CONJUNCTIONS, what)?;
        Ok(guard)
    }
}
