//! Size-change termination: along every infinite chain of calls, some value would shrink for ever.
//!
//! Each call says which of its arguments are subterms of which before. These relations are composed
//! until nothing new comes, and each one that can repeat has to make an argument smaller than itself.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::techniques::termination::cases::{CallId, Cases};
use crate::trs::term::{Term, TermExt};
use crate::work::Budget;
use crate::work::{Affine, affine};

/// The relations between arguments that size-change termination composes.
const MOST_SIZE_CHANGES: usize = 600;
/// Composing two relations between arguments, by their entries.
const SIZE_CHANGE_COST: Affine = affine(30, 10);

/// For an argument before and one after, whether it got smaller or only stayed.
type Arcs = BTreeMap<(usize, usize), bool>;
/// From one case to another.
type Change = (usize, usize, Arcs);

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

/// In doubt, they do not.
pub fn terminates(cases: &Cases, pairs: &[CallId], budget: &mut Budget) -> bool {
    let mut steps: Vec<Change> = Vec::new();
    for &id in pairs {
        let (lhs, call) = (&cases.list[id.0].lhs, cases.term(id));
        budget.spend(lhs.len() * call.len());
        if budget.is_exhausted() || steps.len() > MOST_SIZE_CHANGES {
            return false;
        }
        let arcs = arcs(lhs, call);
        steps.extend(
            cases
                .targets(id)
                .iter()
                .map(|&target| (id.0, target, arcs.clone())),
        );
    }
    let (mut pending, mut seen): (Vec<Change>, FxHashSet<Change>) =
        (steps.clone(), FxHashSet::default());
    while let Some(change) = pending.pop() {
        let (from, to, arcs) = &change;
        if seen.contains(&change) {
            continue;
        }
        let shrinks = arcs
            .iter()
            .any(|((before, after), &shrinks)| shrinks && before == after);
        if seen.len() > MOST_SIZE_CHANGES
            || budget.is_exhausted()
            || (from == to && !shrinks && composed(arcs, arcs) == *arcs)
        {
            return false;
        }
        for (_, next, more) in steps.iter().filter(|step| step.0 == *to) {
            budget.spend(SIZE_CHANGE_COST.of(arcs.len() + more.len()));
            pending.push((*from, *next, composed(arcs, more)));
        }
        seen.insert(change);
    }
    true
}
