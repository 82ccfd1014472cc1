//! The dual simplex method in integers, for linear programs on which floats fail.
//!
//! Each row of the tableau gives a basic variable in terms of the non-basic ones, with the constant
//! last. The last row is the objective. All entries share one denominator, so pivoting needs no
//! fractions.

use meander_schema::Rational;
use meander_schema::number::reduced;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::Form;
use crate::work::{Affine, Budget, affine};

/// One entry in a pivot in integers, by the square of its words.
const EXACT_PIVOT_COST: Affine = affine(20, 1);

/// The non-negative values with the least sum that make no row negative. `None` if there are none,
/// or if the budget ends.
pub fn in_integers(unknowns: usize, rows: &[&Form], budget: &mut Budget) -> Option<Vec<Rational>> {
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
    let mut tableau: Vec<Vec<BigInt>> = rows
        .iter()
        .map(dense)
        .chain([vec![BigInt::one(); unknowns + 1]])
        .collect();
    let mut nonbasic: Vec<usize> = (0..unknowns).collect();
    let mut basic: Vec<usize> = (unknowns..unknowns + rows.len()).collect();
    let mut denominator = BigInt::one();
    // The variable with the lowest index leaves first, which prevents cycling.
    while let Some(out) = (0..rows.len())
        .filter(|&row| tableau[row][unknowns].is_negative())
        .min_by_key(|&row| basic[row])
    {
        let leaving = tableau[out].clone();
        let costs = &tableau[rows.len()];
        let ratio = |&one: &usize, &other: &usize| {
            (&costs[one] * &leaving[other])
                .cmp(&(&costs[other] * &leaving[one]))
                .then(nonbasic[one].cmp(&nonbasic[other]))
        };
        let column = (0..unknowns)
            .filter(|&column| leaving[column].is_positive())
            .min_by(ratio)?;
        let pivot = &leaving[column];
        let words = denominator.bits() as usize / 64 + 1;
        budget.spend(tableau.len() * unknowns * EXACT_PIVOT_COST.of(words * words));
        if budget.is_exhausted() {
            return None;
        }
        for row in &mut tableau {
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
        tableau[out] = leaving.iter().map(|entry| -entry).collect();
        tableau[out][column] = std::mem::replace(&mut denominator, pivot.clone());
        std::mem::swap(&mut nonbasic[column], &mut basic[out]);
    }
    let mut values = vec![Rational::zero(); unknowns];
    for (row, &variable) in tableau
        .iter()
        .zip(&basic)
        .filter(|(_, variable)| **variable < unknowns)
    {
        values[variable] = reduced(&row[unknowns], &denominator);
    }
    Some(values)
}
