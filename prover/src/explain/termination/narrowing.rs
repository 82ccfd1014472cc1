//! Narrowing, which a certificate calls `<unfolding>`, is shown by its result: the cases that
//! replace the rules in the end.

use itertools::Itertools;
use meander_check::findings::Status;

use super::cases::{Cases, given_count, spelt};
use crate::explain::story::{Block, heading, listing, prose};
use crate::explain::words;

pub fn section(cases: &Cases<'_>) -> Vec<Block> {
    let proof = cases.proof;
    if proof.unfoldings.is_empty() {
        return Vec::new();
    }
    let calls = proof.unfoldings.iter().map(|narrowing| &narrowing.call);
    let origins = calls.clone().map(|call| cases.origins[call.case]);
    let rules: Vec<usize> = origins.sorted().dedup().collect();
    let called = calls.filter_map(|call| Some(spelt(cases.called(call)?.name())));
    let results: Vec<String> = cases
        .with_status(|status| status != Status::Narrowed)
        .into_iter()
        .filter(|&case| case >= given_count(proof))
        .map(|case| cases.line(case))
        .collect();
    let mut blocks: Vec<Block> = vec![
        heading("Narrowing"),
        prose(format!(
            "An innermost call has to be evaluated before anything around it, so its step may as well be taken at once: that changes no probability, and the number of steps by a constant factor at most. Doing so for calls of {}, in every way that they can go, replaces {} by {}",
            words::listed(called.unique()),
            cases.named(&rules),
            if results.is_empty() {
                "nothing."
            } else {
                "this:"
            },
        )),
    ];
    if !results.is_empty() {
        blocks.push(listing(words::counted(results.len(), "rule"), results));
    }
    blocks
}
