//! Finds an interpretation with small natural coefficients, by a SAT solver.
//!
//! Which cases are usable depends on which coefficients are 0, so the solver decides both at once.

use batsat::Lit;
use meander_schema::Rational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::Template;
use super::constraints::{Comparison, Constraints, Method, Removal, Slot};
use super::evaluate::{Algebra, Evaluator, Meaning};
use super::exact::{Interpretation, Orientation, assess};
use super::template::ranges;
use crate::math::circuit::{Circuit, GATE_COST, Number};
use crate::trs::System;
use crate::trs::term::Symbol;
use crate::work::Budget;

/// The most gates in a circuit.
const MOST_GATES: usize = 150_000;

struct Bits<'a> {
    system: &'a System,
    template: &'a Template,
    method: Method,
    circuit: Circuit,
    /// The case of the start rule, if its constraints are left out.
    left_out: Option<usize>,
}

impl Algebra for Bits<'_> {
    type Number = Number;

    fn known(&mut self, value: &Rational) -> Option<Number> {
        self.circuit.constant(value.to_integer().to_u64()?)
    }

    fn add(&mut self, one: &Number, other: &Number) -> Option<Number> {
        Some(self.circuit.add(one, other))
    }

    fn multiply(&mut self, one: &Number, other: &Number) -> Option<Number> {
        (self.circuit.gates() <= MOST_GATES).then(|| self.circuit.multiply(one, other))
    }

    fn meaning(&mut self, symbol: Symbol) -> Meaning<Number> {
        ranges(self.template, self.system, self.method, symbol).map(|range| {
            let least = self.circuit.constant(range.least.into())?;
            let more = self.circuit.unknown(range.bits);
            Some(self.circuit.add(&least, &more))
        })
    }
}

/// Whether the comparison holds weakly, and whether strictly.
fn holds(
    evaluator: &mut Evaluator<'_, Bits<'_>>,
    comparison: &Comparison,
    budget: &mut Budget,
) -> Option<[Lit; 2]> {
    let sides = evaluator.sides(comparison, budget)?;
    let circuit = &mut evaluator.algebra.circuit;
    let mut weak = circuit.truth;
    for (left, right) in &sides {
        let here = circuit.exceeds(left, right, false);
        weak = circuit.and(weak, here);
    }
    let decreases = circuit.exceeds(&sides[0].0, &sides[0].1, true);
    Some([weak, circuit.and(weak, decreases)])
}

fn is_mentioned(evaluator: &mut Evaluator<'_, Bits<'_>>, slot: Slot) -> Lit {
    let meaning = evaluator.meaning(slot.symbol);
    let circuit = &mut evaluator.algebra.circuit;
    meaning
        .mentions(slot)
        .fold(!circuit.truth, |any, coefficient| {
            let here = circuit.is_positive(coefficient);
            circuit.or(any, here)
        })
}

/// Requires that no usable case raises the size. Returns, for each case that can be usable, the
/// literal that says whether it is.
fn require_usable(
    evaluator: &mut Evaluator<'_, Bits<'_>>,
    constraints: &Constraints<'_>,
    budget: &mut Budget,
) -> Option<FxHashMap<usize, Lit>> {
    let (cases, paths) = constraints.usable(|slot| evaluator.mentions(slot), budget)?;
    let mut usable: FxHashMap<usize, Lit> = FxHashMap::default();
    for case in cases {
        let circuit = &mut evaluator.algebra.circuit;
        usable.insert(
            case,
            if constraints.all_usable {
                circuit.truth
            } else {
                circuit.fresh()
            },
        );
        if evaluator.algebra.left_out == Some(case) {
            continue;
        }
        for comparison in constraints.of_usable(case) {
            let [weak, _] = holds(evaluator, &comparison, budget)?;
            evaluator
                .algebra
                .circuit
                .require_any(&[!usable[&case], weak]);
        }
    }
    for path in paths {
        let mut unless: Vec<Lit> = path
            .slots
            .iter()
            .map(|&slot| !is_mentioned(evaluator, slot))
            .collect();
        unless.extend(path.source.map(|source| !usable[&source]));
        for target in path.targets {
            evaluator
                .algebra
                .circuit
                .require_any(&[&unless[..], &[usable[&target]]].concat());
        }
    }
    Some(usable)
}

/// Encodes the weak comparisons, and requires that at least one case or pair is removed.
fn require_constraints(
    evaluator: &mut Evaluator<'_, Bits<'_>>,
    constraints: &Constraints<'_>,
    budget: &mut Budget,
) -> Option<()> {
    let mut removals: Vec<Lit> = Vec::new();
    for Removal { strict, .. } in constraints.on_average() {
        if evaluator.algebra.left_out == Some(strict.case) {
            continue;
        }
        let [weak, strict] = holds(evaluator, &strict, budget)?;
        evaluator
            .algebra
            .circuit
            .require_any(&[if constraints.all_strict { strict } else { weak }]);
        removals.push(strict);
    }
    let usable = require_usable(evaluator, constraints, budget)?;
    for Removal {
        strict, if_usable, ..
    } in constraints.by_outcome()
    {
        let [_, mut removes] = holds(evaluator, &strict, budget)?;
        if let Some((sizes, &is_usable)) = if_usable.zip(usable.get(&strict.case)) {
            let [weak, _] = holds(evaluator, &sizes, budget)?;
            let allowed = evaluator.algebra.circuit.or(!is_usable, weak);
            removes = evaluator.algebra.circuit.and(removes, allowed);
        }
        removals.push(removes);
    }
    evaluator.algebra.circuit.require_any(&removals);
    Some(())
}

/// A large start term needs larger coefficients than the template allows. So the start rule is
/// first left out, and its symbol is interpreted just above the start term. A second attempt
/// includes the rule, which gives smaller numbers if it succeeds.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    template: &Template,
    conflicts: u64,
    budget: &mut Budget,
) -> Option<Orientation> {
    let mut without =
        |case: Option<usize>| solve(system, constraints, template, conflicts, case, budget);
    let Some(start) = constraints.start_case() else {
        return without(None);
    };
    let found = without(Some(start))?;
    without(None).or(Some(found))
}

fn solve(
    system: &System,
    constraints: &Constraints<'_>,
    template: &Template,
    conflicts: u64,
    left_out: Option<usize>,
    budget: &mut Budget,
) -> Option<Orientation> {
    let bits = Bits {
        system,
        template,
        method: constraints.method,
        circuit: Circuit::new(),
        left_out,
    };
    let evaluator = &mut Evaluator::new(bits, constraints.cases, template.dimension);
    if require_constraints(evaluator, constraints, budget).is_none() {
        budget.spend(GATE_COST * evaluator.algebra.circuit.gates());
        return None;
    }
    if !evaluator.algebra.circuit.solve(conflicts, budget) {
        return None;
    }
    let meanings = evaluator.symbols.clone().into_iter().map(|symbol| {
        let meaning = evaluator.meaning(symbol);
        let circuit = &evaluator.algebra.circuit;
        let value = |number: &Number| Some(circuit.value(number)).filter(|&value| value > 0);
        (
            symbol,
            meaning.map(|number| Some(Rational::from_integer(value(number)?.into()))),
        )
    });
    let mut interpretation = Interpretation {
        dimension: template.dimension,
        meanings: meanings.collect(),
    };
    if let Some(case) = left_out {
        let evaluator = &mut Evaluator::new(&interpretation, constraints.cases, template.dimension);
        let meaning = evaluator.meaning_above(case, constraints, budget)?;
        interpretation
            .meanings
            .insert(constraints.cases.list[case].head(), meaning);
    }
    assess(&interpretation, constraints, budget)
}
