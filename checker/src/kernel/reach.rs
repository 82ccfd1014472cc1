//! Reachability in a graph. It answers questions such as "do marks lead from this kind to one that
//! pays?", where a cycle alone must not count as a yes.

use std::collections::{BTreeMap, BTreeSet};

/// The least set that holds `pending` and, with `a`, every `b` of an edge `(a, b)`.
pub fn reachable<T: Ord + Copy>(mut pending: Vec<T>, edges: Vec<(T, T)>) -> BTreeSet<T> {
    let mut successors: BTreeMap<T, Vec<T>> = BTreeMap::new();
    for (from, to) in edges {
        successors.entry(from).or_default().push(to);
    }
    let mut reached: BTreeSet<T> = BTreeSet::new();
    while let Some(next) = pending.pop() {
        reached.insert(next);
        pending.extend(successors.remove(&next).unwrap_or_default());
    }
    reached
}
