//! Guesses what a call with powers yields, from its results on small numbers.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{Expression, Indexed, Instance, Monomial};

use super::machine::Machine;
use crate::math::linear::{Form, least_solution};
use crate::techniques::rewrite_lemmas::tuning::{BASES, LONGEST_SAMPLE_RUN, SAMPLES_PER_PARAMETER};
use crate::trs::indexed::algebra::{
    Algebra, Exponents, exponentials, linears, number, quadratics, single, sum,
};
use crate::trs::indexed::tower::{Tower, instantiated, parameters, with_args};
use crate::work::Budget;

struct Samples<'a> {
    parameters: &'a [Name],
    points: &'a [Exponents],
    budget: &'a mut Budget,
}

impl Samples<'_> {
    /// An expression with natural coefficients that has these values at the points.
    fn expression(&mut self, values: &[Expression]) -> Option<Expression> {
        let further = [Vec::new(), quadratics(self.parameters)]
            .into_iter()
            .chain(BASES.map(|base| exponentials(self.parameters, base)));
        further.into_iter().find_map(|further| {
            let basis: Vec<Monomial> =
                [vec![Monomial::new()], linears(self.parameters), further].concat();
            let mut rows: Vec<Form> = Vec::new();
            for (point, value) in self.points.iter().zip(values) {
                let mut row = Form::constant(-value.constant());
                for (index, monomial) in basis.iter().enumerate() {
                    row = row.plus(
                        &Form::unknown(index)
                            .times(&single(monomial.clone()).at(point)?.constant()),
                    );
                }
                rows.extend([Form::default().minus(&row), row]);
            }
            let found = least_solution(basis.len(), &rows, false, self.budget)?;
            found
                .iter()
                .all(|coefficient| coefficient.is_integer())
                .then(|| sum(basis.into_iter().zip(found)))
        })
    }

    /// An indexed term that is these terms at the points.
    fn term(&mut self, terms: &[Indexed]) -> Option<Indexed> {
        let largest = terms.iter().max_by_key(|term| term.size())?;
        if terms.iter().all_equal() {
            return Some(largest.clone());
        }
        let readings = Tower::readings(largest)
            .into_iter()
            .filter(|tower| tower.height != number(1));
        for Tower { context, .. } in readings.unique_by(|tower| tower.context.clone()) {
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
        (largest.symbol().is_some() && terms.iter().map(Indexed::symbol).all_equal())
            .then_some(())?;
        let args = (0..largest.args().len()).map(|index| {
            self.term(
                &terms
                    .iter()
                    .map(|term| term.args()[index].clone())
                    .collect_vec(),
            )
        });
        Some(with_args(largest, args.collect::<Option<_>>()?))
    }
}

/// What the call seems to end in, whatever its parameters are. With `wants_data`, that is data.
pub fn result(machine: &mut Machine<'_>, call: &Indexed, wants_data: bool) -> Option<Indexed> {
    let parameters = parameters(call);
    let count = *SAMPLES_PER_PARAMETER.get(parameters.len().checked_sub(1)?)?;
    let grid = parameters
        .iter()
        .map(|name| (0..count).map(move |value| (name.clone(), number(value))));
    let points: Vec<Exponents> = grid
        .multi_cartesian_product()
        .map(Exponents::from_iter)
        .collect();
    let mut results: Vec<Indexed> = Vec::new();
    for point in &points {
        let sample = instantiated(
            call,
            &Instance {
                exponents: point.clone(),
                ..Instance::default()
            },
        )?;
        let (result, is_data) = machine.value(
            &sample,
            &Instance::default(),
            &mut LONGEST_SAMPLE_RUN.clone(),
        )?;
        (machine.affords(&result) && (is_data || !wants_data)).then_some(())?;
        results.push(result);
    }
    Samples {
        parameters: &parameters,
        points: &points,
        budget: &mut machine.budget,
    }
    .term(&results)
}
