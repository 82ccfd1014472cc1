//! Lines stages up until no case is left. Callers go before the functions that they call.

use super::cases::Cases;
use super::finder::Finder;
use super::stages::{Stage, descent, interpretation, rank};

/// The stages, or the cases at which they got stuck.
pub type Planned = Result<Vec<Stage>, Vec<usize>>;

fn push(stages: &mut Vec<Stage>, live: &mut Vec<usize>, stage: Stage) {
    let mut removed = stage.removed();
    removed.sort_unstable();
    live.retain(|case| removed.binary_search(case).is_err());
    match (stages.last_mut(), stage) {
        (Some(Stage::Descent(last)), Stage::Descent(next)) => {
            last.members.extend(next.members);
            last.steps.extend(next.steps);
        }
        (_, stage) => stages.push(stage),
    }
}

/// Under innermost rewriting, one component at a time. Under full rewriting, all at once.
pub fn stages(finder: &mut Finder<'_>, cases: &Cases, only_descents: bool) -> Planned {
    let is_innermost = finder.system.is_innermost();
    let groups = |members: &[usize]| {
        if is_innermost {
            cases.components(members)
        } else {
            vec![members.to_vec()]
        }
    };
    let (mut live, mut stages) = (cases.all(), Vec::new());
    let mut open = groups(&live);
    while let Some(mut members) = open.pop().filter(|_| !live.is_empty()) {
        let next = |finder: &mut Finder<'_>| {
            let ranks = is_innermost && !only_descents && !finder.system.is_certain();
            let stuck = match descent::find(finder, cases, &live, &members, !ranks) {
                Ok(descent) => return Ok(Stage::Descent(descent)),
                Err(stuck) => stuck,
            };
            if ranks && let Some(rank) = rank::find(finder, cases, &live, &members, false) {
                return Ok(Stage::Rank(rank));
            }
            if ranks && let Ok(descent) = descent::find(finder, cases, &live, &members, true) {
                return Ok(Stage::Descent(descent));
            }
            let may_interpret = !only_descents && cases.unfoldings.is_empty();
            let found = may_interpret
                .then(|| interpretation::find(finder, cases, &live, false))
                .flatten();
            found.map(Stage::Interpretation).ok_or(if is_innermost {
                members.clone()
            } else {
                stuck
            })
        };
        let stage = next(finder)?;
        let removes_anywhere = matches!(stage, Stage::Interpretation(_));
        push(&mut stages, &mut live, stage);
        if removes_anywhere {
            open = groups(&live);
        } else {
            members.retain(|case| live.binary_search(case).is_ok());
            open.extend(
                (!members.is_empty())
                    .then(|| groups(&members))
                    .into_iter()
                    .flatten(),
            );
        }
    }
    Ok(stages)
}

/// One stage in which every case falls on average, which bounds the expected number of steps.
pub fn bounding_stage(finder: &mut Finder<'_>, cases: &Cases) -> Option<Stage> {
    let all = cases.all();
    let rank = finder
        .system
        .is_innermost()
        .then(|| rank::find(finder, cases, &all, &all, true))
        .flatten();
    rank.map(Stage::Rank).or_else(|| {
        cases.unfoldings.is_empty().then_some(())?;
        interpretation::find(finder, cases, &all, true).map(Stage::Interpretation)
    })
}
