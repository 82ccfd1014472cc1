//! Guesses the right-hand side of a lemma from the results on small numbers.
//!
//! `double(sⁿ(0))` gives `0`, `s²(0)`, `s⁴(0)` and so on. These share the context `s(□)` and the base
//! `0`, and their heights fit 2n. A wrong guess does no harm, as its induction fails.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed, Instance, Monomial};

use super::conjecture::Conjecture;
use super::rewriter::Rewriter;
use crate::math::linear::{Form, least_solution};
use crate::trs::indexed::algebra::{
    Algebra, Exponents, exponentials, linears, number, quadratics, single, sum,
};
use crate::trs::indexed::tower::{Tower, parameters, with_args, with_exponents, within_limits};
use crate::work::Budget;

/// The bases of the powers that are tried in exponents, numbers of steps and values.
pub const BASES: [u32; 3] = [2, 3, 4];
/// The small numbers that are tried for each parameter, if there are one, two or three.
const SAMPLES_PER_PARAMETER: [usize; 3] = [5, 4, 3];
/// The steps of one sample. This also limits the depth of the recursion that evaluates it.
const LONGEST_SAMPLE_RUN: usize = 1_000;
/// Evaluating one symbol of a right-hand side.
const SYMBOL_COST: usize = 48;

/// Call-by-value evaluation of a sample. It records no derivation, so it need not go over the whole
/// term at each step.
struct Evaluation<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    steps: usize,
}

impl Evaluation<'_, '_> {
    /// The result of an instance of a term without powers, and whether it is a constructor term.
    /// `None` if it takes a probabilistic step, or too many steps.
    fn result(&mut self, term: &Indexed, instance: &Instance) -> Option<(Indexed, bool)> {
        if let Head::Variable(name) = term.head() {
            return Some((instance.terms.get(name).unwrap_or(term).clone(), true));
        }
        self.rewriter.budget.spend(SYMBOL_COST);
        let mut args: Vec<Indexed> = Vec::with_capacity(term.args().len());
        let mut are_finished = true;
        for arg in term.args() {
            let (result, is_finished) = self.result(arg, instance)?;
            args.push(result);
            are_finished &= is_finished;
        }
        let term = within_limits(with_args(term, args))?;
        if !are_finished || !self.rewriter.is_call(&term) {
            return Some((term, are_finished));
        }
        let Ok(rules) = self.rewriter.matching_rules(&term) else {
            return Some((term, false));
        };
        self.steps += 1;
        if self.steps > LONGEST_SAMPLE_RUN {
            return None;
        }
        let (rhs, instance) = rules.iter().find_map(|(rule, instance)| {
            let rhs = self.rewriter.outcomes(*rule).iter().exactly_one().ok()?;
            Some((rhs.clone(), instance))
        })?;
        self.result(&rhs, instance)
    }
}

/// Interpolation at some values of the parameters.
struct Samples<'a> {
    parameters: &'a [Name],
    points: &'a [Exponents],
    budget: &'a mut Budget,
}

impl Samples<'_> {
    /// A combination of the basis, with natural coefficients, that has these values at the points.
    fn combination(&mut self, basis: Vec<Monomial>, values: &[Expression]) -> Option<Expression> {
        let mut rows: Vec<Form> = Vec::new();
        for (point, value) in self.points.iter().zip(values) {
            let mut row = Form::constant(-value.constant());
            for (index, monomial) in basis.iter().enumerate() {
                let factor = single(monomial.clone()).at(point)?.constant();
                row = row.plus(&Form::unknown(index).times(&factor));
            }
            rows.extend([Form::default().minus(&row), row]);
        }
        let found = least_solution(basis.len(), &rows, false, self.budget)?;
        let is_whole = found.iter().all(|coefficient| coefficient.is_integer());
        is_whole.then(|| sum(basis.into_iter().zip(found)))
    }

    /// A linear, quadratic or exponential expression that has these values at the points.
    fn expression(&mut self, values: &[Expression]) -> Option<Expression> {
        let names = self.parameters;
        let powers = BASES.map(|base| exponentials(names, base));
        [Vec::new(), quadratics(names)]
            .into_iter()
            .chain(powers)
            .find_map(|further| {
                let basis = [vec![Monomial::new()], linears(names), further].concat();
                self.combination(basis, values)
            })
    }

    /// An indexed term that is these terms at the points.
    fn term(&mut self, terms: &[Indexed]) -> Option<Indexed> {
        let largest = terms.iter().max_by_key(|term| term.size())?;
        if terms.iter().all_equal() {
            return Some(largest.clone());
        }
        let repeated = Tower::readings(largest)
            .into_iter()
            .filter(|tower| tower.height != number(1));
        for context in repeated.map(|tower| tower.context).unique() {
            let towers = terms.iter().map(|term| Tower::of(&context, term));
            let (heights, bases): (Vec<Expression>, Vec<Indexed>) =
                towers.map(|tower| (tower.height, tower.base)).unzip();
            if !heights.iter().all_equal()
                && !self.budget.is_exhausted()
                && let Some(base) = self.term(&bases)
                && let Some(height) = self.expression(&heights)
            {
                return Tower {
                    context,
                    height,
                    base,
                }
                .term();
            }
        }
        if largest.symbol().is_none() || !terms.iter().map(Indexed::symbol).all_equal() {
            return None;
        }
        let args = (0..largest.args().len()).map(|index| {
            let column = terms.iter().map(|term| term.args()[index].clone());
            self.term(&column.collect_vec())
        });
        Some(with_args(largest, args.collect::<Option<_>>()?))
    }
}

/// What the left-hand side seems to evaluate to, whatever its parameters are.
pub fn result(rewriter: &mut Rewriter<'_>, conjecture: &Conjecture) -> Option<Indexed> {
    let parameters = parameters(&conjecture.lhs);
    let count = *SAMPLES_PER_PARAMETER.get(parameters.len().checked_sub(1)?)?;
    let axes = parameters
        .iter()
        .map(|name| (0..count).map(move |value| (name.clone(), number(value))));
    let points: Vec<Exponents> = axes
        .multi_cartesian_product()
        .map(Exponents::from_iter)
        .collect();
    let mut results: Vec<Indexed> = Vec::new();
    for point in &points {
        let sample = with_exponents(&conjecture.lhs, point)?;
        let mut evaluation = Evaluation { rewriter, steps: 0 };
        let (result, is_finished) = evaluation.result(&sample, &Instance::default())?;
        if !rewriter.charge(&result) || (conjecture.must_finish && !is_finished) {
            return None;
        }
        results.push(result);
    }
    let mut samples = Samples {
        parameters: &parameters,
        points: &points,
        budget: &mut rewriter.budget,
    };
    samples.term(&results)
}
