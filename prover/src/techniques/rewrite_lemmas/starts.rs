//! Guesses terms whose runs get into a loop, where no start term is given.
//!
//! Small basic terms show the loops of single functions. Where any term may be the start, a
//! function can also be slow on a random argument, as in `pow2(geo)`, though neither part is.

use itertools::Itertools;
use meander_schema::StartTerms;
use meander_schema::certificate::rules::indexed::Indexed;
use rustc_hash::FxHashSet;

use crate::engine::Question;
use crate::trs::indexed::tower::with_args;
use crate::trs::{Namer, Sorts};
use crate::work::{Budget, Limits};

/// The limit on basic terms, and again on nested calls.
const MOST_STARTS: usize = 60;

/// For each rule of the problem, whether it is in a recursion that the subterm criterion leaves.
pub fn looping_rules(question: &Question<'_>, budget: &mut Budget) -> Vec<bool> {
    let system = question.system(question.strategy());
    let mut is_looping = vec![false; question.problem.rules().len()];
    for component in system.components().iter() {
        if !system.descends(component, budget) {
            for &rule in &component.rules {
                is_looping[system.rules[rule].source] = true;
            }
        }
    }
    is_looping
}

fn has_variable(term: &Indexed) -> bool {
    term.parts().any(|part| part.symbol().is_none())
}

/// Small basic terms, the ground ones first.
fn basic_terms(question: &Question<'_>) -> Vec<Indexed> {
    let system = question.system(question.strategy());
    let mut namer = Namer::new(&system);
    let terms = system.basic_terms(Sorts::infer(&system, &Limits::new(1)).as_ref());
    let terms = terms.iter().map(|term| Indexed::from(&namer.term(term)));
    terms.unique().sorted_by_cached_key(has_variable).collect()
}

/// The call with `inner` in place of each of its arguments in turn.
fn nested<'a>((call, inner): (&'a Indexed, &'a Indexed)) -> impl Iterator<Item = Indexed> {
    (0..call.args().len()).map(move |index| {
        let mut args = call.args().to_vec();
        args[index] = inner.clone();
        with_args(call, args)
    })
}

/// Constants and calls of looping functions, and then other functions on random arguments.
pub fn guessed(question: &Question<'_>, is_looping: &[bool]) -> Vec<Indexed> {
    if question.start.term().is_some() {
        return Vec::new();
    }
    let mut looping = FxHashSet::default();
    let mut random = FxHashSet::default();
    let rules = question.problem.rules().iter().zip(is_looping);
    for (rule, _) in rules.filter(|(_, is_looping)| **is_looping) {
        let symbol = Some((rule.lhs.name(), rule.lhs.args().len()));
        looping.insert(symbol);
        if rule.outcomes.len() > 1 {
            random.insert(symbol);
        }
    }
    let basic = basic_terms(question);
    let direct = basic
        .iter()
        .filter(|term| looping.contains(&term.symbol()) || term.args().is_empty());
    let mut starts: Vec<Indexed> = direct.take(MOST_STARTS).cloned().collect();
    if *question.start == StartTerms::All {
        let generators = basic.iter().filter(|term| random.contains(&term.symbol()));
        let generators = generators
            .sorted_by_key(|term| term.size())
            .unique_by(|term| term.symbol());
        // A consumer is tried with its first arguments, and with its last, which are large and ground.
        let consumers = basic
            .iter()
            .filter(|term| !looping.contains(&term.symbol()));
        let first = consumers.clone().unique_by(|term| term.symbol());
        let ground = consumers.rev().filter(|term| !has_variable(term));
        let last = ground.unique_by(|term| term.symbol());
        let pairs = first
            .chain(last)
            .cartesian_product(generators.collect_vec());
        starts.extend(pairs.flat_map(nested).unique().take(MOST_STARTS));
    }
    starts
}
