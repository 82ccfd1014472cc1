//! Runs the search in passes: for each strategy, and with a time-out ever wider.

use meander_schema::{Claim, Strategy};

use super::context::{Context, Scope};
use super::draft::Proof;
use super::reached::Reached;
use super::readable::readable;
use super::search::{self, IsFutile};
use crate::answer::Stop;
use crate::ceiling::Ceiling;
use crate::config::{
    DEFAULT_EFFORT, DEFAULT_EFFORT_FOR_LOOPS, DESCENT_EFFORT, EFFORT_GROWTH,
    MOST_SYMBOLS_FOR_SORTS, REACHING_PART, WIDEST_BREADTH,
};
use crate::options::Options;
use crate::support::budget::{Budget, Deadline, Work};
use crate::support::caps::{Caps, Cut};
use crate::system::{Component, Sorts, Start, System};

/// How long to search.
#[derive(Clone, Copy)]
pub enum Effort<'a> {
    /// This much work, for the strategy alone.
    Brief(Work),
    /// The default work, or less if the ceiling leaves nothing stronger to find.
    Default(&'a Ceiling<'a>),
    UntilDeadline,
}

/// The strongest proof found, or why there is none. Several threads are those of the current pool.
///
/// An innermost proof is one for full rewriting too, and its search has fewer steps to choose from.
/// So under full rewriting both run. With a time-out they start again and again, each time with
/// more effort and wider caps.
pub fn disprove(
    system: &mut System,
    options: &Options,
    extent: Effort<'_>,
    deadline: &Deadline,
    threads: usize,
) -> Result<Proof, Stop> {
    let (found, stop) = search_and_stop(system, options, extent, deadline, threads);
    found.ok_or(stop)
}

/// The same, but it also tells why the search for a stronger proof ended.
pub fn search_and_stop(
    system: &mut System,
    options: &Options,
    extent: Effort<'_>,
    deadline: &Deadline,
    threads: usize,
) -> (Option<Proof>, Stop) {
    if let Some(stop) = deadline.passed() {
        return (None, stop);
    }
    let components = looping_components(system, deadline);
    if components.is_empty() {
        return match system.extras.is_too_large {
            true => (None, Stop::Bounded),
            false => (None, Stop::NoLoop),
        };
    }
    let mut open: Vec<Strategy> = vec![options.strategy];
    if options.strategy == Strategy::Full
        && !system.extras.exist()
        && !matches!(extent, Effort::Brief(_))
    {
        open.push(Strategy::Innermost);
    }
    let is_open_ended = matches!(extent, Effort::UntilDeadline);
    let mut effort = match extent {
        Effort::Brief(work) => work,
        Effort::Default(_) | Effort::UntilDeadline if system.is_certain() => {
            DEFAULT_EFFORT_FOR_LOOPS
        }
        Effort::Default(_) | Effort::UntilDeadline => DEFAULT_EFFORT,
    };
    let (mut best, mut reason, mut breadth): (Option<Proof>, Stop, usize) = (None, Stop::Effort, 1);
    'starts: while !open.is_empty() {
        for strategy in std::mem::take(&mut open) {
            (system.strategy, system.caps) = (strategy, Caps::new(breadth));
            let known = best.as_ref().map(|proof| proof.claim);
            let is_futile = |proved: Option<Claim>| {
                matches!(extent, Effort::Default(ceiling)
                    if ceiling.lower(options.goal, strategy, proved.max(known)).is_none())
            };
            if strategy != options.strategy && is_futile(None) {
                continue;
            }
            let (proof, stop) = one_start(
                system,
                &components,
                options,
                deadline,
                (effort, is_open_ended, threads),
                known,
                &is_futile,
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
            open.extend((is_open_ended && goes_on).then_some(strategy));
        }
        (effort, breadth) = (
            effort.saturating_mul(EFFORT_GROWTH),
            (2 * breadth).min(WIDEST_BREADTH),
        );
    }
    system.strategy = options.strategy;
    match reason {
        Stop::Untried if is_open_ended => (best, Stop::Bounded),
        other => (best, other),
    }
}

/// With probabilities, a component that descends may still multiply what another one feeds it.
pub fn looping_components(system: &System, deadline: &Deadline) -> Vec<Component> {
    let (mut components, budget) = (
        system.components(),
        &mut Budget::new(DESCENT_EFFORT, deadline),
    );
    let is_reached = system.reachable_symbols(&system.start);
    components.retain(|component| {
        component
            .rules
            .iter()
            .any(|&rule| is_reached[system.rules[rule].head()])
    });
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
        (Stop::Exhausted | Stop::Effort, Cut::Certificate) => Stop::TooLarge,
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
    (effort, is_open_ended, threads): (Work, bool, usize),
    known: Option<Claim>,
    is_futile: IsFutile<'_>,
) -> (Option<Proof>, Stop) {
    let sorts = sorts_of(system);
    let mut reached = reached_from(&system.start, system, sorts.as_ref());
    if let Some(reached) = &mut reached
        && reached.explore(&mut Budget::new(effort / REACHING_PART, deadline))
    {
        system.caps.note(Cut::Detail);
    }
    let context = Context {
        system,
        is_certain: system.is_certain(),
        copies_variables: system.copies_variables(),
        sorts: sorts.as_ref(),
        components,
        reached: reached.as_ref(),
        goal: options.goal,
        scope: options.only.map_or(Scope::Everything, Scope::Only),
        effort,
        is_open_ended,
        wants_one_tree: true,
        deadline,
        threads,
    };
    let (proof, stop) = search::run(&context, is_futile);
    let proof = proof.filter(|proof| Some(proof.claim) > known);
    (proof.map(|proof| readable(proof, &context)), stop)
}

pub fn sorts_of(system: &System) -> Option<Sorts<'_>> {
    let size: usize = system
        .rules
        .iter()
        .flat_map(|rule| rule.sides())
        .map(<[_]>::len)
        .sum();
    system
        .caps
        .allow(size, MOST_SYMBOLS_FOR_SORTS, Cut::Detail)
        .then(|| Sorts::new(system))
}

pub fn reached_from<'a>(
    start: &Start,
    system: &'a System,
    sorts: Option<&Sorts<'_>>,
) -> Option<Reached<'a>> {
    let terms = match start {
        Start::All => return None,
        Start::Basic => system.basic_terms(sorts),
        Start::One(term) => vec![term.clone()],
    };
    Some(Reached::new(system, terms))
}
