//! Linear programs, with exact solutions.
//!
//! `microlp` solves in floats, and its answer is rounded to small fractions. A system that is exactly
//! critical, or within 10⁻³⁰ of it, defeats that. Then the same program is pivoted in integers.

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::number::bits;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::simplex::in_integers;
use super::{Form, monotone};
use crate::work::{Affine, Budget, affine};

/// The rows times the unknowns of a linear program.
const LARGEST_PROGRAM: usize = 300_000;
/// The same for one that is solved in integers.
const LARGEST_EXACT_PROGRAM: usize = 40_000;
/// The same for one whose exact optimum is preferred to a rounded point near it.
const LARGEST_OPTIMAL_PROGRAM: usize = 2_000;
/// A float is taken for the simplest fraction within this share of it.
const ROUNDING_TOLERANCE: f64 = 1e-9;
/// Floats are not believed about a linear program with longer numbers.
const TRUSTED_BITS: usize = 16;
/// Setting up a linear program, by its entries.
const PROGRAM_COST: Affine = affine(1000, 100);
/// Solving it in floats, for each row and unknown.
const FLOAT_PIVOTS_COST: usize = 15;

/// What floats make of a program.
pub enum Guess {
    Near(Vec<f64>),
    Infeasible,
    /// The numbers are out of range, or the solver gave up. This says nothing about the program.
    Failed,
}

/// Values of at least 0, with a small sum, under which no row is negative. Unless it `is_thorough`,
/// floats are believed where they call the program infeasible and its numbers are short.
pub fn least_solution(
    unknowns: usize,
    rows: &[Form],
    is_thorough: bool,
    budget: &mut Budget,
) -> Option<Vec<Rational>> {
    budget.spend(PROGRAM_COST.of(rows.iter().map(|row| row.terms.len() + 1).sum()));
    if budget.is_exhausted() || rows.iter().any(Form::is_hopeless) {
        return None;
    }
    let rows = binding(rows);
    let holds = |values: &Vec<Rational>| rows.iter().all(|row| !row.at(values).is_negative());
    let entries = unknowns * rows.len();
    let is_large = entries > LARGEST_OPTIMAL_PROGRAM;
    let mut monotone = monotone::Program::new(unknowns, &rows).filter(|_| is_large);
    let guess = match &mut monotone {
        Some(program) => program.in_floats(budget),
        None if entries > LARGEST_PROGRAM => return None,
        None => {
            budget.spend(FLOAT_PIVOTS_COST * entries);
            in_floats(unknowns, &rows)
        }
    };
    if let Guess::Near(floats) = &guess {
        let rounded = |round: fn(f64) -> Option<Rational>| {
            let values: Option<Vec<Rational>> = floats.iter().map(|&value| round(value)).collect();
            values.filter(holds)
        };
        // The exact optimum of a large program is dear, and a point a little inside will often do.
        let found = rounded(simple_fraction).or_else(|| is_large.then(|| rounded(with_slack))?);
        if found.is_some() {
            return found;
        }
    }
    let is_long = rows
        .iter()
        .flat_map(|row| row.numbers())
        .any(|number| bits(number) > TRUSTED_BITS);
    if matches!(guess, Guess::Infeasible) && !is_long && !is_thorough {
        return None;
    }
    let by_policy = monotone
        .and_then(|program| program.exactly(budget))
        .filter(holds);
    by_policy.or_else(|| {
        (entries <= LARGEST_EXACT_PROGRAM).then(|| in_integers(unknowns, &rows, budget))?
    })
}

/// The distinct rows that can be negative.
fn binding(rows: &[Form]) -> Vec<&Form> {
    let rows = rows
        .iter()
        .filter(|row| row.numbers().any(Signed::is_negative));
    let distinct = rows.unique_by(|row| {
        let indices = row.terms.iter().map(|(index, _)| *index).chain([0]);
        let numbers = row.numbers().map(|number| (number.numer(), number.denom()));
        indices.zip(numbers).collect_vec()
    });
    distinct.collect()
}

/// A little more than the value, with five decimal places.
fn with_slack(value: f64) -> Option<Rational> {
    let scaled = Rational::from_float((value.max(0.0) * 101_000.0).round())?;
    Some(scaled / BigInt::from(100_000))
}

fn in_floats(unknowns: usize, rows: &[&Form]) -> Guess {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<Variable> = (0..unknowns)
        .map(|_| problem.add_var(1.0, (0.0, f64::INFINITY)))
        .collect();
    for row in rows {
        let float = |number: &Rational| number.to_f64().unwrap_or(f64::INFINITY);
        let floats: Vec<f64> = row.numbers().map(float).collect();
        let largest = floats
            .iter()
            .fold(0.0, |largest: f64, number| largest.max(number.abs()));
        if !largest.is_normal() {
            return Guess::Failed;
        }
        let terms = row.terms.iter().zip(&floats);
        let terms = terms.map(|((index, _), factor)| (variables[*index], factor / largest));
        problem.add_constraint(terms, ComparisonOp::Ge, -floats[row.terms.len()] / largest);
    }
    match problem.solve().map(|outcome| outcome.into_solution()) {
        Ok(Ok(solution)) => {
            Guess::Near(variables.iter().map(|&it| solution.var_value(it)).collect())
        }
        Err(microlp::Error::Infeasible) => Guess::Infeasible,
        Ok(Err(_)) | Err(_) => Guess::Failed,
    }
}

/// The first convergent of its continued fraction that is close enough.
pub fn simple_fraction(value: f64) -> Option<Rational> {
    let (mut rest, [mut last, mut next]) = (value.max(0.0), [[0.0, 1.0], [1.0, 0.0]]);
    loop {
        let whole = rest.floor();
        (last, next) = (next, [0, 1].map(|part| whole * next[part] + last[part]));
        (next[0] * next[1] < 1.0 / (ROUNDING_TOLERANCE * ROUNDING_TOLERANCE)).then_some(())?;
        if (next[0] / next[1] - value.max(0.0)).abs() <= ROUNDING_TOLERANCE * (1.0 + value) {
            return Some(Rational::new(
                (next[0] as u64).into(),
                (next[1] as u64).into(),
            ));
        }
        rest = (rest - whole).recip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each row is the factors of two unknowns, and a constant.
    fn solved(rows: &[[&str; 3]]) -> Option<String> {
        let form = |row: &[&str; 3]| {
            let [x, y, constant] = row.map(|number| number.parse::<Rational>().unwrap());
            Form::unknown(0)
                .times(&x)
                .plus(&Form::unknown(1).times(&y))
                .plus(&Form::constant(constant))
        };
        let (rows, budget) = (
            rows.iter().map(form).collect_vec(),
            &mut Budget::unlimited(),
        );
        let values = least_solution(2, &rows, false, budget);
        assert_eq!(values, in_integers(2, &rows.iter().collect_vec(), budget));
        Some(values?.iter().join(" "))
    }

    #[test]
    fn the_least_solution_is_exact() {
        assert_eq!(
            solved(&[["3", "-1", "-1"], ["-1", "2", "-1"]]).unwrap(),
            "3/5 4/5"
        );
        assert_eq!(solved(&[["1", "-1", "-1"], ["-1", "1", "0"]]), None);
    }

    #[test]
    fn numbers_that_floats_cannot_hold_are_no_sign_of_infeasibility() {
        let huge = Rational::from_integer(BigInt::from(10).pow(400));
        let row = Form::unknown(0).minus(&Form::constant(huge.clone()));
        assert!(matches!(in_floats(1, &[&row]), Guess::Failed));
        assert_eq!(
            least_solution(1, &[row], false, &mut Budget::unlimited()),
            Some(vec![huge])
        );
    }

    #[test]
    fn a_margin_that_floats_miss_still_decides() {
        let with = |factor| solved(&[["1", "-1", "-1"], [factor, "1", "0"]]);
        assert_eq!(
            with("-99999999999999999999/100000000000000000000").unwrap(),
            "100000000000000000000 99999999999999999999"
        );
        assert_eq!(with("-100000000000000000001/100000000000000000000"), None);
    }
}
