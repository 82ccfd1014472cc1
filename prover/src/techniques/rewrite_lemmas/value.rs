//! Finds a value for a root: an expression in its parameters that does not fall on average.
//!
//! The value is a combination of a few monomials with unknown positive coefficients. Expressions are
//! compared coefficient by coefficient, so the conditions of the proof rule are linear in the
//! unknowns, and each choice of monomials gives one linear program.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Monomial};
use meander_schema::{Claim, Name, Rational};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::guess::BASES;
use super::unrolling::Round;
use crate::math::linear::{Form, least_solution};
use crate::trs::indexed::algebra::{Algebra, exponentials, linears, quadratics, single, sum};
use crate::work::{Affine, Budget, affine};

/// Evaluating one monomial in a round, by its leaves.
const EVALUATION_COST: Affine = affine(200, 200);
/// The constraints on one monomial in a round, by its leaves.
const CONSTRAINT_COST: Affine = affine(100, 100);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Criterion {
    /// The value falls by at most a constant, and either rises on average or never falls.
    PositiveDrift,
    /// The value falls by at most a constant, and not on average.
    NonNegativeDrift,
    /// The value does not fall on average, and a round takes steps in proportion to it.
    Cost,
}

impl Criterion {
    pub fn claim(self) -> Claim {
        match self {
            Criterion::PositiveDrift => Claim::NotAst,
            Criterion::NonNegativeDrift | Criterion::Cost => Claim::NotPast,
        }
    }
}

/// What a round does to one monomial of the value.
struct Change {
    before: Expression,
    /// For each leaf, the total over its marks less what was before.
    gains: Vec<Expression>,
    mean_gain: Expression,
}

impl Change {
    fn of(round: &Round, monomial: &Monomial) -> Option<Change> {
        let value = single(monomial.clone());
        let before = value.at(&round.exponents)?;
        let mut gains: Vec<Expression> = Vec::new();
        let mut mean_gain = Expression::default();
        for leaf in &round.leaves {
            let mut gain = Expression::default().minus(&before);
            for mark in &leaf.marks {
                gain = gain.plus(&value.at(mark)?);
            }
            mean_gain = mean_gain.plus(&gain.scaled(&leaf.probability));
            gains.push(gain);
        }
        Some(Change {
            before,
            gains,
            mean_gain,
        })
    }
}

/// The coefficient of each monomial in `x₀·e₀ + x₁·e₁ + …`, for unknowns x and expressions e.
fn coefficients<'a>(
    expressions: impl Iterator<Item = &'a Expression>,
) -> BTreeMap<&'a Monomial, Form> {
    let mut forms: BTreeMap<&Monomial, Form> = BTreeMap::new();
    for (index, expression) in expressions.enumerate() {
        for (monomial, coefficient) in &expression.0 {
            let form = forms.entry(monomial).or_default();
            *form = form.plus(&Form::unknown(index).times(coefficient));
        }
    }
    forms
}

/// The forms that must not be negative for the round to meet the criterion. `None` if it cannot.
fn constraints(round: &Round, changes: &[&Change], criterion: Criterion) -> Option<Vec<Form>> {
    if changes.iter().all(|change| change.before.is_zero()) {
        return Some(Vec::new());
    } else if round.leaves.is_empty() {
        return None;
    }
    let means = || coefficients(changes.iter().map(|change| &change.mean_gain));
    if criterion == Criterion::Cost {
        let is_paid = |monomial| {
            round
                .leaves
                .iter()
                .any(|leaf| leaf.steps.0.contains_key(monomial))
        };
        let mut monomials = changes.iter().flat_map(|change| change.before.0.keys());
        return monomials
            .all(is_paid)
            .then(|| means().into_values().collect());
    }
    let mut rows: Vec<Form> = Vec::new();
    for leaf in 0..round.leaves.len() {
        let mut gain = coefficients(changes.iter().map(|change| &change.gains[leaf]));
        gain.remove(&Monomial::new());
        rows.extend(gain.into_values());
    }
    let mut drift = means().remove(&Monomial::new()).unwrap_or_default();
    let mut gains = changes.iter().flat_map(|change| &change.gains);
    if criterion == Criterion::PositiveDrift && gains.any(|gain| gain.constant().is_negative()) {
        drift = drift.minus(&Form::constant(Rational::one()));
    }
    rows.push(drift);
    Some(rows)
}

struct Solver<'a> {
    rounds: &'a [Round],
    /// For each round, the changes computed so far. The bases share most of their monomials.
    changes: Vec<BTreeMap<Monomial, Option<Change>>>,
    budget: &'a mut Budget,
}

impl Solver<'_> {
    /// A value with all these monomials that meets the criterion, with coprime whole coefficients.
    fn solve(&mut self, basis: &[Monomial], criterion: Criterion) -> Option<Expression> {
        let at_least_one = |index| Form::unknown(index).minus(&Form::constant(Rational::one()));
        let mut rows: Vec<Form> = Vec::new();
        for (round, known) in self.rounds.iter().zip(&mut self.changes).rev() {
            for monomial in basis {
                self.budget.spend(CONSTRAINT_COST.of(round.leaves.len()));
                if !known.contains_key(monomial) {
                    self.budget.spend(EVALUATION_COST.of(round.leaves.len()));
                    known.insert(monomial.clone(), Change::of(round, monomial));
                }
            }
            let changes = basis.iter().map(|monomial| known[monomial].as_ref());
            let own = constraints(round, &changes.collect::<Option<Vec<_>>>()?, criterion)?;
            if own.iter().any(Form::is_hopeless) {
                return None;
            }
            rows.extend(own);
        }
        rows.splice(..0, (0..basis.len()).map(at_least_one));
        let factors = least_solution(basis.len(), &rows, false, self.budget)?;
        let divisor = factors.iter().cloned().reduce(|one, other| {
            Rational::new(
                one.numer().gcd(other.numer()),
                one.denom().lcm(other.denom()),
            )
        })?;
        Some(sum(basis.iter().cloned().zip(factors)).scaled(&divisor.recip()))
    }
}

/// The sets of monomials to try: linear ones, and for a proof by cost also single faster ones.
fn bases(parameters: &[Name], criterion: Criterion) -> Vec<Vec<Monomial>> {
    let constant = vec![Monomial::new()];
    let linear: Vec<Vec<Monomial>> = linears(parameters).into_iter().powerset().skip(1).collect();
    let affine = linear
        .iter()
        .map(|basis| [&basis[..], &constant].concat())
        .collect();
    let mut bases = [vec![constant], linear, affine].concat();
    if criterion == Criterion::Cost {
        let powers = BASES
            .iter()
            .flat_map(|&base| exponentials(parameters, base));
        bases.extend(
            quadratics(parameters)
                .into_iter()
                .chain(powers)
                .map(|it| vec![it]),
        );
    }
    bases
}

/// The strongest criterion with a wanted claim that some value meets, and that value.
pub fn find(
    rounds: &[Round],
    parameters: &[Name],
    is_wanted: impl Fn(Claim) -> bool,
    budget: &mut Budget,
) -> Option<(Criterion, Expression)> {
    let changes = rounds.iter().map(|_| BTreeMap::new()).collect();
    let mut solver = Solver {
        rounds,
        changes,
        budget,
    };
    let criteria = [
        Criterion::PositiveDrift,
        Criterion::NonNegativeDrift,
        Criterion::Cost,
    ];
    let mut wanted = criteria.into_iter().filter(|it| is_wanted(it.claim()));
    wanted.find_map(|criterion| {
        let bases = bases(parameters, criterion);
        let value = bases
            .iter()
            .find_map(|basis| solver.solve(basis, criterion))?;
        Some((criterion, value))
    })
}
