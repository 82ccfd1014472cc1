//! Prints rules as people write them: `x // 2` for a quotient, and `x > 0` for `x - 1 ≥ 0`.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt;

use itertools::Itertools;
use num_traits::{One, Signed, Zero};

use super::{Call, Monomial, Outcome, Polynomial, Quotient, Rule};
use crate::{Name, Rational};

/// A longer quotient keeps its name, as nested ones could double in length at each level.
const LONGEST_QUOTIENT: usize = 200;

/// Prints polynomials in the words of a rule.
#[derive(Default)]
pub struct Printer<'a> {
    parameters: &'a [Name],
    /// The remainders that can be written out: a name for each, and the polynomial that it is.
    remainders: Vec<(&'a Quotient, Name, Polynomial)>,
    /// The text for each of those names, and for the name of each such quotient.
    texts: HashMap<Name, String>,
    /// `q = …` for each other quotient.
    definitions: Vec<String>,
}

fn add(sum: &mut Polynomial, monomial: Monomial, value: Rational) {
    let value = sum.0.remove(&monomial).unwrap_or_default() + value;
    if !value.is_zero() {
        sum.0.insert(monomial, value);
    }
}

fn negated(polynomial: &Polynomial) -> Polynomial {
    Polynomial(
        polynomial
            .0
            .iter()
            .map(|(it, value)| (it.clone(), -value))
            .collect(),
    )
}

fn times(monomial: &Monomial, name: &Name) -> Monomial {
    let mut product = monomial.clone();
    let exponent = product.entry(name.clone()).or_default();
    *exponent = exponent.saturating_add(1);
    product
}

impl<'a> Printer<'a> {
    pub fn new(rule: &'a Rule) -> Printer<'a> {
        let mut printer = Printer {
            parameters: &rule.parameters,
            ..Printer::default()
        };
        for quotient in rule.all_quotients() {
            let dividend = printer.operand(&quotient.dividend);
            let divisor = printer.operand(&quotient.divisor);
            let text = format!("{dividend} // {divisor}");
            if text.len() > LONGEST_QUOTIENT {
                printer
                    .definitions
                    .push(format!("{} = {text}", quotient.name));
                continue;
            }
            let mut remainder = quotient.dividend.clone();
            for (monomial, value) in &quotient.divisor.0 {
                add(&mut remainder, times(monomial, &quotient.name), -value);
            }
            let name = Name::from(format!("{}%", quotient.name));
            printer.texts.insert(quotient.name.clone(), text);
            printer
                .texts
                .insert(name.clone(), format!("{dividend} % {divisor}"));
            printer.remainders.push((quotient, name, remainder));
        }
        printer
    }

    /// Writes `x - 2*q` as `x % 2`, where that takes fewer summands.
    fn with_remainders(&self, polynomial: &Polynomial) -> Polynomial {
        let mut best = polynomial.clone();
        for (quotient, name, remainder) in self.remainders.iter().rev() {
            let Some((monomial, value)) = quotient.divisor.0.last_key_value() else {
                continue;
            };
            let Some(found) = best.0.get(&times(monomial, &quotient.name)) else {
                continue;
            };
            let factor = -found / value;
            let mut other = best.clone();
            for (monomial, value) in &remainder.0 {
                add(&mut other, monomial.clone(), -value * &factor);
            }
            let is_whole = factor.is_integer();
            add(&mut other, times(&Monomial::new(), name), factor);
            let size = |it: &Polynomial| it.0.keys().filter(|it| !it.is_empty()).count();
            let is_simpler =
                size(&other) < size(&best) || quotient.dividend.as_constant().is_some();
            if is_whole && is_simpler {
                best = other;
            }
        }
        best
    }

    fn operand(&self, polynomial: &Polynomial) -> String {
        let text = self.polynomial(polynomial);
        match text.contains([' ', '*', '-', '/']) {
            true => format!("({text})"),
            false => text,
        }
    }

    /// `is_alone` tells that no sign binds to it.
    fn summand(&self, monomial: &Monomial, size: &Rational, is_alone: bool) -> String {
        let is_alone = is_alone && size.is_one() && monomial.values().eq([&1]);
        let powers = monomial.iter().map(|(name, exponent)| {
            let base = match self.texts.get(name) {
                Some(text) if is_alone => text.clone(),
                Some(text) => format!("({text})"),
                None => name.to_string(),
            };
            match exponent {
                1 => base,
                _ => format!("{base}^{exponent}"),
            }
        });
        let number = (monomial.is_empty() || !size.is_one()).then(|| size.to_string());
        number.into_iter().chain(powers).join("*")
    }

    /// The place of its first parameter, so that `x < n` is not turned around.
    fn rank(&self, monomial: &Monomial) -> usize {
        let place = self
            .parameters
            .iter()
            .position(|it| monomial.contains_key(it));
        place.unwrap_or(self.parameters.len())
    }

    /// The constant comes last, unless only that is positive, as in `1 - x`.
    fn sum(&self, polynomial: &Polynomial) -> String {
        let order = |(monomial, value): &(&Monomial, &Rational)| {
            let degree: u64 = monomial.values().map(|&it| u64::from(it)).sum();
            (
                degree == 0,
                value.is_negative(),
                Reverse(degree),
                self.rank(monomial),
            )
        };
        let mut summands: Vec<_> = polynomial.0.iter().sorted_by_cached_key(order).collect();
        if let Some(first) = summands.iter().position(|(_, value)| value.is_positive()) {
            summands[..=first].rotate_right(1);
        }
        let mut text = String::new();
        for (monomial, value) in summands {
            let sign = match (text.is_empty(), value.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += sign;
            text += &self.summand(monomial, &value.abs(), sign != "-");
        }
        if text.is_empty() {
            "0".to_owned()
        } else {
            text
        }
    }

    pub fn polynomial(&self, polynomial: &Polynomial) -> String {
        self.sum(&self.with_remainders(polynomial))
    }

    /// Prints `p ≥ 0` or `p = 0`, with the variables of either sign on a side of their own.
    fn comparison(&self, polynomial: &Polynomial, is_equation: bool) -> String {
        let mut rest = self.with_remainders(polynomial);
        let is_whole = rest.has_whole_coefficients();
        let mut constant = rest.0.remove(&Monomial::new()).unwrap_or_default();
        let is_strict = !is_equation && is_whole && constant == -Rational::one();
        if is_strict {
            constant.set_zero();
        }
        let first = rest
            .0
            .iter()
            .min_by_key(|(monomial, _)| self.rank(monomial));
        let is_turned = first.is_some_and(|(_, value)| value.is_negative());
        add(&mut rest, Monomial::new(), constant);
        if is_turned {
            rest = negated(&rest);
        }
        let (left, right) = (rest.0.into_iter())
            .partition(|(monomial, value)| !monomial.is_empty() && value.is_positive());
        let operator = match (is_turned, is_strict) {
            _ if is_equation => "==",
            (false, false) => ">=",
            (false, true) => ">",
            (true, false) => "<=",
            (true, true) => "<",
        };
        let right = negated(&Polynomial(right));
        format!(
            "{} {operator} {}",
            self.sum(&Polynomial(left)),
            self.sum(&right)
        )
    }

    /// Prints that each polynomial is at least 0, as in `x > 0 and y == 2`.
    pub fn conjunction(&self, polynomials: &[Polynomial]) -> String {
        let all: HashSet<&Polynomial> = polynomials.iter().collect();
        let mut shown: HashSet<Polynomial> = HashSet::new();
        let mut comparisons: Vec<String> = Vec::new();
        for polynomial in polynomials {
            if shown.insert(polynomial.clone()) {
                let opposite = negated(polynomial);
                let is_equation = all.contains(&opposite);
                comparisons.push(self.comparison(polynomial, is_equation));
                shown.insert(opposite);
            }
        }
        comparisons.join(" and ")
    }

    pub fn call(&self, call: &Call) -> String {
        let mut arguments = call.arguments.iter().map(|it| self.polynomial(it));
        match call.arguments.is_empty() {
            true => call.symbol.to_string(),
            false => format!("{}({})", call.symbol, arguments.join(", ")),
        }
    }

    /// Prints `done`, one call, or `both(…)` or `all(…)` around several, and then the range.
    pub fn outcome(&self, outcome: &Outcome) -> String {
        let calls = outcome.calls.iter().map(|it| self.call(it)).join(", ");
        let term = match outcome.calls.len() {
            0 => "done".to_owned(),
            1 => calls,
            2 => format!("both({calls})"),
            _ => format!("all({calls})"),
        };
        let Some(range) = &outcome.range else {
            return term;
        };
        let first = self.polynomial(&range.first);
        format!(
            "{term} for {} in {first}..{}",
            range.variable,
            self.polynomial(&range.last)
        )
    }
}

/// The guard, and `divisor ≥ 1` for each quotient that the rule does not show otherwise.
fn conditions(rule: &Rule) -> Vec<Polynomial> {
    let mut conditions = rule.guard.clone();
    let polynomials = rule.polynomials_outside_quotients();
    let mut shown: HashSet<&Name> = polynomials.flat_map(Polynomial::variables).collect();
    for quotient in rule.all_quotients().rev() {
        shown.extend(quotient.divisor.variables());
        if shown.contains(&quotient.name) {
            shown.extend(quotient.dividend.variables());
        } else if !quotient.has_positive_constant_divisor() {
            let mut condition = quotient.divisor.clone();
            add(&mut condition, Monomial::new(), -Rational::one());
            conditions.push(condition);
        }
    }
    conditions
}

/// Prints `f(x - 1, 0)`, or `f` without arguments.
impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Printer::default().call(self))
    }
}

/// Prints `f(x) -> {1: f(x // 2), 2: done} if x > 0 cost x`.
impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = Printer::new(self);
        let one = Polynomial::constant(Rational::one());
        out.write_str(&self.symbol)?;
        if !self.parameters.is_empty() {
            write!(out, "({})", self.parameters.join(", "))?;
        }
        let weighted = |it: &Outcome| {
            format!(
                "{}: {}",
                printer.polynomial(&it.weight),
                printer.outcome(it)
            )
        };
        match &self.outcomes[..] {
            [only] if only.weight == one && only.range.is_none() => {
                write!(out, " -> {}", printer.outcome(only))?;
            }
            outcomes => write!(out, " -> {{{}}}", outcomes.iter().map(weighted).join(", "))?,
        }
        let conditions = conditions(self);
        if !conditions.is_empty() {
            write!(out, " if {}", printer.conjunction(&conditions))?;
        }
        if self.cost != one {
            write!(out, " cost {}", printer.polynomial(&self.cost))?;
        }
        if !printer.definitions.is_empty() {
            write!(out, " where {}", printer.definitions.join(", "))?;
        }
        Ok(())
    }
}
