//! Tests of both readers, and a naive evaluation of the normal form to hold them against.

mod koat;
mod limits;
mod notation;
mod random;

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::integers::{Polynomial, Quotient, Rule, System};
use crate::problem::Problem;
use crate::{Name, Rational, ReadError};

fn with_header(rules: &str) -> String {
    format!("(THEORY Ints)\n{rules}")
}

/// The rules are in line 2.
fn in_koat(rules: &str) -> String {
    format!("(GOAL EXPECTEDCOMPLEXITY) (STARTTERM (FUNCTIONSYMBOLS f)) (VAR x) (RULES\n{rules}\n)")
}

fn problem(text: &str) -> Problem {
    Problem::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error} in {text}"))
}

fn system(text: &str) -> System {
    problem(text).integers().expect("it has integers").clone()
}

fn shown(text: &str) -> String {
    system(text).rules.iter().join("; ")
}

fn refusal(text: &str) -> ReadError {
    match Problem::read(text.as_bytes()) {
        Ok(_) => panic!("this is read: {text}"),
        Err(error) => error,
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in `{text}`");
}

fn number(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

type Values = HashMap<Name, Rational>;

/// The probability of each list of calls.
type Step = BTreeMap<Vec<(Name, Vec<Rational>)>, Rational>;

fn value(polynomial: &Polynomial, values: &Values) -> Rational {
    let summands = polynomial.0.iter().map(|(monomial, coefficient)| {
        let powers = monomial
            .iter()
            .map(|(name, it)| values[name].pow(*it as i32));
        powers.product::<Rational>() * coefficient
    });
    summands.sum()
}

fn divide(quotients: &[Quotient], values: &mut Values) {
    for quotient in quotients {
        let exact = value(&quotient.dividend, values) / value(&quotient.divisor, values);
        values.insert(quotient.name.clone(), exact.floor());
    }
}

/// What the rule does with these arguments, if it applies. It has no free variable.
fn step(rule: &Rule, arguments: &[Rational]) -> Option<Step> {
    let mut values: Values = rule
        .parameters
        .iter()
        .cloned()
        .zip(arguments.to_vec())
        .collect();
    for (place, quotient) in rule.all_quotients().enumerate() {
        if value(&quotient.divisor, &values) < Rational::one() {
            return None;
        }
        if place < rule.quotients.len() {
            divide(std::slice::from_ref(quotient), &mut values);
        }
    }
    if rule.guard.iter().any(|it| value(it, &values).is_negative()) {
        return None;
    }
    let mut step = Step::new();
    for outcome in &rule.outcomes {
        let weight = value(&outcome.weight, &values);
        let end = |it: &Polynomial| value(it, &values).to_integer().to_i64().unwrap();
        let [first, last] =
            (outcome.range.as_ref()).map_or([0, 0], |it| [end(&it.first), end(&it.last)]);
        if weight.is_negative() || first > last + 1 {
            return None;
        }
        for k in (first..=last).filter(|_| !weight.is_zero()) {
            if let Some(range) = &outcome.range {
                values.insert(range.variable.clone(), number(k));
                divide(&range.quotients, &mut values);
            }
            let calls = outcome.calls.iter().map(|call| {
                let arguments = call.arguments.iter().map(|it| value(it, &values));
                (call.symbol.clone(), arguments.collect())
            });
            *step.entry(calls.collect()).or_default() += &weight;
        }
    }
    let total: Rational = step.values().sum();
    step.values_mut().for_each(|it| *it /= &total);
    Some(step).filter(|it| !it.is_empty())
}

/// The different steps of the symbol's rules.
fn steps(system: &System, symbol: &str, arguments: &[Rational]) -> Vec<Step> {
    let rules = system.rules.iter().filter(|rule| *rule.symbol == *symbol);
    rules
        .filter_map(|rule| step(rule, arguments))
        .unique()
        .collect()
}
