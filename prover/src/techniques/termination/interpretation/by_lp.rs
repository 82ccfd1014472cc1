//! Finds an interpretation by linear programming.
//!
//! This works if no two unknown coefficients are multiplied, so that each comparison is a set of
//! linear inequalities. A strict one asks for a gap of at least 1. Which cases can be strict is not
//! known in advance, so several programs may be solved.

use itertools::Itertools;
use meander_schema::Rational;
use num_traits::{One, Zero};

use super::constraints::{Constraints, Method, Removal};
use super::evaluate::{Algebra, Evaluator, Meaning, Sides};
use super::exact::{Interpretation, Orientation, assess};
use super::table::Table;
use super::template::ranges;
use super::{Range, Template};
use crate::math::linear::{Form, least_solution};
use crate::trs::System;
use crate::trs::term::Symbol;
use crate::work::Budget;

/// How many outcomes are tried as the strict one, by a linear program each: in a normal search, and
/// in a thorough one.
const MOST_OUTCOMES_TRIED: [usize; 2] = [4, 60];

/// Where the monomials and their unknown coefficients come from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Template(&'a Template),
    Table(&'a Table<'a>),
    /// Keeps the sizes of this interpretation and the monomials of its costs, and solves for the
    /// costs again.
    Costs(&'a Interpretation),
}

struct Unknowns<'a> {
    system: &'a System,
    source: Source<'a>,
    method: Method,
    count: usize,
}

impl Algebra for Unknowns<'_> {
    type Number = Form;

    fn known(&mut self, value: &Rational) -> Option<Form> {
        Some(Form::constant(value.clone()))
    }

    fn add(&mut self, one: &Form, other: &Form) -> Option<Form> {
        Some(one.plus(other))
    }

    fn multiply(&mut self, one: &Form, other: &Form) -> Option<Form> {
        match (one.as_constant(), other.as_constant()) {
            (Some(factor), _) => Some(other.times(factor)),
            (_, factor) => Some(one.times(factor?)),
        }
    }

    fn meaning(&mut self, symbol: Symbol) -> Meaning<Form> {
        let mut unknown = || {
            self.count += 1;
            Form::unknown(self.count - 1)
        };
        let coefficient = |range: &Range| {
            let least = Form::constant(Rational::from_integer(range.least.into()));
            Some(if range.bits > 0 {
                least.plus(&unknown())
            } else {
                least
            })
        };
        match self.source {
            Source::Template(template) => {
                ranges(template, self.system, self.method, symbol).map(coefficient)
            }
            Source::Table(table) => match table.meanings.get(&symbol) {
                Some(meaning) => meaning.map(coefficient),
                None => Meaning::zero(table.dimension),
            },
            Source::Costs(mut interpretation) => {
                let mut meaning = interpretation
                    .meaning(symbol)
                    .map(|value| Some(Form::constant(value.clone())));
                let monomials = meaning
                    .cost
                    .into_iter()
                    .map(|(_, factors)| factors)
                    .chain([Vec::new()]);
                meaning.cost = monomials
                    .unique()
                    .map(|factors| (unknown(), factors))
                    .collect();
                meaning
            }
        }
    }
}

/// Left minus right for each coefficient. None of these may be negative.
fn differences(sides: Sides<Form>) -> Vec<Form> {
    sides
        .into_iter()
        .map(|(left, right)| left.minus(&right))
        .collect()
}

/// Tries to make all comparisons strict in expectation, then at least one, and then a single
/// outcome.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    source: Source<'_>,
    is_thorough: bool,
    budget: &mut Budget,
) -> Option<Orientation> {
    let dimension = match source {
        Source::Template(template) => template.dimension,
        Source::Table(table) => table.dimension,
        Source::Costs(interpretation) => interpretation.dimension,
    };
    let unknowns = Unknowns {
        system,
        source,
        method: constraints.method,
        count: 0,
    };
    let evaluator = &mut Evaluator::new(unknowns, constraints.cases, dimension);
    let mut weak: Vec<Form> = Vec::new();
    let mut decreases: Vec<Form> = Vec::new();
    let one = Form::constant(Rational::one());
    for Removal { strict, .. } in constraints.on_average() {
        let sides = evaluator.sides(&strict, budget)?;
        // The decrease is taken per rewrite step that the case stands for.
        let scale = &constraints.cases.list[strict.case].steps * evaluator.scale(&strict);
        let mut rows = differences(sides);
        decreases.push(rows.swap_remove(0).times(&scale.recip()));
        weak.extend(rows);
    }
    let (usable, _) = constraints.usable(|slot| evaluator.mentions(slot), budget)?;
    for comparison in usable.iter().flat_map(|&case| constraints.of_usable(case)) {
        weak.extend(differences(evaluator.sides(&comparison, budget)?));
    }
    let solve =
        |evaluator: &mut Evaluator<'_, Unknowns<'_>>, rows: Vec<Form>, budget: &mut Budget| {
            let values = least_solution(
                evaluator.algebra.count,
                &[&weak[..], &rows].concat(),
                is_thorough,
                budget,
            )?;
            let value = |form: &Form| Some(form.at(&values)).filter(|value| !value.is_zero());
            let meanings = evaluator
                .symbols
                .clone()
                .into_iter()
                .map(|symbol| (symbol, evaluator.meaning(symbol).map(value)));
            assess(
                &Interpretation {
                    dimension,
                    meanings: meanings.collect(),
                },
                constraints,
                budget,
            )
        };
    let all = solve(
        evaluator,
        decreases
            .iter()
            .map(|decrease| decrease.minus(&one))
            .collect(),
        budget,
    );
    if all.is_some() || constraints.all_strict {
        return all;
    }
    let mut options: Vec<Vec<Form>> = Vec::new();
    options.extend((decreases.len() > 1).then(|| {
        vec![
            decreases
                .iter()
                .fold(Form::default(), |sum, decrease| sum.plus(decrease))
                .minus(&one),
        ]
    }));
    let mut removals = constraints.by_outcome();
    // An outcome with few calls and few symbols is the likeliest to decrease.
    removals.sort_by_cached_key(|Removal { strict, .. }| {
        let case = &constraints.cases.list[strict.case];
        let calls = case
            .calls
            .iter()
            .filter(|call| Some(call.outcome) == strict.outcome)
            .count();
        (
            calls,
            strict.outcome.map(|outcome| {
                case.outcomes[outcome].term.len() as isize - case.lhs.len() as isize
            }),
        )
    });
    for Removal {
        strict, if_usable, ..
    } in removals
        .into_iter()
        .take(MOST_OUTCOMES_TRIED[usize::from(is_thorough)])
    {
        let mut rows = differences(evaluator.sides(&strict, budget)?);
        rows[0] = rows[0].minus(&one);
        if let Some(sizes) = if_usable.filter(|_| usable.binary_search(&strict.case).is_ok()) {
            rows.extend(differences(evaluator.sides(&sizes, budget)?));
        }
        options.push(rows);
    }
    options
        .into_iter()
        .find_map(|rows| solve(evaluator, [decreases.clone(), rows].concat(), budget))
}
