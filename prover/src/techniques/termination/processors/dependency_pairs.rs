//! DependencyPairs: no infinite chain of calls, whatever chance decides. These are dependency pairs.
//!
//! A *pair* is a case with one of its calls. Each cycle of pairs has to make something smaller: an
//! argument, some thread through the arguments, or a cost.

use itertools::Itertools;

use super::size_change;
use crate::math::scc;
use crate::techniques::termination::cases::{CallId, Cases};
use crate::techniques::termination::finder::Finder;
use crate::techniques::termination::interpretation::{Constraints, Found, Method, Target};
use crate::trs::term::{Symbol, Term, TermExt};

pub struct DependencyPairs {
    pub members: Vec<usize>,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub order: Order,
    /// Each with whether it is removed.
    pub pairs: Vec<(CallId, bool)>,
}

pub enum Order {
    SizeChange,
    /// The argument of each function.
    Subterm(Vec<(Symbol, usize)>),
    Cost(Found),
}

/// The orders that a dependency pair processor may use.
#[derive(Clone, Copy)]
pub struct Orders {
    pub subterm: bool,
    pub size_change: bool,
    pub cost: bool,
}

/// The cycles among the pairs, which are sorted. Each comes after those that it leads to.
fn cycles(cases: &Cases, pairs: &[CallId]) -> Vec<Vec<CallId>> {
    // The nodes are the pairs, followed by their cases.
    let owners: Vec<usize> = pairs.iter().map(|id| id.0).dedup().collect();
    let node = |case: &usize| Some(pairs.len() + owners.binary_search(case).ok()?);
    let edges = pairs.iter().enumerate().flat_map(|(index, &id)| {
        let fired = cases
            .targets(id)
            .iter()
            .filter_map(node)
            .map(move |case| (index, case));
        fired.chain(node(&id.0).map(|own| (own, index)))
    });
    let components = scc::components(pairs.len() + owners.len(), edges)
        .into_iter()
        .filter(|nodes| nodes.len() > 1);
    components
        .map(|nodes| {
            nodes
                .iter()
                .filter_map(|&node| pairs.get(node).copied())
                .collect()
        })
        .collect()
}

fn step(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    cycle: &[CallId],
    orders: Orders,
) -> Option<Step> {
    let sides: Vec<(&Term, &Term)> = cycle
        .iter()
        .map(|&id| (&cases.list[id.0].lhs[..], cases.term(id)))
        .collect();
    let with = |order: Order, strict: Vec<bool>| {
        Some(Step {
            order,
            pairs: cycle.iter().copied().zip(strict).collect(),
        })
    };
    if orders.subterm
        && let Some((arguments, strict)) = finder
            .system
            .descending_arguments(&sides, &mut finder.budget)
    {
        return with(Order::Subterm(arguments), strict);
    }
    if orders.size_change && size_change::terminates(cases, cycle, &mut finder.budget) {
        return with(Order::SizeChange, vec![true; cycle.len()]);
    }
    orders.cost.then_some(())?;
    let all_usable = !finder.system.is_innermost();
    let found = finder.find(&Constraints {
        cases,
        method: Method::DependencyPairs,
        live,
        members: &[],
        calls: cycle,
        all_usable,
        all_strict: false,
    })?;
    let strict = cycle
        .iter()
        .map(|&id| found.removed.contains(&Target::Pair(id)))
        .collect();
    with(Order::Cost(found), strict)
}

/// Fails with the cases of the cycle at which it is stuck.
pub fn find(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    members: &[usize],
    orders: Orders,
) -> Result<DependencyPairs, Vec<usize>> {
    let mut pairs = cases.calls_within(members);
    pairs.retain(|&id| {
        let lhs = &cases.list[id.0].lhs;
        (1..lhs.len()).all(|offset| lhs.at(offset) != cases.term(id))
    });
    let (mut open, mut steps) = (cycles(cases, &pairs), Vec::new());
    while let Some(cycle) = open.pop() {
        let Some(step) = step(finder, cases, live, &cycle, orders) else {
            return Err(cycle.iter().map(|id| id.0).dedup().collect());
        };
        let kept: Vec<CallId> = step
            .pairs
            .iter()
            .filter(|(_, is_strict)| !is_strict)
            .map(|(id, _)| *id)
            .collect();
        open.extend(cycles(cases, &kept));
        steps.push(step);
    }
    Ok(DependencyPairs {
        members: members.to_vec(),
        steps,
    })
}
