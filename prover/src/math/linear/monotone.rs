//! Programs in which each row bounds one unknown from below by the others, as in `x ≥ 1 + y/2`.
//!
//! Markov chains and branching processes give these. Their least solution is a least fixed point,
//! which policy iteration finds with a few sparse eliminations, where the simplex method would
//! pivot once for each unknown. A *policy* picks for each unknown the row that it meets exactly.

use std::collections::VecDeque;

use meander_schema::Rational;
use meander_schema::number::product;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::lifting::Solution;
use super::programming::Guess;
use super::{Elimination, Form, Matrix, solve_exactly};
use crate::work::Budget;

/// A row replaces another only if it asks for this share more, which is above rounding errors.
const WORTHWHILE_GAIN: f64 = 1e-9;
/// One entry of a row, in one sweep over all rows.
const ENTRY_COST: usize = 10;
/// The same in fractions.
const EXACT_ENTRY_COST: usize = 60;

/// The row, solved for its one positive unknown.
struct LowerBound<'a> {
    row: &'a Form,
    /// Its place among the rows.
    place: usize,
    unknown: usize,
    constant: f64,
    others: Vec<(usize, f64)>,
}

pub struct Program<'a> {
    bounds: Vec<LowerBound<'a>>,
    /// For each unknown, the bounds that rise with it.
    dependents: Vec<Vec<usize>>,
    /// For each unknown, its bound. Without one it is 0.
    policy: Vec<Option<usize>>,
}

impl<'a> Program<'a> {
    /// `None` if a row has two positive factors. One that has none is left to the caller to test.
    pub fn new(unknowns: usize, rows: &[&'a Form]) -> Option<Program<'a>> {
        let mut program = Program {
            bounds: Vec::new(),
            dependents: vec![Vec::new(); unknowns],
            policy: vec![None; unknowns],
        };
        for (place, row) in rows.iter().enumerate() {
            let (positive, negative): (Vec<_>, Vec<_>) = row
                .terms
                .iter()
                .partition(|(_, factor)| factor.is_positive());
            let (unknown, own) = match positive[..] {
                [] => continue,
                [(unknown, own)] => (*unknown, own.to_f64()?),
                _ => return None,
            };
            let mut others: Vec<(usize, f64)> = Vec::new();
            for (other, factor) in negative {
                program.dependents[*other].push(program.bounds.len());
                others.push((*other, -factor.to_f64()? / own));
            }
            let constant = -row.constant.to_f64()? / own;
            program.bounds.push(LowerBound {
                row,
                place,
                unknown,
                constant,
                others,
            });
        }
        Some(program)
    }

    /// Raises each unknown at most once, to a bound that it misses. Tells whether any has risen.
    fn improve(&mut self, values: &mut [f64], budget: &mut Budget) -> bool {
        let mut has_risen = vec![false; values.len()];
        let mut pending: VecDeque<usize> = (0..self.bounds.len()).collect();
        while let Some(index) = pending.pop_front() {
            let LowerBound {
                unknown,
                constant,
                ref others,
                ..
            } = self.bounds[index];
            if has_risen[unknown] || self.policy[unknown] == Some(index) && values[unknown] > 0.0 {
                continue;
            }
            budget.spend(ENTRY_COST * (1 + others.len()));
            let least = constant
                + others
                    .iter()
                    .map(|&(other, factor)| factor * values[other])
                    .sum::<f64>();
            if least > values[unknown] * (1.0 + WORTHWHILE_GAIN) {
                // Along a long chain the bound would underflow, and never reach its end.
                values[unknown] = least.max(WORTHWHILE_GAIN);
                has_risen[unknown] = true;
                self.policy[unknown] = Some(index);
                pending.extend(&self.dependents[unknown]);
            }
        }
        has_risen.contains(&true)
    }

    pub fn in_floats(&mut self, budget: &mut Budget) -> Guess {
        let mut values = vec![0.0; self.policy.len()];
        while self.improve(&mut values, budget) {
            let chosen = || {
                self.policy
                    .iter()
                    .map(|bound| bound.map(|index| &self.bounds[index]))
            };
            let row = |(unknown, bound): (usize, Option<&LowerBound<'_>>)| {
                let others = bound.into_iter().flat_map(|bound| &bound.others);
                others
                    .map(|&(other, factor)| (other, -factor))
                    .chain([(unknown, 1.0)])
                    .collect()
            };
            let Some(elimination) =
                Elimination::new(chosen().enumerate().map(row).collect(), budget)
            else {
                return Guess::Failed;
            };
            let constants = chosen().map(|bound| bound.map_or(0.0, |bound| bound.constant));
            match elimination.solve(constants.collect()) {
                Some(solved) if solved.iter().all(|value| value.is_finite()) => values = solved,
                Some(_) => return Guess::Failed,
                None => return Guess::Infeasible,
            }
        }
        Guess::Near(values)
    }

    /// Goes on from the last policy in fractions, to the least solution. The error has the rows of
    /// a policy without a solution, or `None` if the budget ends or a denominator is too long.
    pub fn least_exactly(
        &mut self,
        longest_bits: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Rational>, Option<Vec<usize>>> {
        loop {
            let Some(solution) = self.solution(budget) else {
                let rows = self
                    .policy
                    .iter()
                    .flatten()
                    .map(|&it| self.bounds[it].place);
                return Err((!budget.is_exhausted()).then(|| rows.collect()));
            };
            if solution.denominator.bits() > longest_bits as u64 {
                return Err(None);
            }
            let scaled: Vec<Rational> = solution
                .numerators
                .iter()
                .cloned()
                .map(Into::into)
                .collect();
            let scale = Rational::from(solution.denominator.clone());
            let mut is_least = true;
            for (index, bound) in self.bounds.iter().enumerate() {
                if self.policy[bound.unknown] != Some(index) {
                    budget.spend(EXACT_ENTRY_COST * bound.row.terms.len());
                    let row = bound
                        .row
                        .with_constant(product(&bound.row.constant, &scale));
                    if row.at(&scaled).is_negative() {
                        self.policy[bound.unknown] = Some(index);
                        is_least = false;
                    }
                }
            }
            if is_least {
                return Ok(solution.fractions());
            }
        }
    }

    /// The exact values under the last policy, unless one is negative.
    pub fn exactly(&self, budget: &mut Budget) -> Option<Vec<Rational>> {
        Some(self.solution(budget)?.fractions())
    }

    fn solution(&self, budget: &mut Budget) -> Option<Solution> {
        let equation = |(unknown, bound): (usize, &Option<usize>)| match bound {
            Some(index) => (
                self.bounds[*index].row.terms.clone(),
                -&self.bounds[*index].row.constant,
            ),
            None => (vec![(unknown, Rational::one())], Rational::zero()),
        };
        let (matrix, vector): (Matrix<Rational>, Vec<Rational>) =
            self.policy.iter().enumerate().map(equation).unzip();
        solve_exactly(&matrix, &vector, budget)
            .filter(|solution| !solution.numerators.iter().any(Signed::is_negative))
    }
}

#[cfg(test)]
mod tests {
    use super::super::least_solution;
    use super::*;

    /// `xᵢ ≥ 1 + p·xᵢ₋₁ + p·xᵢ₊₁` for 1,000 unknowns, the last of which has no right neighbour.
    fn chain(p: &str) -> Option<Vec<Rational>> {
        let p: Rational = p.parse().unwrap();
        let row = |at: usize| {
            let neighbours = [at.wrapping_sub(1), at + 1]
                .into_iter()
                .filter(|&it| it < 1000);
            let own = Form::unknown(at).minus(&Form::constant(Rational::one()));
            neighbours.fold(own, |row, other| row.minus(&Form::unknown(other).times(&p)))
        };
        least_solution(
            1000,
            &Vec::from_iter((0..1000).map(row)),
            false,
            &mut Budget::unlimited(),
        )
    }

    #[test]
    fn a_long_chain_gets_its_expected_steps() {
        let values = chain("1/2").unwrap();
        for (at, value) in values.iter().enumerate() {
            let steps = ((at + 1) * (1000 - at)) as f64;
            assert!((1.0..1.02).contains(&(value.to_f64().unwrap() / steps)));
        }
    }

    #[test]
    fn one_that_multiplies_has_no_solution() {
        assert_eq!(chain("51/100"), None);
    }
}
