//! Exact solutions of linear systems by p-adic lifting.
//!
//! Elimination on rationals is slow, as the entries grow. So the matrix is eliminated once, modulo
//! a prime `p`. Each round then finds one more digit of the solution in base `p`, and rational
//! reconstruction turns the digits into fractions. The result is checked against the system.

use meander_schema::Rational;
use meander_schema::number::reduced;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::field::Residue;
use super::{Elimination, Matrix};
use crate::work::Budget;

/// One entry of a matrix, in one round of lifting.
const LIFTED_ENTRY_COST: usize = 30;

/// Fractions over one positive denominator.
pub struct Solution {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Solution {
    pub fn fractions(&self) -> Vec<Rational> {
        let fraction = |numerator| reduced(numerator, &self.denominator);
        self.numerators.iter().map(fraction).collect()
    }
}

fn residue(number: &BigInt) -> Residue {
    let remainder = (number % Residue::PRIME)
        .to_i64()
        .expect("a remainder is small");
    Residue(remainder.rem_euclid(Residue::PRIME as i64) as u64)
}

/// Solves `A x = b`. `None` if a leading minor vanishes or the budget ends.
pub fn solve_exactly(
    matrix: &Matrix<Rational>,
    vector: &[Rational],
    budget: &mut Budget,
) -> Option<Solution> {
    let mut rows: Matrix<BigInt> = Vec::new();
    let mut goal: Vec<BigInt> = Vec::new();
    for (row, constant) in matrix.iter().zip(vector) {
        let scale = row
            .iter()
            .fold(constant.denom().clone(), |scale, (_, value)| {
                scale.lcm(value.denom())
            });
        let whole = |value: &Rational| value.numer() * (&scale / value.denom());
        rows.push(
            row.iter()
                .map(|(column, value)| (*column, whole(value)))
                .collect(),
        );
        goal.push(whole(constant));
    }
    let modular = rows.iter().map(|row| {
        row.iter()
            .map(|(column, value)| (*column, residue(value)))
            .collect()
    });
    let elimination = Elimination::new(modular.collect(), budget)?;
    let work =
        elimination.entries() / 2 + LIFTED_ENTRY_COST * rows.iter().map(Vec::len).sum::<usize>();
    // `A · approximation + modulus · rest = b` throughout.
    let mut approximation = vec![BigInt::zero(); goal.len()];
    let mut modulus = BigInt::one();
    let mut rest = goal.clone();
    let mut next_try: usize = 1;
    for round in 1.. {
        let digits = elimination.solve(rest.iter().map(residue).collect())?;
        for (index, row) in rows.iter().enumerate() {
            row.iter()
                .for_each(|(column, value)| rest[index] -= value * digits[*column].0);
            rest[index] /= Residue::PRIME;
            approximation[index] += &modulus * digits[index].0;
        }
        modulus *= Residue::PRIME;
        budget.spend(work + round * goal.len());
        if budget.is_exhausted() {
            break;
        }
        if round == next_try {
            next_try += 1 + round / 3;
            let solves = |solution: &Solution| {
                let left = |row: &Vec<(usize, BigInt)>| -> BigInt {
                    row.iter()
                        .map(|(column, value)| value * &solution.numerators[*column])
                        .sum()
                };
                rows.iter()
                    .zip(&goal)
                    .all(|(row, right)| left(row) == right * &solution.denominator)
            };
            if let Some(solution) = reconstruct(&approximation, &modulus).filter(solves) {
                return Some(solution);
            }
        }
    }
    None
}

/// Rational reconstruction: the small fractions that have these residues, if there are any.
fn reconstruct(residues: &[BigInt], modulus: &BigInt) -> Option<Solution> {
    let bound = BigInt::one() << ((modulus.bits() - 2) / 2);
    let mut solution = Solution {
        numerators: Vec::new(),
        denominator: BigInt::one(),
    };
    for residue in residues {
        // Euclid's algorithm, stopped half way, keeps `remainder ≡ factor · residue`.
        let mut last = modulus.clone();
        let mut remainder = residue * &solution.denominator % modulus;
        let mut last_factor = BigInt::zero();
        let mut factor = BigInt::one();
        while remainder >= bound {
            let (quotient, next) = last.div_rem(&remainder);
            last = std::mem::replace(&mut remainder, next);
            let next_factor = last_factor - quotient * &factor;
            last_factor = std::mem::replace(&mut factor, next_factor);
        }
        if !factor.magnitude().is_one() {
            let factor = factor.abs();
            solution.denominator *= &factor;
            if solution.denominator >= bound {
                return None;
            }
            solution
                .numerators
                .iter_mut()
                .for_each(|numerator| *numerator *= &factor);
        }
        solution.numerators.push(remainder * factor.signum());
    }
    Some(solution)
}
