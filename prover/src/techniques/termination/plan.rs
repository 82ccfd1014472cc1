//! Applies processors until no case is left.
//!
//! The components of the dependency graph are taken callers first. For each, the cheap processors
//! are tried before those that need an interpretation. What a processor leaves is split into
//! components again.

use itertools::Itertools;

use super::cases::Cases;
use super::finder::Finder;
use super::processors::{Orders, Processor, dependency_pairs, rule_removal, supermartingale};

/// The processors of a proof, or the cases to which none applies.
pub type Planned = Result<Vec<Processor>, Vec<usize>>;

/// Which processors may be used, and how.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Under innermost rewriting one component at a time, and under full rewriting all at once.
    Any,
    /// The same, but only by dependency pairs, which show that every run is finite.
    DependencyPairsOnly,
    /// Under full rewriting, one component at a time.
    Layered,
}

const ALL_ORDERS: Orders = Orders {
    subterm: true,
    size_change: true,
    cost: true,
};

fn next_processor(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    members: &[usize],
    style: Style,
) -> Result<Processor, Vec<usize>> {
    let is_innermost = finder.system.is_innermost();
    let tries_supermartingale =
        is_innermost && style == Style::Any && !finder.system.is_non_probabilistic();
    let stuck = match dependency_pairs::find(
        finder,
        cases,
        live,
        members,
        Orders {
            cost: !tries_supermartingale,
            ..ALL_ORDERS
        },
    ) {
        Ok(dependency_pairs) => return Ok(Processor::DependencyPairs(dependency_pairs)),
        Err(stuck) => stuck,
    };
    if tries_supermartingale
        && let Some(supermartingale) = supermartingale::find(finder, cases, live, members, false)
    {
        return Ok(Processor::Supermartingale(supermartingale));
    }
    if tries_supermartingale
        && let Ok(dependency_pairs) =
            dependency_pairs::find(finder, cases, live, members, ALL_ORDERS)
    {
        return Ok(Processor::DependencyPairs(dependency_pairs));
    }
    let may_remove_rules = style == Style::Any && cases.narrowings.is_empty();
    let found = may_remove_rules.then(|| rule_removal::find(finder, cases, live, false));
    found
        .flatten()
        .map(Processor::RuleRemoval)
        .ok_or(if is_innermost {
            members.to_vec()
        } else {
            stuck
        })
}

/// The next processor of a layered proof. Under full rewriting, any rule may fire in an argument,
/// so all are usable. A call below another one may be copied, which rules out supermartingales and
/// the subterm criterion.
fn next_layer(finder: &mut Finder<'_>, cases: &Cases, members: &[usize]) -> Option<Processor> {
    let all = cases.all();
    let own = cases.calls_within(members);
    let is_uncopied = own.iter().all(|&id| {
        let call = cases.call(id);
        let mut others = cases.calls_of(id.0).filter(|&other| other != id);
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
    let by_pairs = |finder: &mut Finder<'_>, cost: bool| {
        let orders = Orders {
            subterm: is_chain,
            size_change: false,
            cost,
        };
        dependency_pairs::find(finder, cases, &all, members, orders)
            .ok()
            .map(Processor::DependencyPairs)
    };
    by_pairs(finder, false)
        .or_else(|| {
            is_uncopied.then(|| {
                supermartingale::find(finder, cases, &all, members, false)
                    .map(Processor::Supermartingale)
            })?
        })
        .or_else(|| by_pairs(finder, true))
}

pub fn processors(finder: &mut Finder<'_>, cases: &Cases, style: Style) -> Planned {
    let is_split = finder.system.is_innermost() || style == Style::Layered;
    let groups = |members: &[usize]| {
        if is_split {
            cases.components(members)
        } else {
            vec![members.to_vec()]
        }
    };
    let mut live = cases.all();
    let mut processors = Vec::new();
    let mut open = groups(&live);
    while let Some(mut members) = open.pop().filter(|_| !live.is_empty()) {
        let processor = match style {
            Style::Any | Style::DependencyPairsOnly => {
                next_processor(finder, cases, &live, &members, style)?
            }
            Style::Layered => next_layer(finder, cases, &members).ok_or_else(|| members.clone())?,
        };
        let removed: Vec<usize> = processor.removed().into_iter().sorted().collect();
        for kept in [&mut live, &mut members] {
            kept.retain(|case| removed.binary_search(case).is_err());
        }
        if matches!(processor, Processor::RuleRemoval(_)) {
            open = groups(&live);
        } else if !members.is_empty() {
            open.extend(groups(&members));
        }
        match (processors.last_mut(), processor) {
            // Adjacent dependency pair processors are merged. A layered proof merges only those
            // without steps, or the subterm criterion's conditions would extend to both components.
            (Some(Processor::DependencyPairs(last)), Processor::DependencyPairs(next))
                if style != Style::Layered || (last.steps.is_empty() && next.steps.is_empty()) =>
            {
                last.members.extend(next.members);
                last.steps.extend(next.steps);
            }
            (_, processor) => processors.push(processor),
        }
    }
    Ok(processors)
}

/// One processor under which every case decreases in expectation. It bounds the expected number of
/// steps.
pub fn bounding_processor(finder: &mut Finder<'_>, cases: &Cases) -> Option<Processor> {
    let all = cases.all();
    let supermartingale = finder
        .system
        .is_innermost()
        .then(|| supermartingale::find(finder, cases, &all, &all, true))
        .flatten();
    supermartingale.map(Processor::Supermartingale).or_else(|| {
        if !cases.narrowings.is_empty() {
            return None;
        }
        rule_removal::find(finder, cases, &all, true).map(Processor::RuleRemoval)
    })
}
