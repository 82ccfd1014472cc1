//! Narrowing turns guards into patterns.
//!
//! No interpretation sees why `loop(x) -> if(gt(x,0),x)` stops. Taking the step of `gt(x,0)` at once gives
//! the cases `loop(0) -> if(false,0)` and `loop(s(x)) -> if(true,s(x))`, and now one does.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::Rational;

use super::case::{Case, Loaded};
use super::cases::{Cases, Narrowing};
use crate::techniques::termination::tuning::{INSTANCE_COST, LARGEST_CASE_TERM};
use crate::trs::term::{Symbol, Term, TermBuf, TermExt, Unifier, canonicalise};
use crate::trs::{Outcome, Rule, System};
use crate::work::Budget;
use crate::work::{Affine, affine};

/// Narrowing gives a case at most this many outcomes.
const MOST_CASE_OUTCOMES: usize = 40;
/// Narrowing makes at most this many more cases than there are rules.
const MOST_NEW_CASES: usize = 150;
/// The narrowings of one proof.
const MOST_NARROWINGS: usize = 1000;
/// After each round, a case takes at most this many steps of helpers that split nothing.
const MOST_EVALUATIONS: usize = 40;
/// Helpers are narrowed for this many rounds, and then the component's own functions for one.
const HELPER_ROUNDS: usize = 2;
/// Building an outcome of an narrowed case, by its symbols.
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

/// Numbers the variables from the left-hand side on, and the outcomes in the certificate's order.
fn tidied(mut case: Case, system: &System) -> Case {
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

/// The case in which the call fires `rule`. The outer `None` is for one that would be too large.
fn fired(
    case: &Case,
    call: usize,
    rule: &Rule,
    system: &System,
    budget: &mut Budget,
) -> Option<Option<Case>> {
    let (call, unifier) = (&case.calls[call], &mut Unifier::default());
    if !case.term_of(call).overlays(&rule.lhs) {
        return Some(None);
    }
    let own = Loaded::new(unifier, &case.lhs, &case.normal, 0);
    let before: Vec<usize> = case
        .outcomes
        .iter()
        .map(|outcome| unifier.load(&outcome.term, 0))
        .collect();
    let (shift, redex) = (unifier.fresh_variable(), before[call.outcome] + call.offset);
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
    (outcomes.len() <= MOST_CASE_OUTCOMES).then_some(())?;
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
    let (mut rules, mut results): (Vec<&Rule>, Vec<Case>) = Default::default();
    for rule in system
        .rules_for(term[0])
        .iter()
        .map(|&rule| &system.rules[rule])
    {
        if let Some(result) = fired(case, call, rule, system, budget)? {
            budget.spend(INSTANCE_COST.of(rules.len() * term.len()));
            (!budget.is_exhausted() && rules.iter().all(|other| agree(term, [other, rule])))
                .then_some(())?;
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
            .filter_map(|case| tidied(case, system).analysed(system, budget))
            .collect(),
    )
}

/// Which calls a round narrows.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// Those inside the calls of the component.
    Helpers,
    /// Those of this function, which then drops out of the cycle.
    Function(Symbol),
    /// All calls of the component.
    Recursion,
}

struct Round<'a> {
    system: &'a System,
    /// The functions of the component.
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
        call.is_ready
            && match self.aim {
                Aim::Helpers => {
                    !is_own(&call.capped)
                        && above.any(|outer| outer.offset < call.offset && is_own(&outer.capped))
                }
                Aim::Function(symbol) => call.capped[0].symbol() == Some(symbol),
                Aim::Recursion => is_own(&call.capped),
            }
    }

    fn record(
        &mut self,
        case: &Arc<Case>,
        call: usize,
        results: Vec<Case>,
    ) -> Option<Vec<Arc<Case>>> {
        (self.narrowings.len() < MOST_NARROWINGS).then_some(())?;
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

    /// Takes the steps of helpers that need no instantiation, and so split no case.
    fn evaluated(&mut self, mut case: Arc<Case>, budget: &mut Budget) -> Vec<Arc<Case>> {
        let (system, aim) = (self.system, std::mem::replace(&mut self.aim, Aim::Helpers));
        let mut results = vec![case.clone()];
        for _ in 0..MOST_EVALUATIONS {
            // A helper that tosses a coin and calls itself could be evaluated for ever.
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
    fn spread(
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
                .for_each(|result| self.spread(result, outcome, out, budget)),
            None => out.extend(self.evaluated(case, budget)),
        }
    }
}

/// The aims for a round, likeliest first. Recursive helpers never run out, so they take turns.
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
    let mut functions = heads.to_vec();
    functions.retain(|&head| calls_to(head).all(|id| cases.list[id.0].head() != head));
    functions.sort_by_cached_key(|&head| {
        let rules = calls_to(head)
            .next()
            .map_or(0, |&id| system.rules_for(cases.term(id)[0]).len());
        (
            !calls_to(head).all(|&id| cases.call(id).is_ready),
            std::cmp::Reverse(rules),
        )
    });
    let mut aims: Vec<Aim> = functions
        .into_iter()
        .map(Aim::Function)
        .chain([Aim::Recursion])
        .collect();
    let helpers_wait = round % (HELPER_ROUNDS + 1) == HELPER_ROUNDS;
    aims.insert(if helpers_wait { aims.len() - 1 } else { 0 }, Aim::Helpers);
    aims
}

/// The cases after one more round of narrowing in those that are `stuck`, if there is any.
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
                    round.spread(case.clone(), usize::MAX, &mut list, budget)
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
