//! Checks an interpretation in exact arithmetic: whether it meets the constraints, and what it
//! removes.
//!
//! Every solution of a linear program or of the SAT solver passes through here. It often removes
//! more than the solver was asked to.

use meander_schema::Rational;
use meander_schema::number::{compare, product, sum};
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::{Comparison, Constraints, Method, Removal, Target};
use super::evaluate::{Algebra, Evaluator, Meaning};
use super::max_polynomial::MaxPolynomials;
use crate::trs::term::Symbol;
use crate::work::Budget;

/// The budget for lowering the coefficients of an interpretation.
const SIMPLIFYING_EFFORT: u64 = 2_000_000;

/// A symbol that is left out has size 0 and cost 0.
#[derive(Clone)]
pub struct Interpretation {
    pub dimension: usize,
    pub meanings: FxHashMap<Symbol, Meaning<Rational>>,
}

/// An interpretation that meets the constraints, with the cases or pairs that it orients strictly.
#[derive(Clone)]
pub struct Orientation {
    pub interpretation: Interpretation,
    /// If present, they are the interpretation, and `interpretation` is empty.
    pub max_polynomials: Option<MaxPolynomials>,
    /// The symbols that matter, in an order that ignores names.
    pub symbols: Vec<Symbol>,
    pub usable: Vec<usize>,
    /// At most one for each case or pair.
    pub removed: Vec<Target>,
}

impl Algebra for &Interpretation {
    type Number = Rational;

    fn known(&mut self, value: &Rational) -> Option<Rational> {
        Some(value.clone())
    }

    fn add(&mut self, one: &Rational, other: &Rational) -> Option<Rational> {
        Some(sum(one, other))
    }

    fn multiply(&mut self, one: &Rational, other: &Rational) -> Option<Rational> {
        Some(product(one, other))
    }

    fn meaning(&mut self, symbol: Symbol) -> Meaning<Rational> {
        let zero = || Meaning::zero(self.dimension);
        self.meanings.get(&symbol).cloned().unwrap_or_else(zero)
    }
}

impl Orientation {
    /// The constant of the symbol's cost, or of the first component of its size.
    pub fn constant_of(&self, symbol: Symbol, is_cost: bool) -> Rational {
        let meaning = (&self.interpretation).meaning(symbol);
        let polynomial = if is_cost {
            &meaning.cost
        } else {
            &meaning.size[0]
        };
        polynomial
            .iter()
            .filter(|(_, factors)| factors.is_empty())
            .map(|(constant, _)| constant)
            .sum()
    }
}

/// `None` unless the comparison holds; then whether it is strict.
fn holds(
    evaluator: &mut Evaluator<'_, &Interpretation>,
    comparison: &Comparison,
    budget: &mut Budget,
) -> Option<bool> {
    let sides = evaluator.sides(comparison, budget)?;
    sides
        .iter()
        .all(|(left, right)| compare(left, right).is_ge())
        .then(|| compare(&sides[0].0, &sides[0].1).is_gt())
}

/// What the interpretation removes, if it meets the constraints and removes anything. Monotonicity,
/// which rule removal needs, is not checked here: the template ensures it.
pub fn assess(
    interpretation: &Interpretation,
    constraints: &Constraints<'_>,
    budget: &mut Budget,
) -> Option<Orientation> {
    let evaluator =
        &mut Evaluator::new(interpretation, constraints.cases, interpretation.dimension);
    let mut removed: Vec<Target> = Vec::new();
    for Removal { target, strict, .. } in constraints.on_average() {
        let is_strict = holds(evaluator, &strict, budget)?;
        if constraints.all_strict && !is_strict {
            return None;
        }
        removed.extend(is_strict.then_some(target));
    }
    let (usable, _) = constraints.usable(|slot| evaluator.mentions(slot), budget)?;
    for comparison in usable.iter().flat_map(|&case| constraints.of_usable(case)) {
        holds(evaluator, &comparison, budget)?;
    }
    let mut gone: FxHashSet<usize> = removed.iter().map(Target::case).collect();
    for Removal {
        target,
        strict,
        if_usable,
    } in constraints.by_outcome()
    {
        let is_gone = gone.contains(&strict.case);
        let weak = if_usable.filter(|_| usable.binary_search(&strict.case).is_ok());
        if !is_gone
            && holds(evaluator, &strict, budget) == Some(true)
            && weak.is_none_or(|weak| holds(evaluator, &weak, budget).is_some())
        {
            removed.push(target);
            gone.insert(strict.case);
        }
    }
    let symbols = std::mem::take(&mut evaluator.symbols);
    (!removed.is_empty()).then(|| Orientation {
        interpretation: interpretation.clone(),
        max_polynomials: None,
        symbols,
        usable,
        removed,
    })
}

/// A SAT solver's numbers are arbitrary. This lowers each to 0 or 1 where that removes as much.
pub fn simplified(
    mut found: Orientation,
    constraints: &Constraints<'_>,
    budget: &mut Budget,
) -> Orientation {
    budget.overdraw(SIMPLIFYING_EFFORT, |budget| {
        for symbol in found.symbols.clone().into_iter().rev() {
            let Some(meaning) = found.interpretation.meanings.get(&symbol).cloned() else {
                continue;
            };
            let monomials: Vec<_> = meaning
                .size
                .iter()
                .chain([&meaning.cost])
                .flatten()
                .collect();
            let mut values: Vec<Rational> =
                monomials.iter().map(|(value, _)| value.clone()).collect();
            for (place, (value, factors)) in monomials.iter().enumerate().rev() {
                let must_count = constraints.method == Method::RuleRemoval && factors.len() == 1;
                let lower = [Rational::zero(), Rational::one()]
                    .into_iter()
                    .skip(must_count.into());
                for lower in lower.filter(|lower| lower < value) {
                    let mut trial = values.clone();
                    let mut interpretation = found.interpretation.clone();
                    trial[place] = lower;
                    let mut next = trial.iter().cloned();
                    interpretation.meanings.insert(
                        symbol,
                        meaning.map(|_| next.next().filter(|value| !value.is_zero())),
                    );
                    if let Some(other) = assess(&interpretation, constraints, budget)
                        .filter(|other| other.removed.len() >= found.removed.len())
                    {
                        (found, values) = (other, trial);
                        break;
                    }
                }
            }
        }
    });
    found
}
