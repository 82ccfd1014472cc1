//! `<rank>`: the total cost of the pending calls into a group of cases is a ranking
//! supermartingale.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::Term;
use meander_schema::certificate::termination::{Call, Rank};

use super::Progress;
use super::calls::Calls;
use super::cases::Cases;
use super::interpretation::remove;
use super::layers::require_uncopied;
use super::measure::{Measure, Part, Weighted};
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(cases: &Cases<'_>, calls: &Calls, stage: &Rank, nests: bool) -> Result<Progress> {
    ensure!(cases.innermost || cases.layered, Reason::OnlyInnermost);
    let group = cases.named(&stage.cases)?;
    let measure = Measure::new(&stage.measure, cases.innermost, cases.meter)?;
    let mut listed: BTreeSet<&Call> = BTreeSet::new();
    let mut by_outcome: BTreeMap<(usize, usize), Vec<&Term>> = BTreeMap::new();
    for call in &stage.calls {
        if cases.counts(call.case)? {
            ensure!(listed.insert(call), Reason::ListedTwice("call"));
            let terms = by_outcome.entry((call.case, call.outcome)).or_default();
            terms.push(cases.called(call)?);
        }
    }
    let inner = calls.require_closed(cases, &group)?;
    require_uncopied(cases, calls, &inner, false)?;
    if let Some(call) = inner.difference(&listed).next() {
        reject!(Reason::MissingCall(cases.called(call)?, call));
    }
    let usable = calls.require_usable(cases, &measure, listed.into_iter(), &stage.usable)?;
    cases.each(&usable, |_, rule| match measure.has_maxima {
        // A mean does not pass through a maximum.
        true => measure.require_each_size(rule),
        false => measure.require_mean_size(rule, false).map(drop),
    })?;

    let calls_in = |case, outcome| by_outcome.get(&(case, outcome)).map_or(&[][..], |all| all);
    let require_mean_cost = |case: usize, strict: bool| {
        let rule = &cases.all[case].rule;
        cases.meter.spend(rule.outcomes.len())?;
        let mut weighted = Weighted::new();
        for (index, outcome) in rule.outcomes.iter().enumerate() {
            let terms = calls_in(case, index).iter();
            weighted.extend(terms.map(|&call| (&outcome.probability, call)));
        }
        measure.require(Part::Cost, &rule.lhs, weighted, strict)
    };
    cases.each(&group, |case, _| require_mean_cost(case, false))?;
    let value = (!measure.has_maxima).then_some(|term: &Term| measure.constant(Part::Cost, term));
    let mut progress = remove(cases, &stage.removed, value, |case, outcome| {
        ensure!(group.contains(&case), Reason::OutsideStage);
        let Some(outcome) = outcome else {
            return require_mean_cost(case, true);
        };
        let lhs = &cases.all[case].rule.lhs;
        let result = cases.outcome(case, outcome)?;
        if usable.contains(&case) {
            measure.require_size(lhs, result, false)?;
        }
        measure.require_cost(lhs, calls_in(case, outcome), true)
    })?;
    // If start terms nest calls, any case may fire inside any call.
    progress.bounds_steps &= cases.innermost && (!nests || usable.len() == cases.live.len());
    Ok(progress)
}
