//! Dependency pairs show that no infinite chain of calls exists, whatever the probabilities are.
//!
//! A *dependency pair* is a case with one of its calls. An infinite chain ends up in one strongly
//! connected component of the dependency graph. There, the subterm criterion, size-change
//! termination or a reduction pair removes the pairs that decrease strictly, and the rest is split
//! again.

use itertools::Itertools;

use super::{CallId, Cases, Constraints, Finder, Method, Orientation, Target, size_change};
use crate::math::scc;
use crate::trs::term::{Symbol, Term, TermExt};

/// A proof that the `members` have no infinite chain.
pub struct DependencyPairs {
    pub members: Vec<usize>,
    pub steps: Vec<ProcessorStep>,
}

/// One application of a dependency pair processor to a component.
pub struct ProcessorStep {
    pub order: Order,
    /// The pairs, each with whether it decreases strictly and so is removed.
    pub pairs: Vec<(CallId, bool)>,
}

pub enum Order {
    SizeChange,
    /// The subterm criterion, with the argument that each defined symbol is projected to.
    Subterm(Vec<(Symbol, usize)>),
    /// A reduction pair, given by an interpretation.
    Cost(Orientation),
}

/// The orders that a dependency pair processor may use.
#[derive(Clone, Copy)]
pub struct Orders {
    pub subterm: bool,
    pub size_change: bool,
    pub cost: bool,
}

/// The strongly connected components with a cycle among `pairs`, which must be sorted. Each comes
/// after those that it leads to.
fn sccs(cases: &Cases, pairs: &[CallId]) -> Vec<Vec<CallId>> {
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
    component: &[CallId],
    orders: Orders,
) -> Option<ProcessorStep> {
    let sides: Vec<(&Term, &Term)> = component
        .iter()
        .map(|&id| (&cases.list[id.0].lhs[..], cases.term(id)))
        .collect();
    let with = |order: Order, strict: Vec<bool>| {
        Some(ProcessorStep {
            order,
            pairs: component.iter().copied().zip(strict).collect(),
        })
    };
    if orders.subterm
        && let Some((arguments, strict)) = finder
            .system
            .descending_arguments(&sides, &mut finder.budget)
    {
        return with(Order::Subterm(arguments), strict);
    }
    if orders.size_change && size_change::terminates(cases, component, &mut finder.budget) {
        return with(Order::SizeChange, vec![true; component.len()]);
    }
    if !orders.cost {
        return None;
    }
    let all_usable = !finder.system.is_innermost();
    let found = finder.find(&Constraints {
        cases,
        method: Method::DependencyPairs,
        live,
        members: &[],
        calls: component,
        all_usable,
        all_strict: false,
    })?;
    let strict = component
        .iter()
        .map(|&id| found.removed.contains(&Target::Pair(id)))
        .collect();
    with(Order::Cost(found), strict)
}

/// Removes all dependency pairs of `members`, or fails with the cases of the component that is
/// left.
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
    let mut open = sccs(cases, &pairs);
    let mut steps = Vec::new();
    while let Some(component) = open.pop() {
        let Some(step) = step(finder, cases, live, &component, orders) else {
            return Err(component.iter().map(|id| id.0).dedup().collect());
        };
        let kept: Vec<CallId> = step
            .pairs
            .iter()
            .filter(|(_, is_strict)| !is_strict)
            .map(|(id, _)| *id)
            .collect();
        open.extend(sccs(cases, &kept));
        steps.push(step);
    }
    Ok(DependencyPairs {
        members: members.to_vec(),
        steps,
    })
}
