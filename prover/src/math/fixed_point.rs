//! Least solutions of `x = f(x)` for polynomials with non-negative coefficients, by Newton's method
//! in floats. The extinction probabilities of a branching process are such a solution.
//!
//! Coefficients may hold powers of a *base* `z`, and some unknowns may have `z` as a lower bound,
//! or *floor*.

use super::linear::{Elimination, Matrix};
use crate::work::{Affine, Budget, affine};

/// Limit on the rounds of a fixed-point iteration.
pub const MOST_ITERATIONS: usize = 50_000;
/// Limit on the steps of Newton's method.
const MOST_NEWTON_STEPS: usize = 80;

/// An iteration has converged if it changes no value by more than this.
pub const CONVERGED: f64 = 1e-15;
/// Added to the diagonal in Newton's method, so that `x = x` is not singular and stays at 0.
const NEWTON_DAMPING: f64 = 1e-12;
/// An iteration has diverged once a value is this large.
const DIVERGED: f64 = 1e9;
/// The least base is found by halving an interval this often.
const BISECTIONS: usize = 40;
/// No smaller base is tried.
const LEAST_BASE: f64 = 1e-6;

/// The cost of one round of fixed-point iteration, per term of the equations.
pub const FLOAT_ITERATION_COST: Affine = affine(2, 1);

/// `coefficient · zᵖᵒʷᵉʳ · Π unknowns`.
pub struct Monomial {
    pub coefficient: f64,
    pub power: i32,
    pub unknowns: Vec<usize>,
}

pub struct Equation {
    pub monomials: Vec<Monomial>,
    pub is_at_least_base: bool,
}

pub struct Equations(pub Vec<Equation>);

impl Monomial {
    /// Its value, without the unknown at the place `left_out`.
    fn at(&self, values: &[f64], base: f64, left_out: Option<usize>) -> f64 {
        let factors = self
            .unknowns
            .iter()
            .enumerate()
            .filter(|(place, _)| Some(*place) != left_out);
        factors.fold(
            self.coefficient * base.powi(self.power),
            |product, (_, &unknown)| product * values[unknown],
        )
    }
}

impl Equation {
    /// The right-hand side plus `margin`, and at least the floor. A sum of 0 is exact and gets no
    /// margin.
    fn at(&self, values: &[f64], base: f64, margin: f64) -> f64 {
        let sum: f64 = self
            .monomials
            .iter()
            .map(|monomial| monomial.at(values, base, None))
            .sum();
        let floor = if self.is_at_least_base { base } else { 0.0 };
        floor.max(if sum > 0.0 { sum + margin } else { 0.0 })
    }
}

impl Equations {
    fn size(&self) -> usize {
        self.0
            .iter()
            .flat_map(|equation| &equation.monomials)
            .map(|monomial| 1 + monomial.unknowns.len())
            .sum()
    }

    /// The unknowns that have a floor, and all that they depend on.
    fn floored(&self) -> Vec<bool> {
        let mut is_floored = vec![false; self.0.len()];
        let mut pending: Vec<usize> = (0..self.0.len())
            .filter(|&unknown| self.0[unknown].is_at_least_base)
            .collect();
        while let Some(unknown) = pending.pop() {
            if !std::mem::replace(&mut is_floored[unknown], true) {
                pending.extend(
                    self.0[unknown]
                        .monomials
                        .iter()
                        .flat_map(|monomial| &monomial.unknowns),
                );
            }
        }
        is_floored
    }

    /// Plain iteration from 0 for the chosen unknowns. It copes with floors, which Newton's method does not.
    fn iterated(
        &self,
        chosen: &[bool],
        base: f64,
        margin: f64,
        budget: &mut Budget,
    ) -> Option<Vec<f64>> {
        let mut values = vec![0.0; self.0.len()];
        let size = self.size();
        for _ in 0..MOST_ITERATIONS {
            budget.spend(FLOAT_ITERATION_COST.of(size));
            let mut change: f64 = 0.0;
            for unknown in (0..values.len()).filter(|&unknown| chosen[unknown]) {
                let next = self.0[unknown].at(&values, base, margin);
                if next >= DIVERGED || next.is_nan() || budget.is_exhausted() {
                    return None;
                }
                change = change.max(
                    (next - std::mem::replace(&mut values[unknown], next))
                        / next.max(f64::MIN_POSITIVE),
                );
            }
            if change <= CONVERGED {
                return Some(values);
            }
        }
        None
    }

    /// The least solution of `x = f(x) + margin`, if there is one.
    pub fn least_solution(&self, base: f64, margin: f64, budget: &mut Budget) -> Option<Vec<f64>> {
        let is_floored = self.floored();
        let mut values = self.iterated(&is_floored, base, margin, budget)?;
        for _ in 0..MOST_NEWTON_STEPS {
            let (mut matrix, mut excess): (Matrix<f64>, Vec<f64>) = Default::default();
            for (unknown, equation) in self.0.iter().enumerate() {
                let monomials = equation.monomials.iter().filter(|_| !is_floored[unknown]);
                let slopes = monomials.flat_map(|monomial| {
                    let places = monomial.unknowns.iter().enumerate();
                    places.map(|(place, &other)| (other, -monomial.at(&values, base, Some(place))))
                });
                matrix.push(
                    slopes
                        .filter(|(_, slope)| *slope != 0.0)
                        .chain([(unknown, 1.0 + NEWTON_DAMPING)])
                        .collect(),
                );
                excess.push(if is_floored[unknown] {
                    0.0
                } else {
                    (equation.at(&values, base, margin) - values[unknown]).max(0.0)
                });
            }
            if excess.iter().all(|&excess| excess <= CONVERGED) {
                break;
            }
            let Some(step) = Elimination::new(matrix, budget)?.solve(excess) else {
                break;
            };
            values
                .iter_mut()
                .zip(step)
                .for_each(|(value, step)| *value += step);
        }
        values
            .iter()
            .all(|&value| value < DIVERGED)
            .then_some(values)
    }

    /// Approximates the least base for which there is a solution, from above. 1/2 if the base does
    /// not matter.
    pub fn least_base(&self, budget: &mut Budget) -> Option<f64> {
        let is_floored = self.floored();
        if !is_floored.contains(&true) {
            return Some(0.5);
        }
        let mut low = LEAST_BASE;
        let mut high = 1.0;
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            if self.iterated(&is_floored, middle, 0.0, budget).is_some() {
                high = middle;
            } else {
                low = middle;
            }
        }
        (high < 1.0).then_some(high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn equations(monomials: [(f64, i32, usize); 2], is_at_least_base: bool) -> Equations {
        let monomial = |(coefficient, power, degree)| Monomial {
            coefficient,
            power,
            unknowns: vec![0; degree],
        };
        Equations(vec![Equation {
            monomials: monomials.map(monomial).into(),
            is_at_least_base,
        }])
    }

    #[test]
    fn the_least_of_two_solutions_is_found() {
        let branching = equations([(0.499, 0, 0), (0.501, 0, 2)], false);
        let found = branching
            .least_solution(0.5, 0.0, &mut Budget::unlimited())
            .unwrap();
        assert!((found[0] - 0.499 / 0.501).abs() < 1e-10);
    }

    #[test]
    fn the_base_of_a_walk_is_its_chance_to_come_down_by_one() {
        let walk = equations([(0.5, -1, 1), (0.5, 2, 1)], true);
        let base = walk.least_base(&mut Budget::unlimited()).unwrap();
        assert!((base - (5f64.sqrt() - 1.0) / 2.0).abs() < 1e-10);
    }
}
