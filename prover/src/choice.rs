//! Chooses between what the two searches for a disproof have found.

use meander_schema::StartTerms;
use meander_schema::problem::Problem;

use crate::counting::Found;
use crate::disprove::{self, Proof};
use crate::options::Options;
use crate::support::budget::Deadline;
use crate::system::System;

/// The stronger one, finished and exported. Of equals it is the `draft`, which is easier to read.
pub fn strongest(
    (draft, counted): (Option<Proof>, Option<Found>),
    system: &mut System,
    problem: &Problem,
    start: &StartTerms,
    options: &Options,
    deadline: &Deadline,
    threads: usize,
) -> Option<Found> {
    let rival = counted.as_ref().map(|(found, _)| found.claim);
    let Some(draft) = draft.filter(|draft| Some(draft.claim) >= rival) else {
        return counted;
    };
    let (proof, misses_main) = disprove::finish(draft, system, options, deadline, threads);
    Some((
        proof.certificate(system, problem.rules(), start),
        misses_main,
    ))
}
