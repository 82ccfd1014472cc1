//! A proof for one start term needs only the cases that it reaches, and may bound its steps.

use std::collections::BTreeMap;

use meander_schema::certificate::termination::Case;
use meander_schema::number::compare;
use meander_schema::{Bound, Rational, Rule, Term};

use super::calls::Calls;
use super::cases::Cases;
use crate::findings::StepBound;
use crate::kernel::meter::integer;
use crate::kernel::reach::reachable;
use crate::kernel::system::sides;
use crate::kernel::terms::has_same_symbol;
use crate::refusal::{Reason, Result, ensure};

/// By how much each case lowers a value on average, at least.
pub type Falls = BTreeMap<usize, Rational>;

/// Adds the rule that leads to the start term. Its symbol is new, so nothing else can fire it.
pub fn add(cases: &mut Cases<'_>, rule: &Rule) -> Result {
    let old = cases.all.iter().flat_map(|case| sides(&case.rule));
    let parts = old.chain(sides(rule).skip(1)).flat_map(Term::subterms);
    let uses = parts.filter(|part| has_same_symbol(part, &rule.lhs));
    ensure!(uses.count() == 0, Reason::OldStartSymbol(&rule.lhs));
    cases.start = Some(rule.lhs.clone());
    cases.add("case", vec![Case::from(rule)], integer(1))
}

/// Only the cases of the start symbol stay live, and those that they call, directly or not.
pub fn keep_reached(cases: &mut Cases<'_>, calls: &Calls) {
    let Some(start) = &cases.start else { return };
    let mut fires: Vec<(usize, usize)> = Vec::new();
    for (call, fired) in calls.of.iter().flatten() {
        fires.extend(fired.iter().map(|&callee| (call.case, callee)));
    }
    let reached = reachable(cases.like(start).collect(), fires);
    cases.impossible.extend(cases.live.difference(&reached));
    cases.live.retain(|case| reached.contains(case));
}

/// Bounds the expected steps of a run that starts at `value`, if each live case lowers the value by
/// its positive fall on average.
pub fn expected_steps(cases: &Cases<'_>, value: &Rational, falls: &Falls) -> Result<StepBound> {
    let mut rate = integer(0);
    for (&case, fall) in falls {
        let own = cases.meter.product(&cases.steps[case], &fall.recip())?;
        rate = std::cmp::max_by(rate, own, compare);
    }
    // The step of the start rule is none of the program's.
    let mut bound = integer(-1);
    cases.meter.add(&mut bound, &rate, value)?;
    Ok(StepBound {
        bound: Bound::new(&bound),
        value: value.clone(),
        rate,
    })
}
