//! Finds weights `w` for a draft's kinds such that each kind's expected worth `E` is at least its
//! `w`.
//!
//! Where the drift can be strict, a solution in floats is rounded to small numbers. In the critical
//! case rounding fails, so some kinds are *pinned* to the weight 1 and `w = E` is solved exactly
//! for the others.

use std::collections::BTreeMap;

use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::balance::claim_of_drift;
use super::{Draft, Mark};
use crate::math::linear::{Elimination, Field, Matrix, solve_exactly};
use crate::trs::System;
use crate::work::Budget;

/// In floats, a smaller drift cannot be told from 0.
const WEIGHT_NOISE: f64 = 1e-9;
/// The drifts that rounded weights aim for. A wider margin allows coarser weights.
const MARGINS: [f64; 7] = [0.25, 0.03, 4e-3, 5e-4, 1e-5, 1e-7, WEIGHT_NOISE];
/// The generations that are computed to estimate which kind has the most individuals.
const ROUNDS_FOR_BUSIEST_KIND: usize = 60;

/// One kind's expected worth, `E = constant + Σ coefficient · weight`.
struct ExpectedWorth<F> {
    coefficients: Vec<(usize, F)>,
    constant: F,
}

impl<F: Field> ExpectedWorth<F> {
    fn at(&self, weights: &[F]) -> F {
        self.coefficients
            .iter()
            .fold(self.constant.clone(), |sum, (kind, factor)| {
                sum.plus(&factor.times(&weights[*kind]))
            })
    }
}

/// The equations `w = E` for the kinds that are not pinned, and `w = 1` for those that are.
fn equations<F: Field>(rows: &[ExpectedWorth<F>], pinned: &[bool]) -> (Matrix<F>, Vec<F>) {
    let equation = |(index, row): (usize, &ExpectedWorth<F>)| {
        let mut entries = vec![(index, F::of(1))];
        if pinned[index] {
            return (entries, F::of(1));
        }
        entries.extend(
            row.coefficients
                .iter()
                .map(|(kind, factor)| (*kind, F::of(0).minus(factor))),
        );
        (entries, row.constant.clone())
    };
    rows.iter().enumerate().map(equation).unzip()
}

/// The inequalities of a strongly connected draft.
pub struct Inequalities {
    rows: Vec<ExpectedWorth<Rational>>,
    pumped: Vec<bool>,
    all_plain: bool,
    /// Whether multiplying all weights by a factor (plain) or adding a constant (pumped) keeps the
    /// signs of all drifts. Then one pinned kind decides.
    scalable: bool,
}

/// Weights in floats. `feasible` is false if they show that there are none.
struct Estimate {
    weights: Vec<f64>,
    pinned: Vec<bool>,
    feasible: bool,
}

impl Inequalities {
    pub fn new(draft: &Draft, system: &System) -> Inequalities {
        let row = |(own, kind): (usize, &super::Kind)| {
            let mut coefficients = BTreeMap::<usize, Rational>::new();
            let mut constant = Rational::zero();
            for (probability, marks) in kind.tree.weighted_leaves(system) {
                for mark in marks {
                    let (factor, offset) = draft.proof_rule.worth(&mark.counter, own, mark.target);
                    *coefficients.entry(mark.target).or_default() += factor * &probability;
                    if offset != 0 {
                        constant += &probability * BigInt::from(offset);
                    }
                }
            }
            ExpectedWorth {
                coefficients: coefficients.into_iter().collect(),
                constant,
            }
        };
        let pumped: Vec<bool> = draft
            .kinds
            .iter()
            .map(|kind| draft.proof_rule.profile().adds_values && kind.shape.pump.is_some())
            .collect();
        let all_plain = !pumped.contains(&true);
        let scalable = all_plain || draft.marks().all(Mark::is_carried);
        Inequalities {
            rows: draft.kinds.iter().enumerate().map(row).collect(),
            pumped,
            all_plain,
            scalable,
        }
    }

    /// `M w ≥ w`, for positive weights.
    pub fn of_matrix(matrix: Matrix<Rational>) -> Inequalities {
        let pumped = vec![false; matrix.len()];
        let rows = matrix.into_iter().map(|coefficients| ExpectedWorth {
            coefficients,
            constant: Rational::zero(),
        });
        Inequalities {
            rows: rows.collect(),
            pumped,
            all_plain: true,
            scalable: true,
        }
    }

    /// Weights for the strongest claim that the trees allow.
    pub fn solve(&self, budget: &mut Budget) -> Option<(Vec<Rational>, Claim)> {
        let ones = vec![Rational::one(); self.rows.len()];
        let by_ones = self.claim(&ones);
        let balanced = || self.rows.iter().all(|row| row.at(&ones).is_one());
        if ones.len() == 1 || by_ones == Some(Claim::NotAst) || (by_ones.is_some() && balanced()) {
            return by_ones.map(|claim| (ones, claim));
        }
        let busiest = self.busiest_kind();
        let pinned = match self.estimate(-WEIGHT_NOISE, busiest, budget) {
            Some(Estimate {
                feasible: false, ..
            }) => return None,
            Some(Estimate { pinned, .. }) if !self.scalable => pinned,
            _ => self.pin_one(busiest),
        };
        if let Some(weights) = self.rounded(busiest, budget) {
            return Some((weights, Claim::NotAst));
        }
        self.exact(&pinned, budget)
            .or(by_ones.map(|claim| (ones, claim)))
    }

    pub fn claim(&self, weights: &[Rational]) -> Option<Claim> {
        self.rows.iter().zip(weights).zip(&self.pumped).try_fold(
            Claim::NotAst,
            |claim, ((row, weight), &pumped)| {
                let valid = if pumped {
                    weight.numer() <= weight.denom()
                } else {
                    weight.is_positive()
                };
                Some(claim.min(claim_of_drift(&(row.at(weights) - weight)).filter(|_| valid)?))
            },
        )
    }

    /// Whether the kind's weight is at most 1: by the proof rule, or by scaling if all kinds are
    /// plain.
    fn is_at_most_one(&self, kind: usize) -> bool {
        self.pumped[kind] || self.all_plain
    }

    fn pin_one(&self, kind: usize) -> Vec<bool> {
        (0..self.rows.len()).map(|other| other == kind).collect()
    }

    /// The rows in floats, lowered so that `w ≤ E` leaves a margin.
    fn floats(&self, margin: f64) -> Vec<ExpectedWorth<f64>> {
        let float = |number: &Rational| number.to_f64().unwrap_or(0.0);
        let lowered = |(row, &pumped): (&ExpectedWorth<Rational>, &bool)| {
            let (scale, loss) = if pumped {
                (1.0, margin)
            } else {
                (1.0 / (1.0 + margin), 0.0)
            };
            let coefficients = row
                .coefficients
                .iter()
                .map(|(kind, factor)| (*kind, float(factor) * scale));
            ExpectedWorth {
                coefficients: coefficients.collect(),
                constant: float(&row.constant) * scale - loss,
            }
        };
        self.rows.iter().zip(&self.pumped).map(lowered).collect()
    }

    /// Among the kinds of weight at most 1, the one with the most individuals. Pinning it keeps the
    /// equations well conditioned.
    fn busiest_kind(&self) -> usize {
        let rows = self.floats(0.0);
        let mut individuals: Vec<f64> = vec![1.0; rows.len()];
        for _ in 0..rows.len().min(ROUNDS_FOR_BUSIEST_KIND) {
            let before = individuals.clone();
            for (row, count) in rows.iter().zip(before) {
                row.coefficients
                    .iter()
                    .for_each(|(kind, factor)| individuals[*kind] += factor * count);
            }
        }
        let bounded = (0..rows.len()).filter(|&kind| self.is_at_most_one(kind));
        bounded
            .rev()
            .max_by(|&one, &other| individuals[one].total_cmp(&individuals[other]))
            .unwrap_or(0)
    }

    /// The greatest weights in floats, by policy iteration on which kinds are pinned to 1.
    fn estimate(&self, margin: f64, busiest: usize, budget: &mut Budget) -> Option<Estimate> {
        let rows = self.floats(margin);
        let mut solve = |pinned: &[bool]| {
            let (matrix, constants) = equations(&rows, pinned);
            Elimination::new(matrix, budget)?.solve(constants)
        };
        if self.scalable
            && let Some(weights) = solve(&self.pin_one(busiest))
        {
            let feasible = rows[busiest].at(&weights) >= 1.0;
            return Some(Estimate {
                weights,
                pinned: self.pin_one(busiest),
                feasible,
            });
        }
        let mut pinned: Vec<bool> = (0..rows.len())
            .map(|kind| self.is_at_most_one(kind))
            .collect();
        loop {
            let weights = solve(&pinned)?;
            let holding: Vec<bool> = rows
                .iter()
                .zip(&pinned)
                .map(|(row, &pinned)| pinned && row.at(&weights) >= 1.0)
                .collect();
            let feasible = holding.contains(&true);
            if holding == pinned || !feasible {
                return Some(Estimate {
                    weights,
                    pinned,
                    feasible,
                });
            }
            pinned = holding;
        }
    }

    /// Small weights with strict drift.
    fn rounded(&self, busiest: usize, budget: &mut Budget) -> Option<Vec<Rational>> {
        let mut feasible = |margin: f64| {
            self.estimate(margin, busiest, budget)
                .filter(|estimate| estimate.feasible)
        };
        feasible(WEIGHT_NOISE)?;
        let mut weights = MARGINS.into_iter().find_map(feasible)?.weights;
        let largest = weights.iter().copied().fold(f64::MIN, f64::max);
        let smallest = weights.iter().copied().fold(f64::MAX, f64::min);
        for weight in weights.iter_mut().filter(|_| self.scalable) {
            *weight = if self.all_plain {
                *weight / smallest
            } else {
                *weight + 1.0 - largest
            };
        }
        let rows = self.floats(WEIGHT_NOISE / 1000.0);
        let mut scales = (1..32)
            .chain((5..60).map(|bits| 1u64 << bits))
            .map(|scale| scale as f64);
        scales.find_map(|scale| {
            let near: Vec<f64> = weights
                .iter()
                .map(|weight| (weight * scale).round() / scale)
                .collect();
            let is_strict = rows
                .iter()
                .zip(&near)
                .all(|(row, weight)| row.at(&near) > *weight);
            if !is_strict {
                return None;
            }
            let denominator = BigInt::from(if self.all_plain { 1 } else { scale as u64 });
            let exact = |weight: &f64| {
                Some(Rational::new(
                    BigInt::from_f64((weight * scale).round())?,
                    denominator.clone(),
                ))
            };
            let exact: Vec<Rational> = weights
                .iter()
                .map(exact)
                .collect::<Option<Vec<Rational>>>()?;
            (self.claim(&exact) == Some(Claim::NotAst)).then_some(exact)
        })
    }

    /// Solves with equality for all kinds but the pinned ones, which show the drift that is left.
    fn exact(&self, pinned: &[bool], budget: &mut Budget) -> Option<(Vec<Rational>, Claim)> {
        let (matrix, constants) = equations(&self.rows, pinned);
        let solution = solve_exactly(&matrix, &constants, budget)?;
        let fractions = |numerators: &[BigInt], denominator: &BigInt| -> Vec<Rational> {
            numerators
                .iter()
                .map(|numerator| Rational::new_raw(numerator.clone(), denominator.clone()))
                .collect()
        };
        let mut weights = fractions(&solution.numerators, &solution.denominator);
        let pinned_rows = || {
            self.rows
                .iter()
                .zip(pinned)
                .filter(|(_, pinned)| **pinned)
                .map(|(row, _)| row)
        };
        let slack = pinned_rows()
            .map(|row| row.at(&weights) - Rational::one())
            .min()?;
        if slack.is_negative() {
            return None;
        }
        if slack.is_positive() {
            // Spread the slack: lowering the weights by ε times `visits` gives the others drift ε.
            let unit: Vec<Rational> = pinned
                .iter()
                .map(|&pinned| Rational::of((!pinned).into()))
                .collect();
            let visits = solve_exactly(&matrix, &unit, budget)?;
            let visits = fractions(&visits.numerators, &visits.denominator);
            let costs = pinned_rows().map(|row| (row.at(&visits) - &row.constant) / &slack);
            let plain = (0..weights.len())
                .filter(|&kind| !self.pumped[kind] && weights[kind].is_positive());
            let limits = costs.chain(plain.map(|kind| &visits[kind] / &weights[kind]));
            let bits = limits.map(|limit| limit.to_integer().bits()).max()? + 1;
            let epsilon = Rational::new(BigInt::one(), BigInt::one() << bits);
            weights
                .iter_mut()
                .zip(visits)
                .for_each(|(weight, visits)| *weight -= visits * &epsilon);
        }
        let weights = self.normalised(weights);
        self.claim(&weights).map(|claim| (weights, claim))
    }

    /// Coprime integers if all kinds are plain. Otherwise, if allowed, a largest weight of 1.
    fn normalised(&self, weights: Vec<Rational>) -> Vec<Rational> {
        let common = |so_far: BigInt, weight: &Rational| {
            if so_far.is_multiple_of(weight.denom()) {
                so_far
            } else {
                so_far.lcm(weight.denom())
            }
        };
        let denominator = weights.iter().fold(BigInt::one(), common);
        let numerators: Vec<BigInt> = weights
            .iter()
            .map(|weight| weight.numer() * (&denominator / weight.denom()))
            .collect();
        if self.all_plain {
            let divisor = numerators.iter().fold(BigInt::zero(), |divisor, next| {
                if divisor.is_one() {
                    divisor
                } else {
                    divisor.gcd(next)
                }
            });
            return numerators
                .into_iter()
                .map(|numerator| Rational::from_integer(numerator / &divisor))
                .collect();
        }
        let largest = numerators
            .iter()
            .max()
            .filter(|_| self.scalable)
            .unwrap_or(&denominator);
        let shift = &denominator - largest;
        numerators
            .iter()
            .map(|numerator| Rational::new(numerator + &shift, denominator.clone()))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(rows: [[&str; 2]; 2]) -> Option<(Vec<String>, Claim)> {
        let row = |row: &[&str; 2]| {
            row.iter()
                .map(|entry| entry.parse().unwrap())
                .enumerate()
                .collect()
        };
        let inequalities = Inequalities::of_matrix(rows.iter().map(row).collect());
        let (weights, claim) = inequalities.solve(&mut Budget::unlimited())?;
        assert_eq!(inequalities.claim(&weights), Some(claim));
        Some((weights.iter().map(ToString::to_string).collect(), claim))
    }

    #[test]
    fn strict_drift_is_rounded_to_small_integers() {
        let (weights, claim) = solved([["0", "1000/2003"], ["3001/997", "0"]]).unwrap();
        assert_eq!(claim, Claim::NotAst);
        assert!(
            weights.iter().all(|weight| weight.len() == 1),
            "{weights:?}"
        );
    }

    #[test]
    fn critical_weights_are_exact() {
        let (weights, claim) = solved([["0", "1009/2003"], ["2003/1009", "0"]]).unwrap();
        assert_eq!(
            (weights.join(" ").as_str(), claim),
            ("1009 2003", Claim::NotPast)
        );
    }

    #[test]
    fn a_margin_that_floats_miss_still_decides() {
        let with = |entry| solved([["0", "1/2"], [entry, "0"]]).map(|(_, claim)| claim);
        assert_eq!(
            with("200000000000000000001/100000000000000000000"),
            Some(Claim::NotAst)
        );
        assert_eq!(with("199999999999999999999/100000000000000000000"), None);
    }
}
