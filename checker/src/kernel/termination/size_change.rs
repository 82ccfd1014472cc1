//! Size change: along every infinite chain of the pairs, some argument would shrink for ever.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::Term;
use meander_schema::certificate::termination::Call;

use super::calls::Calls;
use super::cases::Cases;
use crate::kernel::Meter;
use crate::refusal::{Reason, Result, ensure};

/// Holds `(i, j)` if argument `j` after a path is a subterm of argument `i` before it, and says
/// whether it is a proper one.
type Graph = BTreeMap<(usize, usize), bool>;

/// If `after` is a subterm of `before`, whether it is a proper one.
pub fn shrinks(before: &Term, after: &Term, meter: &Meter) -> Result<Option<bool>> {
    meter.spend(before.size())?;
    let found = before.subterms().position(|part| part == after);
    Ok(found.map(|place| place > 0))
}

fn graph(lhs: &Term, call: &Term, meter: &Meter) -> Result<Graph> {
    meter.spend(lhs.args().len())?;
    let mut graph = Graph::new();
    for (from, before) in lhs.args().iter().enumerate() {
        for (to, after) in call.args().iter().enumerate() {
            graph.extend(shrinks(before, after, meter)?.map(|strict| ((from, to), strict)));
        }
    }
    Ok(graph)
}

fn compose(first: &Graph, second: &Graph, meter: &Meter) -> Result<Graph> {
    meter.spend(8 + first.len())?;
    let mut both = Graph::new();
    for (&(from, middle), early) in first {
        for (&(_, to), late) in second.range((middle, 0)..(middle + 1, 0)) {
            meter.spend(2)?;
            *both.entry((from, to)).or_default() |= early | late;
        }
    }
    Ok(both)
}

/// Each path from a case to itself whose graph is its own square shrinks an argument into itself.
pub fn check(cases: &Cases<'_>, calls: &Calls, pairs: &BTreeSet<&Call>) -> Result {
    let meter = cases.meter;
    let callers: BTreeSet<usize> = pairs.iter().map(|call| call.case).collect();
    let mut edges: BTreeMap<usize, BTreeSet<(usize, Graph)>> = BTreeMap::new();
    let mut paths: BTreeSet<(usize, usize, Graph)> = BTreeSet::new();
    for call in pairs {
        let graph = graph(&cases.all[call.case].rule.lhs, cases.called(call)?, meter)?;
        let fired = calls.fired_by(call);
        let leaving = edges.entry(call.case).or_default();
        meter.spend(fired.len().saturating_mul(8 + graph.len()))?;
        for &to in fired.iter().filter(|to| callers.contains(to)) {
            leaving.insert((to, graph.clone()));
            paths.insert((call.case, to, graph.clone()));
        }
    }
    let mut pending: Vec<(usize, usize, Graph)> = paths.iter().cloned().collect();
    while let Some((from, to, path)) = pending.pop() {
        if from == to && compose(&path, &path, meter)? == path {
            let falls = path.iter().any(|((i, j), &strict)| strict && i == j);
            ensure!(falls, Reason::NoThread(from + 1));
        }
        for (next, edge) in edges.get(&to).into_iter().flatten() {
            let longer = (from, *next, compose(&path, edge, meter)?);
            if !paths.contains(&longer) {
                // What is stored costs more, which bounds the memory.
                meter.spend(32)?;
                paths.insert(longer.clone());
                pending.push(longer);
            }
        }
    }
    Ok(())
}
