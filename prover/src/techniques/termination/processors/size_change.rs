//! Size-change termination: along every infinite chain of calls, some argument would shrink for
//! ever.
//!
//! A pair's *size-change graph* has an arc from `i` to `j` if argument `j` of the call is a subterm
//! of argument `i` of the left-hand side. The arc is strict for a proper subterm. The graphs are
//! closed under composition. Each idempotent graph from a case to itself then needs a strict arc
//! from an argument to itself.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{CallId, Cases};
use crate::trs::term::{Term, TermExt};
use crate::work::{Affine, Budget, affine};

/// The most graphs in the closure.
const MOST_GRAPHS: usize = 600;
/// Composing two graphs, by their arcs.
const COMPOSITION_COST: Affine = affine(30, 10);

/// The arcs between arguments, each with whether it is strict.
type Arcs = BTreeMap<(usize, usize), bool>;
/// The calling case, the called case, and the arcs.
type SizeChangeGraph = (usize, usize, Arcs);

fn arcs(lhs: &Term, call: &Term) -> Arcs {
    let mut arcs = Arcs::new();
    for (from, before) in lhs.arguments(0).map(|at| lhs.at(at)).enumerate() {
        for (to, after) in call.arguments(0).map(|at| call.at(at)).enumerate() {
            let place = (0..before.len()).position(|offset| before.at(offset) == after);
            arcs.extend(place.map(|place| ((from, to), place > 0)));
        }
    }
    arcs
}

fn composed(first: &Arcs, second: &Arcs) -> Arcs {
    let mut arcs = Arcs::new();
    for (&(from, middle), &shrank) in first {
        for (&(_, to), &shrinks) in second.range((middle, 0)..(middle + 1, 0)) {
            *arcs.entry((from, to)).or_default() |= shrank || shrinks;
        }
    }
    arcs
}

/// Whether the pairs are size-change terminating. It answers `false` if a limit is reached.
pub fn terminates(cases: &Cases, pairs: &[CallId], budget: &mut Budget) -> bool {
    let mut initial: Vec<SizeChangeGraph> = Vec::new();
    for &id in pairs {
        let lhs = &cases.list[id.0].lhs;
        let call = cases.term(id);
        budget.spend(lhs.len() * call.len());
        if budget.is_exhausted() || initial.len() > MOST_GRAPHS {
            return false;
        }
        let arcs = arcs(lhs, call);
        initial.extend(
            cases
                .targets(id)
                .iter()
                .map(|&target| (id.0, target, arcs.clone())),
        );
    }
    let mut pending: Vec<SizeChangeGraph> = initial.clone();
    let mut seen: FxHashSet<SizeChangeGraph> = FxHashSet::default();
    while let Some(graph) = pending.pop() {
        let (from, to, arcs) = &graph;
        if seen.contains(&graph) {
            continue;
        }
        let shrinks = arcs
            .iter()
            .any(|((before, after), &shrinks)| shrinks && before == after);
        if seen.len() > MOST_GRAPHS
            || budget.is_exhausted()
            || (from == to && !shrinks && composed(arcs, arcs) == *arcs)
        {
            return false;
        }
        for (_, next, more) in initial.iter().filter(|step| step.0 == *to) {
            budget.spend(COMPOSITION_COST.of(arcs.len() + more.len()));
            pending.push((*from, *next, composed(arcs, more)));
        }
        seen.insert(graph);
    }
    true
}
