//! Least solutions of the inequalities that expectations meet, component by component.

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::number::{bits, compare, product, reduced, sum};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::chain::Choice;
use super::effort::Effort;
use crate::math::linear::{Form, Guess, MonotoneProgram};
use crate::math::scc::components;
use crate::work::{Affine, Budget, Work, affine};

/// A numerator or denominator, a little below the digits that a certificate may have.
const LONGEST_VALUE_BITS: usize = 3 * meander_schema::limits::DIGITS;
/// The checker's work grows with the square of a number's words. Exact values are kept while the
/// sum of that over all entries stays below this, by the entries.
const MOST_SQUARED_WORDS: Affine = affine(1_500_000, 50);
/// Rounded values have so many decimal places.
const PLACES: u32 = 18;
/// A component's exact solution may take this, by the work of its solution in floats.
const MOST_EXACT_WORK: Affine = affine(20_000_000, 5);
/// A rounded solution is corrected at most this often.
const MOST_CORRECTIONS: usize = 6;
/// A correction exceeds each inequality by one part in so many of the largest deficit.
const MARGIN_PARTS: u32 = 1000;
/// Handling an inequality, by its entries.
const INEQUALITY_COST: Affine = affine(100, 60);

/// `total · x[unknown] ≥ constant + Σ weight · x[other]`, where no number is negative.
pub struct Inequality {
    pub unknown: usize,
    pub total: BigInt,
    pub constant: BigInt,
    pub terms: Vec<(usize, BigInt)>,
}

impl Inequality {
    /// Says that a function falls by `drop` on average. Only calls with an unknown count.
    pub fn of(
        choice: &Choice,
        drop: &BigInt,
        unknown: impl Fn(usize) -> Option<usize>,
    ) -> Inequality {
        let mut terms: Vec<(usize, BigInt)> = Vec::new();
        for branch in &choice.branches {
            let counted = branch.calls.iter().filter_map(|&call| unknown(call));
            terms.extend(counted.map(|other| (other, branch.weight.clone())));
        }
        Inequality {
            unknown: unknown(choice.node).expect("the node of a choice counts"),
            total: choice.total.clone(),
            constant: drop * &choice.total,
            terms,
        }
    }

    /// `x[unknown] ≥ 1`.
    pub fn at_least_one(unknown: usize) -> Inequality {
        Inequality {
            unknown,
            total: BigInt::one(),
            constant: BigInt::one(),
            terms: Vec::new(),
        }
    }

    /// The value that it asks of its unknown, not in lowest terms.
    pub fn least(&self, values: &[Rational]) -> Rational {
        let right = self.right_side(values);
        Rational::new_raw(right.numer().clone(), right.denom() * &self.total)
    }

    fn right_side(&self, values: &[Rational]) -> Rational {
        let counted = self.terms.iter().filter(|it| !values[it.0].is_zero());
        counted.fold(whole(&self.constant), |total, (other, weight)| {
            sum(&total, &product(&whole(weight), &values[*other]))
        })
    }

    /// What is left of `total` once its unknown stands only on the left.
    fn own_factor(&self) -> BigInt {
        let own = self.terms.iter().filter(|it| it.0 == self.unknown);
        own.fold(self.total.clone(), |rest, (_, weight)| rest - weight)
    }
}

pub fn whole(number: &BigInt) -> Rational {
    Rational::from_integer(number.clone())
}

pub enum Failure {
    /// There is no solution. These inequalities, at most one for each unknown, have none already,
    /// as the spectral radius of their matrix is at least 1.
    Unbounded(Vec<usize>),
    /// The numbers or the work are past a limit.
    TooLarge,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    None,
    Up,
}

/// The least values of at least 0, or slightly greater ones if those are too long.
pub async fn least_solution(
    unknowns: usize,
    inequalities: &[Inequality],
    effort: &mut Effort,
) -> Result<Vec<Rational>, Failure> {
    match solve(unknowns, inequalities, Rounding::None, effort).await {
        Err(Failure::TooLarge) => solve(unknowns, inequalities, Rounding::Up, effort).await,
        settled => settled,
    }
}

pub async fn solve(
    unknowns: usize,
    inequalities: &[Inequality],
    rounding: Rounding,
    effort: &mut Effort,
) -> Result<Vec<Rational>, Failure> {
    let mut by_unknown: Vec<Vec<usize>> = vec![Vec::new(); unknowns];
    let mut edges: Vec<(usize, usize)> = Vec::new();
    for (index, inequality) in inequalities.iter().enumerate() {
        by_unknown[inequality.unknown].push(index);
        edges.extend(inequality.terms.iter().map(|it| (inequality.unknown, it.0)));
    }
    let mut room: usize = MOST_SQUARED_WORDS.of(unknowns + edges.len());
    let mut values: Vec<Rational> = vec![Rational::zero(); unknowns];
    for members in components(unknowns, edges) {
        let indices = members.iter().flat_map(|&it| &by_unknown[it]).copied();
        let component = Component {
            members: &members,
            inequalities: indices.map(|index| (index, &inequalities[index])).collect(),
            values: &values,
        };
        let sizes = component.inequalities.iter().map(|it| it.1.terms.len());
        let work: usize = sizes.map(|size| INEQUALITY_COST.of(size)).sum();
        effort.spend(work).await.ok_or(Failure::TooLarge)?;
        let solved = match (&members[..], rounding) {
            ([_], Rounding::None) => vec![component.single()?],
            ([_], Rounding::Up) => vec![shortened(component.single()?)],
            (_, Rounding::None) => component.exactly(room, &mut effort.budget)?,
            (_, Rounding::Up) => component.rounded(effort).await.ok_or(Failure::TooLarge)?,
        };
        for (&member, value) in members.iter().zip(solved) {
            let entries = by_unknown[member]
                .iter()
                .map(|&it| inequalities[it].terms.len());
            let squared_words = (bits(&value) / 64 + 1).pow(2) * (1 + entries.sum::<usize>());
            effort.budget.spend(squared_words);
            room = room.saturating_sub(squared_words);
            if bits(&value) > LONGEST_VALUE_BITS || room == 0 && rounding == Rounding::None {
                return Err(Failure::TooLarge);
            }
            values[member] = value;
        }
    }
    Ok(values)
}

fn rounded_up(value: &Rational) -> Rational {
    let unit = BigInt::from(10).pow(PLACES);
    reduced(&(value.numer() * &unit).div_ceil(value.denom()), &unit)
}

/// Rounds up, unless the denominator is short already.
fn shortened(value: Rational) -> Rational {
    match value.denom().bits() > u64::from(3 * PLACES) {
        true => rounded_up(&value),
        false => value,
    }
}

/// Unknowns that depend on each other, and else only on solved ones.
struct Component<'a> {
    /// Sorted.
    members: &'a [usize],
    inequalities: Vec<(usize, &'a Inequality)>,
    /// Those of the members are still 0.
    values: &'a [Rational],
}

impl Component<'_> {
    fn single(&self) -> Result<Rational, Failure> {
        let mut value = Rational::zero();
        let mut others: Vec<(usize, BigInt, Rational)> = Vec::new();
        for &(index, inequality) in &self.inequalities {
            let factor = inequality.own_factor();
            let right = inequality.right_side(self.values);
            if factor.is_positive() {
                let least = Rational::new_raw(right.numer().clone(), right.denom() * factor);
                value = std::cmp::max_by(value, least, compare);
            } else {
                others.push((index, factor, right));
            }
        }
        for (index, factor, right) in others {
            if !right.is_zero() || !factor.is_zero() && !value.is_zero() {
                return Err(Failure::Unbounded(vec![index]));
            }
        }
        Ok(reduced(value.numer(), value.denom()))
    }

    /// Each inequality as a form in the members, which must not be negative.
    fn forms(&self) -> Vec<Form> {
        let place = |unknown: usize| self.members.binary_search(&unknown).ok();
        let form = |(_, inequality): &(usize, &Inequality)| {
            let right = inequality
                .terms
                .iter()
                .map(|(other, weight)| (*other, -weight));
            let terms = right.chain([(inequality.unknown, inequality.total.clone())]);
            let inner =
                terms.filter_map(|(unknown, factor)| Some((place(unknown)?, factor.into())));
            Form::new(-inequality.right_side(self.values), inner)
        };
        self.inequalities.iter().map(form).collect()
    }

    /// Policy iteration in floats, and from their last policy on in fractions.
    fn exactly(&self, room: usize, budget: &mut Budget) -> Result<Vec<Rational>, Failure> {
        let forms = self.forms();
        let rows: Vec<&Form> = forms.iter().collect();
        let mut program =
            MonotoneProgram::new(self.members.len(), &rows).ok_or(Failure::TooLarge)?;
        let before: Work = budget.spent();
        program.in_floats(budget);
        if budget.is_exhausted() {
            return Err(Failure::TooLarge);
        }
        let most = MOST_EXACT_WORK.of((budget.spent() - before) as usize);
        let longest_bits = 64 * (room / self.members.len()).isqrt();
        let unbounded = |rows: Vec<usize>| {
            Failure::Unbounded(rows.iter().map(|&row| self.inequalities[row].0).collect())
        };
        let values = budget.overdraw(most as Work, |budget| {
            match program.least_exactly(longest_bits, budget) {
                Ok(values) => Ok(values),
                Err(Some(policy)) => Err(unbounded(policy)),
                Err(None) => Err(Failure::TooLarge),
            }
        })?;
        // The program leaves out those in which an unknown is at least its own total on the right.
        let is_missed = |row: &usize| {
            !self.inequalities[*row].1.own_factor().is_positive()
                && forms[*row].at(&values).is_negative()
        };
        match (0..forms.len()).find(is_missed) {
            Some(row) => Err(unbounded(vec![row])),
            None => Ok(values),
        }
    }

    /// Iterative refinement: floats solve for a correction from the exact deficits.
    async fn rounded(&self, effort: &mut Effort) -> Option<Vec<Rational>> {
        let forms = self.forms();
        let totals = self
            .inequalities
            .iter()
            .map(|it| whole(&it.1.own_factor().max(BigInt::one())))
            .collect_vec();
        let work: usize = (self.inequalities.iter())
            .map(|it| INEQUALITY_COST.of(it.1.terms.len()))
            .sum();
        // At this scale the margin covers the rounding of the values.
        let least_scale = Rational::new((4 * MARGIN_PARTS).into(), BigInt::from(10).pow(PLACES));
        let mut values: Vec<Rational> = vec![Rational::zero(); self.members.len()];
        let mut margin = Rational::zero();
        for _ in 0..MOST_CORRECTIONS {
            effort.spend(2 * work).await?;
            let slacks = forms.iter().map(|form| form.at(&values)).collect_vec();
            if !slacks.iter().any(Signed::is_negative) {
                return Some(values);
            }
            let deficits = slacks
                .iter()
                .zip(&totals)
                .map(|(slack, total)| product(slack, &-total.recip()));
            let scale = rounded_up(&deficits.chain([least_scale.clone()]).max_by(compare)?);
            let corrections = (forms.iter().zip(&slacks).zip(&totals))
                .map(|((form, slack), total)| {
                    form.with_constant(sum(
                        &product(slack, &scale.recip()),
                        &-product(&margin, total),
                    ))
                })
                .collect_vec();
            let mut program =
                MonotoneProgram::new(values.len(), &corrections.iter().collect_vec())?;
            let Guess::Near(floats) = program.in_floats(&mut effort.budget) else {
                return None;
            };
            for (value, float) in values.iter_mut().zip(floats) {
                let correction = product(&Rational::from_float(float.max(0.0))?, &scale);
                *value = rounded_up(&sum(value, &correction));
            }
            margin = Rational::new(1.into(), MARGIN_PARTS.into());
        }
        None
    }
}
