//! Interpretation: the size of the whole term does not rise on average, so it cannot fall for ever.

use std::collections::BTreeSet;

use meander_schema::Term;
use meander_schema::certificate::termination::{Interpretation, Removed};

use super::Progress;
use super::cases::Cases;
use super::measure::Measure;
use crate::kernel::system::sides;
use crate::refusal::{Reason, Result, ensure, within};

pub fn check(cases: &Cases<'_>, stage: &Interpretation) -> Result<Progress> {
    ensure!(!cases.layered, Reason::NotInLayers("an interpretation"));
    let measure = Measure::new(&stage.measure, cases.meter)?;
    cases.each(&cases.live, |_, rule| {
        let mut parts = sides(rule).flat_map(Term::subterms);
        parts.try_for_each(|part| measure.require_monotone(part))?;
        measure.require_mean_size(rule, false)
    })?;
    remove(cases, &stage.removed, |case, outcome| {
        let rule = &cases.all[case].rule;
        match outcome {
            None => measure.require_mean_size(rule, true),
            Some(outcome) => measure.require_size(&rule.lhs, cases.outcome(case, outcome)?, true),
        }
    })
}

/// Removes the listed cases, each of which must fall: in its outcome, or else on average.
pub fn remove(
    cases: &Cases<'_>,
    listed: &[Removed],
    require_fall: impl Fn(usize, Option<usize>) -> Result,
) -> Result<Progress> {
    let mut removed: BTreeSet<usize> = BTreeSet::new();
    let mut on_average: BTreeSet<usize> = BTreeSet::new();
    for &Removed { case, outcome } in listed {
        if cases.counts(case)? {
            within("case", case, require_fall(case, outcome))?;
            removed.insert(case);
            on_average.extend(outcome.is_none().then_some(case));
        }
    }
    Ok(Progress {
        removed,
        bounds_steps: on_average.len() == cases.live.len(),
    })
}
