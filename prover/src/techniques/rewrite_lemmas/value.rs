//! Finds a value for an unrolled root under which its drift, or its cost, shows a claim.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Monomial};
use meander_schema::{Claim, Name, Rational};
use num_integer::Integer;
use num_traits::{One, Signed};

use super::unrolling::{Leaf, Unrolled};
use crate::math::linear::{Form, least_solution};
use crate::techniques::rewrite_lemmas::tuning::BASES;
use crate::trs::indexed::algebra::{Algebra, exponentials, linears, quadratics, single, sum};
use crate::work::Budget;

/// What a value shows, and whether it does so by cost.
#[derive(Clone, Copy, PartialEq)]
pub struct Argument {
    pub claim: Claim,
    pub by_cost: bool,
}

const ARGUMENTS: [Argument; 3] = [
    Argument {
        claim: Claim::NotAst,
        by_cost: false,
    },
    Argument {
        claim: Claim::NotPast,
        by_cost: false,
    },
    Argument {
        claim: Claim::NotPast,
        by_cost: true,
    },
];

/// How much more each leaf is worth than its case.
fn gains(case: &Unrolled, value: &Expression) -> Option<Vec<Expression>> {
    let loss = Expression::default().minus(&value.at(&case.exponents)?);
    let gain = |leaf: &Leaf| {
        leaf.marks
            .iter()
            .try_fold(loss.clone(), |sum, mark| Some(sum.plus(&value.at(mark)?)))
    };
    case.leaves.iter().map(gain).collect()
}

fn mean<'a>(case: &Unrolled, amounts: impl IntoIterator<Item = &'a Expression>) -> Expression {
    case.leaves
        .iter()
        .zip(amounts)
        .fold(Expression::default(), |sum, (leaf, amount)| {
            sum.plus(&amount.scaled(&leaf.probability))
        })
}

/// For a combination of expressions, the coefficient of each monomial, in terms of their factors.
fn coefficients(expressions: impl Iterator<Item = Expression>) -> BTreeMap<Monomial, Form> {
    let mut forms: BTreeMap<Monomial, Form> = BTreeMap::new();
    for (index, expression) in expressions.enumerate() {
        for (monomial, coefficient) in expression.0 {
            let form = forms.entry(monomial).or_default();
            *form = form.plus(&Form::unknown(index).times(&coefficient));
        }
    }
    forms
}

/// What one case demands of the factors of the basis: no row is negative.
fn rows(case: &Unrolled, basis: &[Expression], argument: Argument) -> Option<Vec<Form>> {
    let own: Vec<Expression> = basis
        .iter()
        .map(|part| part.at(&case.exponents))
        .collect::<Option<_>>()?;
    if own.iter().all(Algebra::is_zero) {
        return Some(Vec::new());
    }
    (!case.leaves.is_empty()).then_some(())?;
    let gains: Vec<Vec<Expression>> = basis
        .iter()
        .map(|part| gains(case, part))
        .collect::<Option<_>>()?;
    let mut means = coefficients(gains.iter().map(|gains| mean(case, gains)));
    if argument.by_cost {
        let steps = mean(case, case.leaves.iter().map(|leaf| &leaf.steps));
        let pays = own
            .iter()
            .flat_map(|part| part.0.keys())
            .all(|monomial| steps.0.contains_key(monomial));
        return pays.then(|| means.into_values().collect());
    }
    let may_sink = gains
        .iter()
        .flatten()
        .any(|gain| gain.constant().is_negative());
    let margin = if may_sink && argument.claim == Claim::NotAst {
        Rational::one()
    } else {
        Rational::default()
    };
    let drift = means
        .remove(&Monomial::new())
        .unwrap_or_default()
        .minus(&Form::constant(margin));
    let bounded = (0..case.leaves.len()).flat_map(|leaf| {
        coefficients(gains.iter().map(|gains| gains[leaf].without_constant())).into_values()
    });
    Some(bounded.chain([drift]).collect())
}

/// A value with all these monomials that meets the argument's conditions, in small whole numbers.
fn solve(
    cases: &[Unrolled],
    basis: &[Monomial],
    argument: Argument,
    budget: &mut Budget,
) -> Option<Expression> {
    let parts: Vec<Expression> = basis.iter().cloned().map(single).collect();
    let mut all: Vec<Form> = (0..basis.len())
        .map(|index| Form::unknown(index).minus(&Form::constant(Rational::one())))
        .collect();
    for case in cases.iter().rev() {
        budget.spend(
            crate::techniques::rewrite_lemmas::tuning::WORK_PER_LEAF
                * basis.len()
                * (1 + case.leaves.len()),
        );
        let rows = rows(case, &parts, argument)?;
        (!rows.iter().any(Form::is_hopeless)).then_some(())?;
        all.extend(rows);
    }
    let factors = least_solution(basis.len(), &all, false, budget)?;
    let unit = factors.iter().cloned().reduce(|one, other| {
        Rational::new(
            one.numer().gcd(other.numer()),
            one.denom().lcm(other.denom()),
        )
    })?;
    Some(sum(basis.iter().cloned().zip(factors)).scaled(&unit.recip()))
}

/// The strongest argument that is stronger than what is `known`, with its value. One for not PAST
/// is enough if that is the `goal`.
pub fn find(
    cases: &[Unrolled],
    parameters: &[Name],
    goal: Claim,
    known: Option<Claim>,
    budget: &mut Budget,
) -> Option<(Argument, Expression)> {
    let linear: Vec<Vec<Monomial>> = linears(parameters).into_iter().powerset().skip(1).collect();
    let shifted = linear
        .iter()
        .map(|basis| [&basis[..], &[Monomial::new()]].concat());
    let plain: Vec<Vec<Monomial>> = [vec![Monomial::new()]]
        .into_iter()
        .chain(linear.clone())
        .chain(shifted)
        .collect();
    let faster = quadratics(parameters).into_iter().chain(
        BASES
            .into_iter()
            .flat_map(|base| exponentials(parameters, base)),
    );
    let faster: Vec<Vec<Monomial>> = faster.map(|monomial| vec![monomial]).collect();
    let mut arguments = ARGUMENTS
        .into_iter()
        .filter(|argument| Some(argument.claim) > known && argument.claim <= goal);
    arguments.find_map(|argument| {
        let mut bases = plain
            .iter()
            .chain(faster.iter().filter(|_| argument.by_cost));
        Some((
            argument,
            bases.find_map(|basis| solve(cases, basis, argument, budget))?,
        ))
    })
}
