//! Lines stages up until no case is left. Callers go before the functions that they call.

use itertools::Itertools;

use super::cases::Cases;
use super::finder::Finder;
use super::stages::{Orders, Stage, descent, interpretation, rank};

/// The stages, or the cases at which they got stuck.
pub type Planned = Result<Vec<Stage>, Vec<usize>>;

/// Which stages may be used, and how.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Under innermost rewriting one component at a time, and under full rewriting all at once.
    Any,
    /// The same, but nothing may rely on chance.
    Descents,
    /// Under full rewriting, one component at a time.
    Layered,
}

const ALL_ORDERS: Orders = Orders {
    subterm: true,
    size_change: true,
    cost: true,
};

fn next_stage(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    members: &[usize],
    style: Style,
) -> Result<Stage, Vec<usize>> {
    let is_innermost = finder.system.is_innermost();
    let ranks = is_innermost && style == Style::Any && !finder.system.is_certain();
    let stuck = match descent::find(
        finder,
        cases,
        live,
        members,
        Orders {
            cost: !ranks,
            ..ALL_ORDERS
        },
    ) {
        Ok(descent) => return Ok(Stage::Descent(descent)),
        Err(stuck) => stuck,
    };
    if ranks && let Some(rank) = rank::find(finder, cases, live, members, false) {
        return Ok(Stage::Rank(rank));
    }
    if ranks && let Ok(descent) = descent::find(finder, cases, live, members, ALL_ORDERS) {
        return Ok(Stage::Descent(descent));
    }
    let may_interpret = style == Style::Any && cases.unfoldings.is_empty();
    let found = may_interpret.then(|| interpretation::find(finder, cases, live, false));
    found
        .flatten()
        .map(Stage::Interpretation)
        .ok_or(if is_innermost {
            members.to_vec()
        } else {
            stuck
        })
}

/// Any rule may fire in an argument, and a call below another one may be copied.
fn next_layer(finder: &mut Finder<'_>, cases: &Cases, members: &[usize]) -> Option<Stage> {
    let (all, own) = (cases.all(), cases.calls_within(members));
    let is_uncopied = own.iter().all(|&id| {
        let (call, mut others) = (
            cases.call(id),
            cases.calls_of(id.0).filter(|&other| other != id),
        );
        !others.any(|other| {
            let outer = cases.call(other);
            outer.outcome == call.outcome
                && (outer.offset..outer.offset + cases.term(other).len()).contains(&call.offset)
        })
    });
    let is_chain = is_uncopied
        && own
            .iter()
            .map(|&id| (id.0, cases.call(id).outcome))
            .all_unique();
    let descend = |finder: &mut Finder<'_>, cost: bool| {
        let orders = Orders {
            subterm: is_chain,
            size_change: false,
            cost,
        };
        descent::find(finder, cases, &all, members, orders)
            .ok()
            .map(Stage::Descent)
    };
    descend(finder, false)
        .or_else(|| {
            is_uncopied.then(|| rank::find(finder, cases, &all, members, false).map(Stage::Rank))?
        })
        .or_else(|| descend(finder, true))
}

pub fn stages(finder: &mut Finder<'_>, cases: &Cases, style: Style) -> Planned {
    let is_split = finder.system.is_innermost() || style == Style::Layered;
    let groups = |members: &[usize]| {
        if is_split {
            cases.components(members)
        } else {
            vec![members.to_vec()]
        }
    };
    let (mut live, mut stages) = (cases.all(), Vec::new());
    let mut open = groups(&live);
    while let Some(mut members) = open.pop().filter(|_| !live.is_empty()) {
        let stage = match style {
            Style::Any | Style::Descents => next_stage(finder, cases, &live, &members, style)?,
            Style::Layered => next_layer(finder, cases, &members).ok_or_else(|| members.clone())?,
        };
        let removed: Vec<usize> = stage.removed().into_iter().sorted().collect();
        for kept in [&mut live, &mut members] {
            kept.retain(|case| removed.binary_search(case).is_err());
        }
        if matches!(stage, Stage::Interpretation(_)) {
            open = groups(&live);
        } else if !members.is_empty() {
            open.extend(groups(&members));
        }
        match (stages.last_mut(), stage) {
            // In a layer, what the subterm criterion asks of one component it would ask of both.
            (Some(Stage::Descent(last)), Stage::Descent(next))
                if style != Style::Layered || (last.steps.is_empty() && next.steps.is_empty()) =>
            {
                last.members.extend(next.members);
                last.steps.extend(next.steps);
            }
            (_, stage) => stages.push(stage),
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
