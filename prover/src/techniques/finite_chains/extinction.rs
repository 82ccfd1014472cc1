//! A repulsing supermartingale from the extinction probabilities of a branching chain.
//!
//! Floats find the least probability `q` with which each node ends. For a base `z`, whole numbers
//! `V` with `z^V ≥ q` are then lowered until `z^V` is at least its own mean after a step.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use meander_schema::certificate::integers::Divergence;
use meander_schema::number::bits;
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

use super::chain::{Branch, Chain, Choice};
use super::divergence::Rated;
use super::effort::Effort;
use super::expectation::whole;
use super::strategy::{Paths, Strategy};
use super::termination::function;
use crate::math::fixed_point::{Equation, Equations, Monomial};
use crate::math::linear::simple_fraction;
use crate::work::{Affine, affine};

/// Value iteration, which finds the first policy, visits at most so many branches.
const MOST_ITERATED_BRANCHES: usize = 2_000_000;
/// It also ends after so many sweeps.
const MOST_SWEEPS: usize = 2000;
/// The policy is improved at most this often.
const MOST_POLICIES: usize = 4;
/// `-ln q` is cut off here, and counts as 0 below the first.
const DEPTHS: [f64; 2] = [1e-7, 30.0];
/// The least and the greatest `-ln q` are each tried as this many times `-ln z`.
const RESOLUTIONS: [i32; 10] = [1, 2, 3, 4, 6, 12, 24, 60, 120, 360];
/// The shares by which `-ln z` is then lowered, to make room for rounding.
const SLACKS: [f64; 7] = [0.0, 1e-6, 1e-3, 1e-2, 0.05, 0.2, 0.6];
/// The greatest `V`, and the greatest shift.
const LARGEST_EXPONENT: i32 = 360;
/// The checker multiplies out the powers. This limits the greatest `V` times the branches.
const MOST_FACTORS: usize = 100_000;
/// The checker's work on the powers, by the branches. It is within what any certificate gets.
const MOST_POWER_WORK: Affine = affine(5_000_000, 500);
/// A large chain may still have a `V` this large.
const SMALL_EXPONENT: i32 = 12;
/// Floats within this share of each other count as equal.
const TOLERANCE: f64 = 1e-13;
/// A finer candidate must raise the logarithm of the probability of running for ever by this.
const WORTHWHILE_GAIN: f64 = 1e-8;
/// One branch, in floats and in fractions.
const BRANCH_COSTS: [usize; 2] = [6, 500];

struct Process<'a> {
    chain: &'a Chain,
    /// For each choice, those of its branches.
    probabilities: Vec<Vec<f64>>,
    branches: usize,
}

impl Process<'_> {
    fn weighted(&self, choice: usize) -> impl Iterator<Item = (&Branch, f64)> {
        let branches = self.chain.choices[choice].branches.iter();
        branches.zip(self.probabilities[choice].iter().copied())
    }

    /// The choice under which the node is least likely to end, with that probability.
    fn best(&self, node: usize, ending: &[f64]) -> Option<(f64, usize)> {
        let all_end = |branch: &Branch| {
            branch
                .calls
                .iter()
                .map(|&call| ending[call])
                .product::<f64>()
        };
        let mean = |choice| {
            self.weighted(choice)
                .map(|(branch, p)| p * all_end(branch))
                .sum()
        };
        let rated = self
            .chain
            .choices_of(node)
            .map(|choice| (mean(choice), choice));
        rated.min_by(|one: &(f64, usize), other| one.0.total_cmp(&other.0))
    }

    /// A policy, and the probability that each node ends under it.
    async fn extinction(&self, effort: &mut Effort) -> Option<(Vec<Option<usize>>, Vec<f64>)> {
        let nodes = 0..self.chain.calls.len();
        let mut ending: Vec<f64> = vec![0.0; nodes.len()];
        let has_choice = nodes
            .clone()
            .any(|node| self.chain.choices_of(node).len() > 1);
        let sweeps = (MOST_ITERATED_BRANCHES / self.branches).clamp(1, MOST_SWEEPS);
        for _ in (0..sweeps).filter(|_| has_choice) {
            effort.spend(BRANCH_COSTS[0] * self.branches).await?;
            for node in nodes.clone().rev() {
                ending[node] = self.best(node, &ending).map_or(1.0, |it| it.0);
            }
        }
        let mut policy: Vec<Option<usize>> = Vec::new();
        for _ in 0..MOST_POLICIES {
            let improved = |node: usize| {
                let (least, choice) = self.best(node, &ending)?;
                let is_kept = least > ending[node] * (1.0 - DEPTHS[0]);
                policy
                    .get(node)
                    .filter(|_| is_kept)
                    .map_or(Some(choice), |it| *it)
            };
            let next: Vec<Option<usize>> = nodes.clone().map(improved).collect();
            if next == policy {
                break;
            }
            policy = next;
            let equations = Equations(policy.iter().map(|&it| self.equation(it)).collect());
            ending = equations.least_solution(1.0, 0.0, &mut effort.budget)?;
            effort.spend(0).await?;
        }
        Some((policy, ending))
    }

    fn equation(&self, choice: Option<usize>) -> Equation {
        let monomial = |coefficient: f64, calls: &[usize]| Monomial {
            coefficient,
            power: 0,
            unknowns: calls.to_vec(),
        };
        let monomials = match choice {
            Some(choice) => self
                .weighted(choice)
                .map(|(it, p)| monomial(p, &it.calls))
                .collect(),
            None => vec![monomial(1.0, &[])],
        };
        Equation {
            monomials,
            is_at_least_base: false,
        }
    }

    /// Lowers the exponents until each node of a positive one has `E z^shift ≤ 1`.
    async fn lower(
        &self,
        policy: &[Option<usize>],
        base: f64,
        exponents: &mut [i32],
        effort: &mut Effort,
    ) -> Option<()> {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            effort.spend(BRANCH_COSTS[0] * self.branches).await?;
            for (node, choice) in policy.iter().enumerate().rev() {
                let Some(choice) = choice.filter(|_| exponents[node] > 0) else {
                    continue;
                };
                let power = |branch| base.powi(shift(node, branch, exponents));
                let mean: f64 = self.weighted(choice).map(|(it, p)| p * power(it)).sum();
                if mean > 1.0 + TOLERANCE {
                    let excess = (mean.ln() / -base.ln() - DEPTHS[0]).ceil().max(1.0);
                    exponents[node] = (f64::from(exponents[node]) - excess).max(0.0) as i32;
                    has_changed = true;
                }
            }
        }
        Some(())
    }
}

fn shift(node: usize, branch: &Branch, exponents: &[i32]) -> i32 {
    let after =
        (branch.calls.iter()).fold(0, |sum: i32, &call| sum.saturating_add(exponents[call]));
    (after - exponents[node]).min(LARGEST_EXPONENT)
}

/// Whether `E base^shift ≤ 1`, exactly.
fn holds(choice: &Choice, base: &Rational, exponents: &[i32]) -> bool {
    let shifts = choice
        .branches
        .iter()
        .map(|it| shift(choice.node, it, exponents));
    let least = shifts.clone().fold(0, i32::min);
    let most = shifts.clone().fold(0, i32::max);
    let scaled = |shift: i32| {
        base.numer().pow(shift.abs_diff(least)) * base.denom().pow(most.abs_diff(shift))
    };
    let terms = choice.branches.iter().zip(shifts);
    terms
        .map(|(branch, shift)| &branch.weight * scaled(shift))
        .sum::<BigInt>()
        <= &choice.total * scaled(0)
}

pub async fn repulsing(paths: &Paths<'_>, effort: &mut Effort) -> Option<Rated> {
    let chain = paths.chain;
    let probabilities = |choice: &Choice| {
        choice
            .branches
            .iter()
            .map(|it| choice.probability(it))
            .collect()
    };
    let process = Process {
        chain,
        probabilities: chain.choices.iter().map(probabilities).collect(),
        branches: chain.branches().count(),
    };
    let (policy, ending) = process.extinction(effort).await?;
    let depths = ending
        .iter()
        .map(|it| (-it.max(0.0).ln()).min(DEPTHS[1]))
        .collect_vec();
    let (least, most) = depths
        .iter()
        .filter(|&&it| it > DEPTHS[0])
        .minmax()
        .into_option()?;
    let largest =
        ((MOST_FACTORS / process.branches) as i32).clamp(SMALL_EXPONENT, LARGEST_EXPONENT);
    let (limit, _) = paths.best(|node| 1.0 - ending[node])?;
    let mut best: Option<Rated> = None;
    let resolutions = RESOLUTIONS.into_iter().filter(|&it| it <= largest);
    for (resolution, depth, slack) in
        iproduct!(resolutions, [least, most].into_iter().dedup(), SLACKS)
    {
        let to_beat = best
            .as_ref()
            .map_or(f64::NEG_INFINITY, |it| it.0 + WORTHWHILE_GAIN);
        if to_beat >= limit {
            break;
        }
        let unit = depth / f64::from(resolution);
        let base = simple_fraction((-unit * (1.0 - slack)).exp());
        let Some(base) = base.filter(|it| it.is_positive() && *it < Rational::one()) else {
            continue;
        };
        let float = base.to_f64()?;
        let mut exponents = depths
            .iter()
            .map(|it| ((it / unit).round() as i32).clamp(0, largest))
            .collect_vec();
        if process
            .lower(&policy, float, &mut exponents, effort)
            .await
            .is_none()
        {
            break;
        }
        let rated = paths.best(|node| 1.0 - float.powi(exponents[node]));
        let Some((rating, first)) = rated.filter(|it| it.0 > to_beat) else {
            continue;
        };
        let choice = |node: usize| policy[node].expect("a finished call ends");
        let strategy = Strategy::new(paths, first, choice, |calls| {
            calls
                .iter()
                .positions(|&call| exponents[call] > 0)
                .collect()
        });
        effort.budget.spend(BRANCH_COSTS[1] * process.branches);
        let choices = strategy
            .nodes
            .iter()
            .map(|&node| &chain.choices[choice(node)]);
        if !choices
            .clone()
            .all(|choice| holds(choice, &base, &exponents))
        {
            continue;
        }
        let mut shifts: BTreeMap<(usize, usize), i32> = BTreeMap::new();
        for (case, choice) in choices.enumerate() {
            let entry = |it: &Branch| ((case, it.index), shift(choice.node, it, &exponents));
            shifts.extend(choice.branches.iter().map(entry).filter(|it| it.1 != 0));
        }
        let power_work = |shift: &i32| {
            let factors = shift.unsigned_abs() as usize;
            factors * (factors * bits(&base) / 64 + 4).pow(2) / 2
        };
        if shifts.values().map(power_work).sum::<usize>() > MOST_POWER_WORK.of(shifts.len()) {
            continue;
        }
        let v = function(
            strategy
                .nodes
                .iter()
                .map(|&it| whole(&exponents[it].into()))
                .enumerate(),
        );
        let divergence = Divergence::Repulsing { v, base, shifts };
        best = Some((rating, strategy.disproof(Claim::NotAst, divergence)));
    }
    best
}
