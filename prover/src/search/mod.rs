//! The one search. Goal, strategy and proof rules are its parameters.

mod attempt;
mod candidates;
mod families;
mod further;
mod pumps;
mod schedule;
mod task;

use meander_schema::{Claim, Strategy};

use crate::answer::Stop;
use crate::budget::{Budget, Deadline, Work};
use crate::caps::{Caps, Cut};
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
const DESCENT_EFFORT: Work = 30_000_000;
/// With a time-out, each new start has this many times the effort, and twice the caps.
const EFFORT_GROWTH: Work = 4;
const WIDEST_BREADTH: usize = 128;
/// A proof with at most this many nodes is small enough.
const READABLE_NODES: usize = 32;
/// One of the paper's theorems is preferred, unless its proof is this many times as large.
const WORTH_OF_A_THEOREM: usize = 3;
const MOST_SYMBOLS_FOR_SORTS: usize = 5000;

/// What all tasks share.
#[derive(Clone, Copy)]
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
    /// Whether one tree with one root is looked for where several kinds would do.
    wants_one_tree: bool,
    deadline: &'a Deadline,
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
///
/// An innermost proof is one for full rewriting too, and its search has fewer steps to choose from.
/// So under full rewriting both run. With a time-out they start again and again, each time with
/// more effort and wider caps.
pub fn search(
    system: &mut System,
    options: &Options,
    deadline: &Deadline,
    threads: usize,
) -> Result<Proof, Stop> {
    let components = looping_components(system, deadline);
    if components.is_empty() {
        return Err(if system.extras.is_too_large {
            Stop::Bounded
        } else {
            Stop::NoLoop
        });
    }
    let mut open: Vec<Strategy> = vec![options.strategy];
    if options.strategy == Strategy::Full && !system.extras.exist() {
        open.push(Strategy::Innermost);
    }
    let mut effort = match system.is_certain() {
        true => DEFAULT_EFFORT_FOR_LOOPS,
        false => DEFAULT_EFFORT,
    };
    let (mut best, mut reason, mut breadth): (Option<Proof>, Stop, usize) = (None, Stop::Effort, 1);
    'starts: while !open.is_empty() {
        for strategy in std::mem::take(&mut open) {
            (system.strategy, system.caps) = (strategy, Caps::new(breadth));
            let known = best.as_ref().map(|proof| proof.claim);
            let (proof, stop) = one_start(
                system,
                &components,
                options,
                deadline,
                (effort, threads),
                known,
            );
            best = proof.or(best);
            let outside = deadline.passed();
            if outside.is_some() || strategy == options.strategy {
                reason = outside.unwrap_or(true_reason(stop, system));
            }
            if outside.is_some()
                || best
                    .as_ref()
                    .is_some_and(|proof| proof.claim >= options.goal)
            {
                break 'starts;
            }
            let may_widen = system.caps.worst() > Cut::Nothing && breadth < WIDEST_BREADTH;
            let goes_on = stop == Stop::Effort || (stop == Stop::Exhausted && may_widen);
            open.extend((deadline.time.is_some() && goes_on).then_some(strategy));
        }
        (effort, breadth) = (
            effort.saturating_mul(EFFORT_GROWTH),
            (2 * breadth).min(WIDEST_BREADTH),
        );
    }
    system.strategy = options.strategy;
    best.ok_or(match reason {
        Stop::Untried if deadline.time.is_some() => Stop::Bounded,
        other => other,
    })
}

/// With probabilities, a component that descends may still multiply what another one feeds it.
fn looping_components(system: &System, deadline: &Deadline) -> Vec<Component> {
    let (mut components, budget) = (
        system.components(),
        &mut Budget::new(DESCENT_EFFORT, deadline),
    );
    if system.is_certain() {
        components.retain(|component| !system.descends(component, budget));
    } else if components
        .iter()
        .all(|component| system.descends(component, budget))
    {
        components.clear();
    }
    components
}

/// Owns up to what the caps have cut off.
fn true_reason(stop: Stop, system: &System) -> Stop {
    match (stop, system.caps.worst()) {
        (Stop::Exhausted | Stop::Effort, Cut::Candidate) => Stop::Untried,
        (Stop::Exhausted, cut) if cut == Cut::Detail || system.extras.is_too_large => Stop::Bounded,
        _ => stop,
    }
}

/// A readable proof that is stronger than what is `known`, if one is found, and why the search ended.
fn one_start(
    system: &System,
    components: &[Component],
    options: &Options,
    deadline: &Deadline,
    (effort, threads): (Work, usize),
    known: Option<Claim>,
) -> (Option<Proof>, Stop) {
    let sides = system.rules.iter().flat_map(|rule| rule.sides());
    let size: usize = sides.map(<[_]>::len).sum();
    let is_small = system.caps.allow(size, MOST_SYMBOLS_FOR_SORTS, Cut::Detail);
    let sorts = is_small.then(|| Sorts::new(system));
    let context = Context {
        system,
        is_certain: system.is_certain(),
        copies_variables: system.copies_variables(),
        sorts: sorts.as_ref(),
        components,
        goal: options.goal,
        scope: options.only.map_or(Scope::Everything, Scope::Only),
        effort,
        wants_one_tree: true,
        deadline,
        threads,
    };
    let (proof, stop) = Schedule::new(&context).run();
    let proof = proof.filter(|proof| Some(proof.claim) > known);
    (
        proof.map(|proof| readable(minimal(proof, &context), &context)),
        stop,
    )
}

/// A proof of as much that is easier to read: a much smaller one, or one of the paper's theorems.
fn readable(mut proof: Proof, context: &Context<'_>) -> Proof {
    if context.scope != Scope::Everything {
        return proof;
    }
    let goal = proof.claim;
    let another = |scope: Scope, wants_one_tree: bool| {
        let again = Context {
            goal,
            scope,
            wants_one_tree,
            effort: SIMPLIFYING_EFFORT,
            ..*context
        };
        let found = Schedule::new(&again)
            .run()
            .0
            .filter(|other| other.claim >= goal);
        found.map(|other| minimal(other, &again))
    };
    if proof.largest_tree() > READABLE_NODES
        && let Some(other) = another(Scope::Everything, false)
        && 2 * other.nodes() <= proof.nodes()
    {
        return other;
    }
    if !proof.is_by_the_paper()
        && let Some(other) = another(Scope::Paper, true)
        && other.nodes() <= READABLE_NODES.max(WORTH_OF_A_THEOREM * proof.nodes())
    {
        proof = other;
    }
    proof
}

fn minimal(mut proof: Proof, context: &Context<'_>) -> Proof {
    proof.minimise(
        context.system,
        &mut Budget::new(MINIMISING_EFFORT, context.deadline),
    );
    if !matches!(context.scope, Scope::Only(_)) {
        proof.drop_unused_nesting();
    }
    proof
}
