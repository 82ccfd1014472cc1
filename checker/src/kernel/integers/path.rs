//! The way from a disproof's witness to its first mark: steps on calls without variables.

use meander_schema::certificate::integers::{Disproof, PathStep};
use meander_schema::integers::Start;
use meander_schema::{Name, Rational, number};

use super::graph::{Graph, Mark, item};
use super::polynomial::Polynomial;
use super::scope::Scope;
use super::system::{Instance, Side, System, variables};
use crate::kernel::meter::integer;
use crate::refusal::{Fault, Result, ensure, inside, reject, within};

/// A probability with a denominator of twice as many bits is rounded down to this many.
const BITS: u64 = 1024;

type Call<'a> = (&'a Name, Vec<Polynomial>);

/// Returns the first mark, and a lower bound on the probability of getting there.
pub fn follow<'a>(
    disproof: &'a Disproof,
    start: &Start,
    graph: &Graph<'a>,
) -> Result<(Mark, Rational)> {
    let system = graph.system;
    let empty = Scope::new([], system.meter)?;
    let arguments = inside("witness", system.arguments(&disproof.witness, &empty))?;
    let mut call: Call<'a> = (&disproof.witness.symbol, arguments);
    inside("witness", require_instance(disproof, &call, start, system))?;
    let mut probability = integer(1);
    for (index, step) in disproof.path.iter().enumerate() {
        let share = within("step", index, take(step, &mut call, system))?;
        probability = system.meter.product(&probability, &share)?;
        if probability.denom().bits() > 2 * BITS {
            let above = (probability.numer() << BITS) / probability.denom();
            probability = number::reduced(&above, &(integer(1).to_integer() << BITS));
        }
    }
    let first = graph.mark(&disproof.first, call.0, &call.1, &empty);
    Ok((inside("first mark", first)?, probability))
}

/// The witness is the start, at the given values of exactly its variables.
fn require_instance(
    disproof: &Disproof,
    witness: &Call<'_>,
    start: &Start,
    system: &System<'_>,
) -> Result {
    let Start::One(start) = start else {
        ensure!(disproof.instance.is_empty(), Fault::NoInstance);
        return Ok(());
    };
    ensure!(
        disproof.instance.keys().eq(variables(start)),
        Fault::NoInstance
    );
    let mut scope = Scope::new([], system.meter)?;
    for (name, value) in &disproof.instance {
        scope.declare(name, Some(Rational::from(value.clone()).into()))?;
    }
    let instance: Call<'_> = (&start.symbol, system.arguments(start, &scope)?);
    ensure!(instance == *witness, Fault::NoInstance);
    Ok(())
}

/// Replaces the call by the next one, and returns the probability of its outcome.
fn take<'a>(step: &PathStep, call: &mut Call<'a>, system: &System<'a>) -> Result<Rational> {
    let rule = item(system.rules, step.rule, "rule")?;
    let free = (step.free.iter()).map(|value| Rational::from(value.clone()).into());
    let empty = Scope::new([], system.meter)?;
    let mut instance = Instance::new(
        rule,
        (call.0, &call.1),
        free.collect(),
        empty,
        Side::Disproof,
    )?;
    let total = instance.apply()?.split_constant().0;
    let outcome = item(&rule.outcomes, step.outcome, "outcome")?;
    let draw: Polynomial = match (&outcome.range, &step.draw) {
        (Some(_), Some(draw)) => Rational::from(draw.clone()).into(),
        (None, None) => 0.into(),
        (Some(_), None) => reject!(Fault::NoDraw),
        (None, Some(_)) => reject!(Fault::NoRange),
    };
    let [first, past] = instance.ends(outcome)?;
    let weight = instance.value(&outcome.weight)?;
    let scope = &instance.scope;
    scope.require(
        &weight,
        &1.into(),
        "the outcome's weight must be at least 1",
    )?;
    let what = "the draw must be in the range";
    scope.require(&draw, &first, what)?;
    scope.require(&past, &system.meter.offset(&draw, 1)?, what)?;
    let next = item(&outcome.calls, step.call, "call")?;
    *call = (
        &next.symbol,
        instance.enter(outcome, &draw, &draw)?.0.arguments(next)?,
    );
    let share = system
        .meter
        .product(&weight.split_constant().0, &total.recip())?;
    Ok(number::reduced(share.numer(), share.denom()))
}
