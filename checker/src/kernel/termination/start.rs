//! A proof for one start term needs only the cases that it reaches, and may bound its steps.

use std::collections::BTreeMap;

use meander_schema::certificate::termination::{Case, Stage};
use meander_schema::number::compare;
use meander_schema::{Bound, Rational, Rule, Term};

use super::calls::Calls;
use super::cases::Cases;
use super::measure::{Measure, Part};
use crate::kernel::meter::integer;
use crate::kernel::reach::reachable;
use crate::kernel::system::sides;
use crate::kernel::terms::has_same_symbol;
use crate::refusal::{Reason, Result, ensure};

/// Adds the rule that leads to the start term. Its symbol is new, so nothing else can fire it.
pub fn add(cases: &mut Cases<'_>, rule: &Rule) -> Result {
    let known = cases
        .all
        .iter()
        .flat_map(|case| sides(&case.rule))
        .chain(sides(rule).skip(1));
    let is_new = !known
        .flat_map(Term::subterms)
        .any(|part| has_same_symbol(part, &rule.lhs));
    ensure!(is_new, Reason::OldStartSymbol(&rule.lhs));
    let case = Case {
        rule: rule.clone(),
        normal: Vec::new(),
    };
    cases.add("case", [case].into_iter(), integer(1))
}

/// Only the cases of the start symbol stay live, and those that they call, directly or not.
pub fn keep_reached(cases: &mut Cases<'_>, calls: &Calls, start: &Term) {
    let fired = calls
        .of
        .iter()
        .flatten()
        .flat_map(|(call, fired)| fired.iter().map(|&to| (call.case, to)));
    let reached = reachable(cases.like(start).collect(), fired.collect());
    cases.impossible.extend(cases.live.difference(&reached));
    cases.live.retain(|case| reached.contains(case));
}

/// For a stage in which every live case falls on average: what the start is worth, in steps.
pub fn expected_steps(cases: &Cases<'_>, stage: &Stage, start: &Term) -> Result<Option<Bound>> {
    let (mut after, meter) = (Vec::<(usize, usize, &Term)>::new(), cases.meter);
    let (measure, part) = match stage {
        Stage::Interpretation(stage) => {
            for &case in &cases.live {
                let outcomes = cases.all[case].rule.outcomes.iter().enumerate();
                after.extend(outcomes.map(|(index, outcome)| (case, index, &outcome.term)));
            }
            (Measure::new(&stage.measure, meter)?, Part::Size)
        }
        Stage::Rank(stage) => {
            for call in stage
                .calls
                .iter()
                .filter(|call| cases.live.contains(&call.case))
            {
                after.push((call.case, call.outcome, cases.called(call)?));
            }
            (Measure::new(&stage.measure, meter)?, Part::Cost)
        }
        Stage::Descent(_) => return Ok(None),
    };
    let before = |&case: &usize| Ok((case, measure.constant(part, &cases.all[case].rule.lhs)?));
    let mut falls: BTreeMap<usize, Rational> =
        cases.live.iter().map(before).collect::<Result<_>>()?;
    for (case, outcome, term) in after {
        let loss = -&cases.all[case].rule.outcomes[outcome].probability;
        meter.add(
            falls.entry(case).or_default(),
            &loss,
            &measure.constant(part, term)?,
        )?;
    }
    let rates = falls
        .iter()
        .map(|(&case, fall)| meter.product(&cases.steps[case], &fall.recip()));
    let rate = rates
        .collect::<Result<Vec<Rational>>>()?
        .into_iter()
        .max_by(compare);
    // The step of the start rule is none of the program's.
    let mut bound = integer(-1);
    meter.add(
        &mut bound,
        &rate.unwrap_or_default(),
        &measure.constant(part, start)?,
    )?;
    Ok(Some(Bound::new(&bound)))
}
