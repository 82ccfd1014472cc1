//! A ranking supermartingale: `V ≥ 0` at each mark, and `V` falls by the price of a step on average.
//!
//! The sum of `V` over a state is never negative, so `V` bounds the expected total price.

use super::function::{Function, weighted_sum};
use super::graph::Case;
use super::polynomial::Polynomial;
use crate::findings::integers::{Argument, Log};
use crate::refusal::Result;

pub fn require_fall(
    v: &Function<'_>,
    case: &Case<'_>,
    price: &Polynomial,
    argument: Argument,
    log: &Log,
) -> Result {
    let meter = case.scope.meter;
    (case.scope).require(price, &0.into(), "the cost must be at least 0")?;
    case.each_leaf(|_, leaf| v.require_marks_at_least(0, leaf, "V"))?;
    let after = weighted_sum(case, &v.upper_estimates(case)?)?;
    let before = meter.multiply(&case.total_weight, &v.at_case(case)?)?;
    let needed = meter.combine(&after, 1, &meter.multiply(&case.total_weight, price)?)?;
    let what = match argument {
        Argument::Cost => "V ≥ cost + E ΣV",
        _ => "V ≥ 1 + E ΣV",
    };
    log.note(
        argument,
        case,
        None,
        what,
        [&before, &needed],
        &case.total_weight,
    );
    (case.scope).require(&before, &needed, format_args!("a case must have {what}"))
}
