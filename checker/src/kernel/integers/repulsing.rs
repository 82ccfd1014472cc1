//! Not AST, by a repulsing supermartingale. A walk that adds each branch's shift `d` stays below
//! the sum of `V`, and `z` to its power is a supermartingale. So a run ends with probability at
//! most `z^⌊V⌋`.

use std::collections::BTreeMap;

use meander_schema::certificate::integers as stated;
use meander_schema::{Rational, number};
use num_traits::{One, Signed};

use super::function::{EVERY_NODE, Function, weighted_sum};
use super::graph::{Graph, Mark};
use super::polynomial::Polynomial;
use crate::findings::integers::{Argument, Log};
use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Fault, Result, ensure};

/// A long power is rounded up to this many decimal places more than its base has digits.
const FURTHER_PLACES: usize = 30;

/// Returns the least probability of an endless run from `first`.
pub fn check(
    v: &stated::Function,
    base: &Rational,
    shifts: &BTreeMap<(usize, usize), i32>,
    first: &Mark,
    graph: &Graph<'_>,
    log: &Log,
) -> Result<Rational> {
    let meter = graph.system.meter;
    let is_proper = base.is_positive() && base.numer() < base.denom();
    ensure!(
        is_proper,
        Fault::Constant("the base z", "between 0 and 1", base)
    );
    (shifts.keys()).try_for_each(|branch| graph.require_branch(branch))?;
    let v = Function::new(v, graph, EVERY_NODE)?;
    graph.each_case(|case| {
        let shift = |branch: usize| shifts.get(&(case.index, branch)).copied().unwrap_or(0);
        let value = v.at_case(case)?;
        case.each_leaf(|index, leaf| {
            let least = meter.offset(&value, shift(index))?;
            (leaf.scope).require(&v.sum(leaf)?, &least, "each branch must have ΣV ≥ V + d")
        })?;
        let mut powers: Vec<Polynomial> = Vec::new();
        for index in 0..case.branches.len() {
            powers.push(meter.scaled(&integer(1), base, shift(index))?.into());
        }
        let sides = [&case.total_weight, &weighted_sum(case, &powers)?];
        log.note(
            Argument::Divergence,
            case,
            None,
            "1 ≥ E z^d",
            sides,
            sides[0],
        );
        (case.scope).require(sides[0], sides[1], "a case must have E z^d ≤ 1")
    })?;
    let height = v.at_mark(first)?.split_constant().0;
    let whole = height.floor().to_integer();
    ensure!(
        whole.is_positive(),
        Fault::Constant("V at the first mark", "at least 1", &height)
    );
    let ending = power_at_most(base, u64::try_from(whole).unwrap_or(u64::MAX), meter)?;
    Ok(number::sum(&integer(1), &-ending))
}

/// An upper bound on `baseⁿ` that is below 1, for `n ≥ 1`.
fn power_at_most(base: &Rational, n: u64, meter: &Meter) -> Result<Rational> {
    let places = base.denom().to_string().len() + FURTHER_PLACES;
    let unit = num_traits::pow(integer(10).to_integer(), places);
    let mut power = Rational::one();
    for bit in (0..=n.ilog2()).rev() {
        power = meter.product(&power, &power)?;
        if n >> bit & 1 == 1 {
            power = meter.product(&power, base)?;
        }
        if *power.denom() > unit {
            let above = (power.numer() * &unit + power.denom() - 1) / power.denom();
            power = Rational::new_raw(above, unit.clone());
        }
    }
    Ok(power)
}
