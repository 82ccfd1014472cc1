//! The one search. Goal, strategy and proof rules are its parameters.

mod attempt;
mod candidates;
mod families;
mod further;
mod pumps;
mod schedule;
mod task;

use std::time::Instant;

use meander_schema::Claim;

use crate::answer::Stop;
use crate::budget::{Budget, Work};
use crate::draft::Proof;
use crate::options::{Options, Theorem};
use crate::system::{Component, Sorts, System};
use schedule::Schedule;

/// The work of a search without a time-out.
const DEFAULT_EFFORT: Work = 100_000_000;
/// The same for a system without probabilities, where finding a loop is all that there is to do.
const DEFAULT_EFFORT_FOR_LOOPS: Work = 200_000_000;
/// The work of looking for a simpler proof of what is proved already.
const SIMPLIFYING_EFFORT: Work = 2_000_000;
const MINIMISING_EFFORT: Work = 100_000_000;
const MOST_SYMBOLS_FOR_SORTS: usize = 5000;

/// What all tasks share.
pub struct Context<'a> {
    system: &'a System,
    is_certain: bool,
    copies_variables: bool,
    /// `None` for a large system, where looking for data of a sort would take too long.
    sorts: Option<&'a Sorts<'a>>,
    components: &'a [Component],
    /// The search ends with the first proof of this.
    goal: Claim,
    scope: Scope,
    effort: Work,
    deadline: Option<Instant>,
    threads: usize,
}

/// Which proofs are looked for.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Everything,
    Paper,
    Only(Theorem),
}

/// The strongest proof found, or why there is none. Several threads are those of the current pool.
pub fn search(
    system: &System,
    options: &Options,
    deadline: Option<Instant>,
    threads: usize,
) -> Result<Proof, Stop> {
    let (mut components, is_certain) = (system.components(), system.is_certain());
    // With probabilities, a component that descends may still multiply what another one feeds it.
    if is_certain
        || components
            .iter()
            .all(|component| system.descends(component))
    {
        components.retain(|component| !system.descends(component));
    }
    if components.is_empty() {
        return Err(Stop::NoLoop);
    }
    let size: usize = system
        .rules
        .iter()
        .flat_map(|rule| rule.sides())
        .map(<[_]>::len)
        .sum();
    let sorts = (size <= MOST_SYMBOLS_FOR_SORTS).then(|| Sorts::new(system));
    let context = Context {
        system,
        is_certain,
        copies_variables: system.copies_variables(),
        sorts: sorts.as_ref(),
        components: &components,
        goal: options.goal,
        scope: options.only.map_or(Scope::Everything, Scope::Only),
        effort: match (deadline, is_certain) {
            (Some(_), _) => Work::MAX,
            (None, true) => DEFAULT_EFFORT_FOR_LOOPS,
            (None, false) => DEFAULT_EFFORT,
        },
        deadline,
        threads,
    };
    let proof = minimal_proof(&context)?;
    if options.only.is_some() || proof.is_by_the_paper() {
        return Ok(proof);
    }
    // One of the paper's theorems is easier to read, if it proves as much.
    let again = Context {
        goal: proof.claim,
        scope: Scope::Paper,
        effort: SIMPLIFYING_EFFORT,
        deadline: None,
        ..context
    };
    Ok(minimal_proof(&again)
        .ok()
        .filter(|simpler| simpler.claim >= proof.claim)
        .unwrap_or(proof))
}

fn minimal_proof(context: &Context<'_>) -> Result<Proof, Stop> {
    let mut proof = Schedule::new(context).run()?;
    proof.minimise(context.system, &mut Budget::new(MINIMISING_EFFORT, None));
    if !matches!(context.scope, Scope::Only(_)) {
        proof.drop_unused_nesting();
    }
    Ok(proof)
}
