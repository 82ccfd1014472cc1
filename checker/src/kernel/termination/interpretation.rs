//! Interpretation: the size of the whole term does not rise on average, so it cannot fall for ever.

use std::collections::BTreeSet;

use meander_schema::certificate::termination::{Interpretation, Removed};
use meander_schema::{Rational, Term};

use super::Progress;
use super::cases::Cases;
use super::measure::{Measure, Part};
use super::start::{Falls, expected_steps};
use crate::kernel::system::sides;
use crate::refusal::{Reason, Result, ensure, within};

pub fn check(cases: &Cases<'_>, stage: &Interpretation) -> Result<Progress> {
    ensure!(!cases.layered, Reason::NotInLayers("an interpretation"));
    ensure!(!stage.measure.maxima, Reason::NoMaxima("an interpretation"));
    let measure = Measure::new(&stage.measure, cases.innermost, cases.meter)?;
    cases.each(&cases.live, |_, rule| {
        let mut parts = sides(rule).flat_map(Term::subterms);
        parts.try_for_each(|part| measure.require_monotone(part))?;
        measure.require_mean_size(rule, false)
    })?;
    let value = |term: &Term| measure.constant(Part::Size, term);
    remove(cases, &stage.removed, Some(value), |case, outcome| {
        let rule = &cases.all[case].rule;
        match outcome {
            None => measure.require_mean_size(rule, true),
            Some(outcome) => measure.require_size(&rule.lhs, cases.outcome(case, outcome)?, true),
        }
    })
}

/// Removes the listed cases, each of which must fall: in its outcome, or else on average. The
/// `value` of the start term is what these falls are taken from. Without one, they bound nothing.
pub fn remove(
    cases: &Cases<'_>,
    listed: &[Removed],
    value: Option<impl Fn(&Term) -> Result<Rational>>,
    require_fall: impl Fn(usize, Option<usize>) -> Result<Rational>,
) -> Result<Progress> {
    let mut removed: BTreeSet<usize> = BTreeSet::new();
    let mut on_average = Falls::new();
    for &Removed { case, outcome } in listed {
        if cases.counts(case)? {
            let fall = within("case", case, require_fall(case, outcome))?;
            removed.insert(case);
            on_average.extend(outcome.is_none().then_some((case, fall)));
        }
    }
    let bounds_steps = value.is_some() && on_average.len() == cases.live.len();
    let start = cases.start.as_ref().filter(|_| bounds_steps).zip(value);
    let steps = start.map(|(start, value)| expected_steps(cases, &value(start)?, &on_average));
    Ok(Progress {
        removed,
        bounds_steps,
        steps: steps.transpose()?,
    })
}
