//! Narrowing turns guards into patterns.
//!
//! No polynomial interpretation shows why `loop(x) -> if(gt(x,0),x)` stops. Narrowing `gt(x,0)`
//! gives the cases `loop(0) -> if(false,0)` and `loop(s(x)) -> if(true,s(x))`, for which one
//! exists.
//!
//! It works in rounds, on the component at which the processors got stuck. A *helper* is a defined
//! symbol outside that component, such as `gt`, that is called in an argument of a call into it.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::Rational;

use super::case::{Case, Loaded};
use super::cases::{Cases, Narrowing};
use super::tuning::{INSTANCE_COST, LARGEST_CASE_TERM};
use crate::trs::term::{Symbol, Term, TermBuf, TermExt, Unifier, canonicalise};
use crate::trs::{Outcome, Rule, System};
use crate::work::{Affine, Budget, affine};

/// Narrowing gives a case at most this many outcomes.
const MOST_CASE_OUTCOMES: usize = 40;
/// Narrowing makes at most this many more cases than there are rules.
const MOST_NEW_CASES: usize = 150;
/// The most narrowing steps in one proof.
const MOST_NARROWINGS: usize = 1000;
/// After each round, a case takes at most this many rewrite steps at helpers.
const MOST_EVALUATIONS: usize = 40;
/// Helpers are narrowed for this many rounds, and then the component's own symbols for one.
const HELPER_ROUNDS: usize = 2;
/// Building an outcome of a narrowed case, by its symbols.
const NARROWED_OUTCOME_COST: Affine = affine(150, 8);

fn instance(unifier: &Unifier, offset: usize, swap: Option<(usize, usize)>) -> Option<TermBuf> {
    let mut out = TermBuf::new();
    unifier
        .push_replacing(offset, swap, &mut out, LARGEST_CASE_TERM)
        .then_some(out)
}

/// Whether both rules have the same outcomes on every instance of `call` that they both match.
fn agree(call: &Term, rules: [&Rule; 2]) -> bool {
    let unifier = &mut Unifier::default();
    let call = unifier.load(call, 0);
    let loaded = rules.map(|rule| {
        let shift = unifier.fresh_variable();
        rule.sides()
            .map(|side| unifier.load(side, shift))
            .collect::<Vec<usize>>()
    });
    if !loaded.iter().all(|sides| unifier.unify(call, sides[0])) {
        return !unifier.gave_up();
    }
    let [one, other] = [0, 1].map(|which| {
        let outcomes = loaded[which][1..].iter().zip(&rules[which].outcomes);
        let outcomes = outcomes
            .map(|(&at, outcome)| Some((instance(unifier, at, None)?, &outcome.probability)));
        Some(
            outcomes
                .collect::<Option<Vec<(TermBuf, &Rational)>>>()?
                .into_iter()
                .counts(),
        )
    });
    one.is_some() && one == other
}

/// Drops the normal terms that say nothing, numbers the variables by first occurrence, and numbers
/// the outcomes in the certificate's order.
fn canonical(mut case: Case, system: &System) -> Case {
    case.normal.retain(|term| !system.is_settled(term));
    let terms = case.outcomes.iter_mut().map(|outcome| &mut outcome.term);
    let mut terms: Vec<&mut TermBuf> = [&mut case.lhs]
        .into_iter()
        .chain(terms)
        .chain(&mut case.normal)
        .collect();
    let mut cells: TermBuf = terms.iter().flat_map(|term| term.iter().copied()).collect();
    canonicalise(&mut cells);
    let mut renamed = cells.into_iter();
    terms
        .iter_mut()
        .for_each(|term| **term = renamed.by_ref().take(term.len()).collect());
    let order = case
        .outcomes
        .iter_mut()
        .sorted_by_key(|outcome| outcome.source);
    order
        .enumerate()
        .for_each(|(place, outcome)| outcome.source = place);
    case
}

/// Narrows the call with `rule`. Returns `Some(None)` if the rule cannot apply, and `None` if the
/// result is too large or unification gives up.
fn fired(
    case: &Case,
    call: usize,
    rule: &Rule,
    system: &System,
    budget: &mut Budget,
) -> Option<Option<Case>> {
    let call = &case.calls[call];
    let unifier = &mut Unifier::default();
    if !case.term_of(call).overlays(&rule.lhs) {
        return Some(None);
    }
    let own = Loaded::new(unifier, &case.lhs, &case.normal, 0);
    let before: Vec<usize> = case
        .outcomes
        .iter()
        .map(|outcome| unifier.load(&outcome.term, 0))
        .collect();
    let shift = unifier.fresh_variable();
    let redex = before[call.outcome] + call.offset;
    let callee = Loaded::new(unifier, &rule.lhs, &[], shift);
    let results: Vec<usize> = rule
        .outcomes
        .iter()
        .map(|outcome| unifier.load(&outcome.term, shift))
        .collect();
    if !unifier.unify(redex, callee.lhs) {
        return (!unifier.gave_up()).then_some(None);
    }
    if !own.is_possible(system, unifier, budget) || !callee.is_possible(system, unifier, budget) {
        return Some(None);
    }
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (index, old) in case.outcomes.iter().enumerate() {
        let source = old.source * results.len();
        if index != call.outcome {
            outcomes.push(Outcome {
                term: instance(unifier, before[index], None)?,
                source,
                ..old.clone()
            });
            continue;
        }
        for (new, &result) in rule.outcomes.iter().zip(&results) {
            outcomes.push(Outcome {
                term: instance(unifier, before[index], Some((redex, result)))?,
                probability: &old.probability * &new.probability,
                chance: old.chance * new.chance,
                source: source + new.source,
            });
        }
    }
    if outcomes.len() > MOST_CASE_OUTCOMES {
        return None;
    }
    budget.spend(
        outcomes
            .iter()
            .map(|outcome| NARROWED_OUTCOME_COST.of(outcome.term.len()))
            .sum(),
    );
    let normal = own
        .normal
        .iter()
        .map(|&at| instance(unifier, at, None))
        .collect::<Option<Vec<TermBuf>>>()?;
    Some(Some(Case {
        lhs: instance(unifier, own.lhs, None)?,
        outcomes,
        normal,
        calls: Vec::new(),
        steps: case.steps.clone(),
        ..*case
    }))
}

/// The cases that replace this one, if its call may be narrowed.
fn narrowed(case: &Case, call: usize, system: &System, budget: &mut Budget) -> Option<Vec<Case>> {
    let term = case.term_of(&case.calls[call]);
    let mut rules: Vec<&Rule> = Vec::new();
    let mut results: Vec<Case> = Vec::new();
    for rule in system
        .rules_for(term[0])
        .iter()
        .map(|&rule| &system.rules[rule])
    {
        if let Some(result) = fired(case, call, rule, system, budget)? {
            budget.spend(INSTANCE_COST.of(rules.len() * term.len()));
            if budget.is_exhausted() || !rules.iter().all(|other| agree(term, [other, rule])) {
                return None;
            }
            rules.push(rule);
            results.push(result);
        }
    }
    if !system.is_redex(term) {
        let mut stays = case.clone();
        stays.normal.push(term.to_vec());
        results.push(stays);
    }
    Some(
        results
            .into_iter()
            .filter_map(|case| canonical(case, system).analysed(system, budget))
            .collect(),
    )
}

/// Which calls a round narrows.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// The calls of helpers.
    Helpers,
    /// The calls of this symbol, which then drops out of the cycle.
    Symbol(Symbol),
    /// All calls into the component.
    Recursion,
}

struct Round<'a> {
    system: &'a System,
    /// The defined symbols of the component.
    heads: Vec<Symbol>,
    aim: Aim,
    narrowings: Vec<Arc<Narrowing>>,
    next_number: usize,
    /// How many more cases there may be.
    room: usize,
}

impl Round<'_> {
    fn is_wanted(&self, case: &Case, index: usize) -> bool {
        let call = &case.calls[index];
        let is_own = |capped: &Term| {
            capped[0]
                .symbol()
                .is_some_and(|head| self.heads.contains(&head))
        };
        let mut above = case.calls[index + 1..]
            .iter()
            .take_while(|outer| outer.outcome == call.outcome);
        call.has_normal_arguments
            && match self.aim {
                Aim::Helpers => {
                    !is_own(&call.capped)
                        && above.any(|outer| outer.offset < call.offset && is_own(&outer.capped))
                }
                Aim::Symbol(symbol) => call.capped[0].symbol() == Some(symbol),
                Aim::Recursion => is_own(&call.capped),
            }
    }

    fn record(
        &mut self,
        case: &Arc<Case>,
        call: usize,
        results: Vec<Case>,
    ) -> Option<Vec<Arc<Case>>> {
        if self.narrowings.len() >= MOST_NARROWINGS {
            return None;
        }
        self.room = (self.room + 1).checked_sub(results.len())?;
        let steps = &case.steps + &case.outcomes[case.calls[call].outcome].probability;
        let numbered = results.into_iter().zip(self.next_number..);
        let results: Vec<Arc<Case>> = numbered
            .map(|(case, number)| {
                Arc::new(Case {
                    number,
                    steps: steps.clone(),
                    ..case
                })
            })
            .collect();
        self.next_number += results.len();
        self.narrowings.push(Arc::new(Narrowing {
            case: case.clone(),
            call,
            results: results.clone(),
        }));
        Some(results)
    }

    /// Narrows the first wanted call that `accepts` allows, and gives the results.
    fn step(
        &mut self,
        case: &Arc<Case>,
        accepts: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Option<Vec<Arc<Case>>> {
        let mut wanted =
            (0..case.calls.len()).filter(|&call| self.is_wanted(case, call) && accepts(call));
        let (call, results) =
            wanted.find_map(|call| Some((call, narrowed(case, call, self.system, budget)?)))?;
        self.record(case, call, results)
    }

    /// Rewrites the calls of helpers that are redexes already, and so need no instantiation.
    fn evaluated(&mut self, mut case: Arc<Case>, budget: &mut Budget) -> Vec<Arc<Case>> {
        let system = self.system;
        let aim = std::mem::replace(&mut self.aim, Aim::Helpers);
        let mut results = vec![case.clone()];
        for _ in 0..MOST_EVALUATIONS {
            // A helper with a recursive probabilistic rule could be rewritten for ever.
            let is_finite = |call: usize| {
                let term = case.term_of(&case.calls[call]);
                let repeats = |rule: &Rule| {
                    !rule.is_non_probabilistic()
                        && rule
                            .sides()
                            .skip(1)
                            .flatten()
                            .any(|cell| cell.same_head(term[0]))
                };
                system.is_redex(term)
                    && !system
                        .rules_for(term[0])
                        .iter()
                        .any(|&rule| repeats(&system.rules[rule]))
            };
            let Some(next) = self.step(&case, is_finite, budget) else {
                break;
            };
            results = next;
            let [only] = &results[..] else { break };
            case = only.clone();
        }
        self.aim = aim;
        results
    }

    /// Narrows one wanted call in each outcome before `end`, from the last to the first.
    fn narrow_outcomes(
        &mut self,
        case: Arc<Case>,
        end: usize,
        out: &mut Vec<Arc<Case>>,
        budget: &mut Budget,
    ) {
        let found = (0..end.min(case.outcomes.len())).rev().find_map(|outcome| {
            let results = self.step(&case, |call| case.calls[call].outcome == outcome, budget)?;
            Some((outcome, results))
        });
        match found {
            Some((outcome, results)) => results
                .into_iter()
                .for_each(|result| self.narrow_outcomes(result, outcome, out, budget)),
            None => out.extend(self.evaluated(case, budget)),
        }
    }
}

/// The aims for a round, the most promising first. A recursive helper can be narrowed for ever, so
/// helpers regularly give way to the component's own symbols.
fn aims(
    cases: &Cases,
    stuck: &[usize],
    heads: &[Symbol],
    system: &System,
    round: usize,
) -> Vec<Aim> {
    let calls = cases.calls_within(stuck);
    let calls_to = |head: Symbol| {
        calls
            .iter()
            .filter(move |&&id| cases.term(id)[0].symbol() == Some(head))
    };
    let mut symbols = heads.to_vec();
    symbols.retain(|&head| calls_to(head).all(|id| cases.list[id.0].head() != head));
    symbols.sort_by_cached_key(|&head| {
        let rules = calls_to(head)
            .next()
            .map_or(0, |&id| system.rules_for(cases.term(id)[0]).len());
        (
            !calls_to(head).all(|&id| cases.call(id).has_normal_arguments),
            std::cmp::Reverse(rules),
        )
    });
    let mut aims: Vec<Aim> = symbols
        .into_iter()
        .map(Aim::Symbol)
        .chain([Aim::Recursion])
        .collect();
    let helpers_wait = round % (HELPER_ROUNDS + 1) == HELPER_ROUNDS;
    aims.insert(if helpers_wait { aims.len() - 1 } else { 0 }, Aim::Helpers);
    aims
}

/// Narrows the `stuck` cases for one more round. `None` if no call can be narrowed.
pub fn narrow(
    system: &System,
    cases: &Cases,
    stuck: &[usize],
    round: usize,
    budget: &mut Budget,
) -> Option<Cases> {
    if !system.is_innermost() || budget.is_exhausted() {
        return None;
    }
    let heads: Vec<Symbol> = stuck
        .iter()
        .map(|&case| cases.list[case].head())
        .unique()
        .collect();
    let added: usize = cases
        .narrowings
        .iter()
        .map(|narrowing| narrowing.results.len())
        .sum();
    for aim in aims(cases, stuck, &heads, system, round) {
        let mut round = Round {
            system,
            heads: heads.clone(),
            aim,
            narrowings: cases.narrowings.clone(),
            next_number: system.rules.len() + added,
            room: (system.rules.len() + MOST_NEW_CASES).saturating_sub(cases.list.len()),
        };
        let mut list: Vec<Arc<Case>> = Vec::new();
        for (index, case) in cases.list.iter().enumerate() {
            match stuck.binary_search(&index) {
                Ok(_) if !budget.is_exhausted() => {
                    round.narrow_outcomes(case.clone(), usize::MAX, &mut list, budget)
                }
                _ => list.push(case.clone()),
            }
        }
        if round.narrowings.len() > cases.narrowings.len() {
            list.extend(cases.unreached.iter().cloned());
            return Cases::new(system, cases.start, list, round.narrowings, budget);
        }
    }
    None
}
