//! The last touches to a disproof: a bound for a start term, or else a start that people care about.

use meander_schema::Claim;

use super::bound::with_bound;
use super::draft::Proof;
use super::passes::{Effort, disprove, looping_components, reached_from, sorts_of};
use crate::config::{EFFORT_GROWTH, FIRST_LOOK, PREFERRING_EFFORT};
use crate::options::Options;
use crate::support::budget::{Budget, Deadline};
use crate::system::{Start, System};

/// Whether a short look shows that the start leads into the proof.
fn leads_into(start: &Start, proof: &Proof, system: &System, deadline: &Deadline) -> bool {
    let is_basic = *start == Start::Basic;
    if is_basic && system.is_basic(&proof.kind().shape.root) {
        return true;
    }
    let sorts = is_basic.then(|| sorts_of(system)).flatten();
    reached_from(start, system, sorts.as_ref()).is_none_or(|mut reached| {
        let efforts =
            std::iter::successors(Some(FIRST_LOOK), |effort| Some(effort * EFFORT_GROWTH));
        efforts
            .take_while(|&effort| effort <= PREFERRING_EFFORT)
            .any(|effort| {
                let budget = &mut Budget::new(effort, deadline);
                reached.explore(budget);
                reached.entry(proof, budget).is_some()
            })
    })
}

/// The proof to give: from a start term with a bound, and for all terms one that a program can run
/// into, if there is one. Also tells whether there is a `main` that was not seen to lead into it.
pub fn finish(
    proof: Proof,
    system: &mut System,
    options: &Options,
    deadline: &Deadline,
    threads: usize,
) -> (Proof, bool) {
    if system.start != Start::All {
        let is_bounded =
            system.start != Start::Basic && proof.claim == Claim::NotAst && options.only.is_none();
        let bounded = is_bounded.then(|| {
            with_bound(
                &proof,
                system,
                &looping_components(system, deadline),
                deadline,
            )
        });
        return (bounded.flatten().unwrap_or(proof), false);
    }
    if options.only.is_some() {
        let misses = |main| !leads_into(&Start::One(main), &proof, system, deadline);
        let misses_main = system.main().is_some_and(misses);
        return (proof, misses_main);
    }
    let (main, options) = (
        system.main().map(Start::One),
        Options {
            goal: proof.claim,
            ..options.clone()
        },
    );
    let has_main = main.is_some();
    for start in main.into_iter().chain([Start::Basic]) {
        let misses_main = has_main && start == Start::Basic;
        if leads_into(&start, &proof, system, deadline) {
            return (proof, misses_main);
        }
        system.start = start;
        let other = disprove(
            system,
            &options,
            Effort::Brief(PREFERRING_EFFORT),
            deadline,
            threads,
        );
        system.start = Start::All;
        if let Some(mut other) = other.ok().filter(|other| other.claim.implies(proof.claim)) {
            other.entry = None;
            return (other, misses_main);
        }
    }
    (proof, has_main)
}
