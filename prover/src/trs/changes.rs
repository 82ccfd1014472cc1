//! Which arguments the rules change.
//!
//! In `f(s(x),y) -> f(x,y)`, the first argument is taken apart and the second is only passed on.
//! Only an argument that changes can be the counter of a random walk, so the searches try those
//! first.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::System;
use super::term::{Term, TermExt, Variable};

/// Only this many symbols of an argument are compared, as calls may nest deeply.
const COMPARED_PREFIX: usize = 32;

/// What calls do to an argument, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// It is only passed on.
    None,
    /// It is built up or taken apart.
    Rebuilt,
    /// It is duplicated, or it passes through a defined symbol.
    Computed,
}

/// The change of each slot, which is an argument position of a symbol. Slots that pass a value to
/// each other share the greatest of their changes.
pub struct Changes {
    first_slot: Vec<usize>,
    of_slot: Vec<Change>,
}

impl Changes {
    fn new(system: &System) -> Changes {
        let mut first_slot: Vec<usize> = vec![0];
        for arity in &system.arities {
            first_slot.push(first_slot[first_slot.len() - 1] + arity);
        }
        let mut of_slot: Vec<Change> = vec![Change::None; first_slot[system.arities.len()]];
        let mut shared: UnionFind<usize> = UnionFind::new(of_slot.len());
        let slots = |call: &'_ Term| call[0].symbol().map_or(0, |head| first_slot[head])..;
        for (index, rule) in system.rules.iter().enumerate() {
            let mut given: FxHashMap<&Term, usize> = FxHashMap::default();
            let mut home: Vec<usize> = vec![0; rule.lhs.fresh_variable()];
            for (offset, slot) in rule.lhs.arguments(0).zip(slots(&rule.lhs)) {
                let argument = rule.lhs.at(offset);
                given.insert(prefix(argument), slot);
                argument.variables().for_each(|x| home[x] = slot);
            }
            for call in system.calls_of(index) {
                for (offset, slot) in call.arguments(0).zip(slots(call)) {
                    let argument = prefix(call.at(offset));
                    if let Some(&source) = given.get(argument) {
                        shared.union(source, slot);
                        continue;
                    }
                    let computes = system.calls(argument).next().is_some()
                        || argument.variables().any(|x| argument.occurrences(x) > 1);
                    let change = if computes {
                        Change::Computed
                    } else {
                        Change::Rebuilt
                    };
                    for changed in argument.variables().map(|x| home[x]).chain([slot]) {
                        of_slot[changed] = of_slot[changed].max(change);
                    }
                }
            }
        }
        let leaders: Vec<usize> = shared.into_labeling();
        for (slot, &leader) in leaders.iter().enumerate() {
            of_slot[leader] = of_slot[leader].max(of_slot[slot]);
        }
        Changes {
            of_slot: leaders.iter().map(|&leader| of_slot[leader]).collect(),
            first_slot,
        }
    }
}

fn prefix(term: &Term) -> &Term {
    &term[..term.len().min(COMPARED_PREFIX)]
}

impl System {
    /// For each offset of a call, the change of the argument that it lies in.
    pub fn changes_in(&self, call: &Term) -> Vec<Change> {
        let changes = self.changes.get_or_init(|| Changes::new(self));
        let first = call[0].symbol().map_or(0, |head| changes.first_slot[head]);
        let mut found: Vec<Change> = vec![Change::None];
        for (offset, slot) in call.arguments(0).zip(first..) {
            found.resize(offset + call[offset].size(), changes.of_slot[slot]);
        }
        found
    }

    /// The call's variables, each with an offset and its change, the most changed first.
    pub fn variables_by_change(&self, call: &Term) -> Vec<(Variable, usize, Change)> {
        let mut found: Vec<(Variable, usize, Change)> = Vec::new();
        for (offset, change) in self.changes_in(call).into_iter().enumerate() {
            found.extend(call[offset].variable().map(|x| (x, offset, change)));
        }
        found.sort_by_key(|&(x, _, change)| (std::cmp::Reverse(change), x));
        let mut seen: Vec<bool> = vec![false; call.fresh_variable()];
        found.retain(|&(x, ..)| !std::mem::replace(&mut seen[x], true));
        found
    }
}
