//! The dual simplex method in integers, for programs that floats cannot settle.

use meander_schema::Rational;
use meander_schema::number::reduced;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::Form;
use crate::work::{Affine, Budget, affine};

/// One entry in a pivot in integers, by the square of its words.
const EXACT_PIVOT_COST: Affine = affine(20, 1);

/// Each row of the table gives a basic variable in terms
/// of the others, with the constant last; the last row is the sum that is minimised.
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
