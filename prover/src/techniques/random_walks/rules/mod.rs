//! The proof rules of `docs/proof-rules.md`. Each has a file here and, if it proposes families, a
//! line in [`RULES`].
//!
//! A rule's file proposes families for a candidate root, and implements
//! [`ProofRule`](super::draft::ProofRule), which tells the graph what a mark is and what it is
//! worth.

mod closing;
mod context_pumping;
mod drift;
mod duplication;
mod exponential;
mod growth;
mod normal_arguments;
mod product;

mod two_counters;

use std::cmp::Reverse;

use itertools::Itertools;

pub use drift::{drift, of_all_left_sides, of_many_roots};
pub use product::{equations, weighed_as_product};

use super::context::{Context, ProofFilter};
use super::family::{Candidate, Family, Root, admits_root};
use crate::trs::term::Term;
use crate::trs::{Change, System};
use crate::work::Omitted;

/// Limit on the left-hand sides of a component that each proof rule is asked about.
const MOST_RULES: usize = 8;

/// A rule's families for a candidate, likeliest first.
type Propose = fn(&Context<'_>, &Candidate<'_>) -> Vec<Family>;

/// The likeliest rule comes first.
const RULES: &[Propose] = &[
    drift::propose,
    normal_arguments::propose,
    context_pumping::propose,
    two_counters::propose,
    duplication::propose,
    growth::propose,
    exponential::propose,
    closing::propose,
];

fn proposals(rules: &[Propose], context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let families = rules.iter().flat_map(|propose| propose(context, candidate));
    families
        .filter_map(|family| family.allowed(context.system))
        .collect()
}

/// The families for the root of a loop.
pub fn of_loop(context: &Context<'_>, root: &Root) -> Vec<Family> {
    let system = context.system;
    let mut sides = system
        .rules_for(root.term[0])
        .iter()
        .map(|&rule| &system.rules[rule].lhs);
    // The paper's theorems are all drift, and `of_each_left_side` asks the other rules about
    // left-hand sides.
    let only_drift =
        context.filter != ProofFilter::Everything || sides.any(|lhs| *lhs == root.term);
    let candidate = Candidate {
        root: &root.term,
        returns: Some(&root.returns),
        has_nested_calls: false,
    };
    proposals(
        if only_drift { &[drift::propose] } else { RULES },
        context,
        &candidate,
    )
}

fn nests_calls(system: &System, term: &Term) -> bool {
    system
        .calls(term)
        .tuple_windows()
        .any(|(outer, next)| next < outer + term[outer].size())
}

/// The families for a component's left-hand sides, one at a time.
pub fn of_each_left_side(context: &Context<'_>, component: usize) -> Vec<Family> {
    let system = context.system;
    let rules = context.components[component]
        .rules
        .iter()
        .map(|&rule| &system.rules[rule]);
    let mut results = rules.clone().flat_map(|rule| rule.sides().skip(1));
    let has_nested_calls = results.any(|result| nests_calls(system, result));
    // A rule that is probabilistic or computes an argument is likelier to give a root.
    let mut sides: Vec<(bool, Reverse<Option<Change>>, &Term)> = rules
        .map(|rule| {
            (
                rule.is_non_probabilistic(),
                Reverse(system.changes_in(&rule.lhs).into_iter().max()),
                &rule.lhs[..],
            )
        })
        .collect();
    if sides.len() > MOST_RULES {
        sides.sort_by_key(|&(is_non_probabilistic, change, _)| (is_non_probabilistic, change));
    }
    let mut families: Vec<Family> = Vec::new();
    for (count, (is_non_probabilistic, _, root)) in (1..).zip(sides) {
        let omitted = if is_non_probabilistic {
            Omitted::Detail
        } else {
            Omitted::Candidate
        };
        if system.limits.allow(count, MOST_RULES, omitted) && admits_root(system, root, omitted) {
            families.extend(proposals(
                RULES,
                context,
                &Candidate {
                    root,
                    returns: None,
                    has_nested_calls,
                },
            ));
        }
    }
    families
}
