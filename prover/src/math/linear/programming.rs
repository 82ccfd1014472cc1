//! Linear programs, with exact solutions.
//!
//! `microlp` solves in floats, and its answer is rounded to small fractions. A system that is exactly
//! critical, or within 10⁻³⁰ of it, defeats that. Then the same program is pivoted in integers.

use itertools::{EitherOrBoth, Itertools};
use meander_schema::Rational;
use meander_schema::number::{bits, product, reduced, sum};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::work::Budget;
use crate::work::{Affine, affine};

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
/// One entry in a pivot in integers, by the square of its words.
const EXACT_PIVOT_COST: Affine = affine(20, 1);

/// A constant plus multiples of unknowns, which are sorted.
#[derive(Clone, Default)]
pub struct Form {
    constant: Rational,
    terms: Vec<(usize, Rational)>,
}

fn lowest(number: Rational) -> Rational {
    if number.denom().is_one() {
        number
    } else {
        reduced(number.numer(), number.denom())
    }
}

impl Form {
    pub fn constant(constant: Rational) -> Form {
        Form {
            constant,
            terms: Vec::new(),
        }
    }

    pub fn unknown(index: usize) -> Form {
        Form {
            terms: vec![(index, Rational::one())],
            ..Form::default()
        }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(&self, other: &Form) -> Form {
        let merged = self
            .terms
            .iter()
            .merge_join_by(&other.terms, |one, other| one.0.cmp(&other.0));
        let terms = merged.map(|found| match found {
            EitherOrBoth::Both(one, other) => (one.0, lowest(sum(&one.1, &other.1))),
            EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => term.clone(),
        });
        Form {
            constant: lowest(sum(&self.constant, &other.constant)),
            terms: terms.filter(|(_, factor)| !factor.is_zero()).collect(),
        }
    }

    pub fn minus(&self, other: &Form) -> Form {
        self.plus(&other.times(&-Rational::one()))
    }

    pub fn times(&self, factor: &Rational) -> Form {
        let terms = self.terms.iter().filter(|_| !factor.is_zero());
        Form {
            constant: lowest(product(&self.constant, factor)),
            terms: terms
                .map(|(index, own)| (*index, lowest(product(own, factor))))
                .collect(),
        }
    }

    pub fn at(&self, values: &[Rational]) -> Rational {
        lowest(
            self.terms
                .iter()
                .fold(self.constant.clone(), |total, (index, factor)| {
                    sum(&total, &product(factor, &values[*index]))
                }),
        )
    }

    /// Whether it is negative for all values of at least 0.
    pub fn is_hopeless(&self) -> bool {
        self.constant.is_negative() && self.numbers().all(|number| !number.is_positive())
    }

    fn numbers(&self) -> impl Iterator<Item = &Rational> {
        self.terms
            .iter()
            .map(|(_, factor)| factor)
            .chain([&self.constant])
    }
}

/// Values of at least 0, with a small sum, under which no row is negative. Unless it `is_thorough`,
/// floats are believed where they find none and the numbers are short.
pub fn least_solution(
    unknowns: usize,
    rows: &[Form],
    is_thorough: bool,
    budget: &mut Budget,
) -> Option<Vec<Rational>> {
    budget.spend(PROGRAM_COST.of(rows.iter().map(|row| row.terms.len() + 1).sum()));
    (!budget.is_exhausted() && !rows.iter().any(Form::is_hopeless)).then_some(())?;
    let rows: Vec<&Form> = rows
        .iter()
        .filter(|row| row.numbers().any(Signed::is_negative))
        .unique_by(|row| {
            row.terms
                .iter()
                .map(|(index, _)| *index)
                .chain([0])
                .zip(row.numbers())
                .map(|(index, number)| (index, number.numer(), number.denom()))
                .collect_vec()
        })
        .collect();
    let entries = unknowns * rows.len();
    (entries <= LARGEST_PROGRAM).then_some(())?;
    budget.spend(FLOAT_PIVOTS_COST * entries);
    let guess = in_floats(unknowns, &rows);
    let rounded = guess.as_ref().and_then(|guess| {
        guess
            .iter()
            .map(|&value| simple_fraction(value))
            .collect::<Option<Vec<Rational>>>()
    });
    let holds = |values: &Vec<Rational>| rows.iter().all(|row| !row.at(values).is_negative());
    // The exact optimum of a large program is dear, and a point a little inside will often do.
    let inside = || {
        guess
            .as_ref()
            .filter(|_| entries > LARGEST_OPTIMAL_PROGRAM)?
            .iter()
            .map(|&value| with_slack(value))
            .collect()
    };
    if let Some(values) = rounded
        .filter(holds)
        .or_else(|| Option::filter(inside(), holds))
    {
        return Some(values);
    }
    let is_long = rows
        .iter()
        .flat_map(|row| row.numbers())
        .any(|number| bits(number) > TRUSTED_BITS);
    (entries <= LARGEST_EXACT_PROGRAM && (guess.is_some() || is_long || is_thorough))
        .then(|| in_integers(unknowns, &rows, budget))?
}

/// A little more than the value, with five decimal places.
fn with_slack(value: f64) -> Option<Rational> {
    let scaled = Rational::from_float((value.max(0.0) * 101_000.0).round())?;
    Some(scaled / BigInt::from(100_000))
}

fn in_floats(unknowns: usize, rows: &[&Form]) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<Variable> = (0..unknowns)
        .map(|_| problem.add_var(1.0, (0.0, f64::INFINITY)))
        .collect();
    for row in rows {
        let floats: Vec<f64> = row
            .numbers()
            .map(ToPrimitive::to_f64)
            .collect::<Option<Vec<f64>>>()?;
        let largest = floats
            .iter()
            .fold(0.0, |largest: f64, number| largest.max(number.abs()));
        largest.is_normal().then_some(())?;
        let terms = row
            .terms
            .iter()
            .zip(&floats)
            .map(|((index, _), factor)| (variables[*index], factor / largest));
        problem.add_constraint(terms, ComparisonOp::Ge, -floats.last()? / largest);
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;
    Some(
        variables
            .iter()
            .map(|&variable| solution.var_value(variable))
            .collect(),
    )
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

/// The dual simplex method without fractions. Each row of the table gives a basic variable in terms
/// of the others, with the constant last; the last row is the sum that is minimised.
fn in_integers(unknowns: usize, rows: &[&Form], budget: &mut Budget) -> Option<Vec<Rational>> {
    let dense = |row: &&Form| {
        let scale = row
            .numbers()
            .fold(BigInt::one(), |scale, number| scale.lcm(number.denom()));
        let mut entries = vec![BigInt::zero(); unknowns + 1];
        for (index, number) in row
            .terms
            .iter()
            .map(|(index, _)| *index)
            .chain([unknowns])
            .zip(row.numbers())
        {
            entries[index] = number.numer() * (&scale / number.denom());
        }
        entries
    };
    let mut table: Vec<Vec<BigInt>> = rows
        .iter()
        .map(dense)
        .chain([vec![BigInt::one(); unknowns + 1]])
        .collect();
    let (mut free, mut basic): (Vec<usize>, Vec<usize>) = (
        (0..unknowns).collect(),
        (unknowns..unknowns + rows.len()).collect(),
    );
    let mut denominator = BigInt::one();
    // The lowest variable goes first, so that it cannot cycle.
    while let Some(out) = (0..rows.len())
        .filter(|&row| table[row][unknowns].is_negative())
        .min_by_key(|&row| basic[row])
    {
        let (leaving, costs) = (table[out].clone(), &table[rows.len()]);
        let ratio = |&one: &usize, &other: &usize| {
            (&costs[one] * &leaving[other])
                .cmp(&(&costs[other] * &leaving[one]))
                .then(free[one].cmp(&free[other]))
        };
        let column = (0..unknowns)
            .filter(|&column| leaving[column].is_positive())
            .min_by(ratio)?;
        let (pivot, words) = (&leaving[column], denominator.bits() as usize / 64 + 1);
        budget.spend(table.len() * unknowns * EXACT_PIVOT_COST.of(words * words));
        (!budget.is_exhausted()).then_some(())?;
        for row in &mut table {
            let factor = row[column].clone();
            for (entry, other) in row
                .iter_mut()
                .zip(&leaving)
                .filter(|(entry, other)| !entry.is_zero() || !other.is_zero())
            {
                *entry = (&*entry * pivot - &factor * other) / &denominator;
            }
            row[column] = factor;
        }
        table[out] = leaving.iter().map(|entry| -entry).collect();
        table[out][column] = std::mem::replace(&mut denominator, pivot.clone());
        std::mem::swap(&mut free[column], &mut basic[out]);
    }
    let mut values = vec![Rational::zero(); unknowns];
    for (row, &variable) in table
        .iter()
        .zip(&basic)
        .filter(|(_, variable)| **variable < unknowns)
    {
        values[variable] = reduced(&row[unknowns], &denominator);
    }
    Some(values)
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
    fn a_margin_that_floats_miss_still_decides() {
        let with = |factor| solved(&[["1", "-1", "-1"], [factor, "1", "0"]]);
        assert_eq!(
            with("-99999999999999999999/100000000000000000000").unwrap(),
            "100000000000000000000 99999999999999999999"
        );
        assert_eq!(with("-100000000000000000001/100000000000000000000"), None);
    }
}
