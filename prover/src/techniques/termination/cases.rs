//! The cases at one point of a proof, with their estimated dependency graph.
//!
//! An edge leads from a call to each case that it may fire. A proof treats one strongly connected
//! component at a time. From a single start term, only the cases that the graph reaches matter.

use std::sync::Arc;

use itertools::{Either, Itertools};
use num_traits::One;
use rustc_hash::FxHashMap;

use super::case::{Call, Case};
use crate::math::scc;
use crate::trs::System;
use crate::trs::term::{Symbol, Term, TermExt, Unifier};
use crate::work::Budget;

/// The index of a case, and of one of its calls.
pub type CallId = (usize, usize);

/// One narrowing step: the case, the index of the narrowed call, and the cases that replace it.
pub struct Narrowing {
    pub case: Arc<Case>,
    pub call: usize,
    pub results: Vec<Arc<Case>>,
}

#[derive(Clone)]
pub struct Cases {
    pub list: Vec<Arc<Case>>,
    /// The largest number of variables in a case.
    pub most_variables: usize,
    /// For each call of each case, the cases that it may fire.
    targets: Vec<Vec<Vec<usize>>>,
    /// The root symbol of the start rule `start(x₁, …, xₙ) -> t`, if there is a start term `t`.
    /// Then `list` has only the cases that this rule reaches.
    pub start: Option<Symbol>,
    /// The cases that the start rule does not reach. Narrowing may make them reachable again.
    pub unreached: Vec<Arc<Case>>,
    /// The narrowing steps that led from the rules to these cases.
    pub narrowings: Vec<Arc<Narrowing>>,
}

impl Cases {
    /// `None` if the budget ends first.
    pub fn of_rules(system: &System, start: Option<Symbol>, budget: &mut Budget) -> Option<Cases> {
        let cases = system.rules.iter().map(|rule| Case {
            number: rule.source,
            origin: rule.source,
            steps: One::one(),
            lhs: rule.lhs.clone(),
            outcomes: rule.outcomes.clone(),
            normal: Vec::new(),
            calls: Vec::new(),
        });
        let list = cases
            .filter_map(|case| case.analysed(system, budget))
            .map(Arc::new)
            .collect();
        Cases::new(system, start, list, Vec::new(), budget)
    }

    pub fn new(
        system: &System,
        start: Option<Symbol>,
        list: Vec<Arc<Case>>,
        narrowings: Vec<Arc<Narrowing>>,
        budget: &mut Budget,
    ) -> Option<Cases> {
        let mut by_head: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (index, case) in list.iter().enumerate() {
            by_head.entry(case.head()).or_default().push(index);
        }
        let mut targets = Vec::new();
        let unifier = &mut Unifier::default();
        for case in &list {
            let fired = |call: &Call| {
                if budget.is_exhausted() {
                    return None;
                }
                let mut alike = by_head
                    .get(&call.capped[0].symbol()?)
                    .cloned()
                    .unwrap_or_default();
                alike.retain(|&other| {
                    case.may_fire(
                        system,
                        &call.capped,
                        (&list[other].lhs, &list[other].normal),
                        unifier,
                        budget,
                    )
                });
                Some(alike)
            };
            targets.push(
                case.calls
                    .iter()
                    .map(fired)
                    .collect::<Option<Vec<Vec<usize>>>>()?,
            );
        }
        let mut is_reached: Vec<bool> = vec![start.is_none(); list.len()];
        let mut pending: Vec<usize> = start
            .and_then(|start| by_head.remove(&start))
            .unwrap_or_default();
        while let Some(case) = pending.pop() {
            if !std::mem::replace(&mut is_reached[case], true) {
                pending.extend(targets[case].iter().flatten());
            }
        }
        if is_reached.contains(&false) {
            let (reached, unreached) = list.into_iter().zip(is_reached).partition_map(
                |(case, is_reached)| match is_reached {
                    true => Either::Left(case),
                    false => Either::Right(case),
                },
            );
            let cases = Cases::new(system, start, reached, narrowings, budget)?;
            return Some(Cases { unreached, ..cases });
        }
        (!budget.is_exhausted()).then_some(Cases {
            most_variables: list
                .iter()
                .map(|case| case.lhs.fresh_variable())
                .max()
                .unwrap_or(0),
            list,
            targets,
            start,
            unreached: Vec::new(),
            narrowings,
        })
    }

    /// The indices of the problem's rules that these cases come from.
    pub fn origins(&self, members: &[usize]) -> Vec<usize> {
        let origins = members.iter().map(|&case| self.list[case].origin);
        origins.sorted().dedup().collect()
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.list.len()).collect()
    }

    pub fn call(&self, (case, call): CallId) -> &Call {
        &self.list[case].calls[call]
    }

    pub fn term(&self, id: CallId) -> &Term {
        self.list[id.0].term_of(self.call(id))
    }

    pub fn targets(&self, (case, call): CallId) -> &[usize] {
        &self.targets[case][call]
    }

    pub fn calls_of(&self, case: usize) -> impl Iterator<Item = CallId> + use<> {
        (0..self.list[case].calls.len()).map(move |call| (case, call))
    }

    /// The calls in `members` that may fire one of `members`, which must be sorted.
    pub fn calls_within(&self, members: &[usize]) -> Vec<CallId> {
        let calls = members.iter().flat_map(|&case| self.calls_of(case));
        calls
            .filter(|&id| {
                self.targets(id)
                    .iter()
                    .any(|target| members.binary_search(target).is_ok())
            })
            .collect()
    }

    /// The strongly connected components among `members`, which must be sorted. Callees come first.
    pub fn components(&self, members: &[usize]) -> Vec<Vec<usize>> {
        let edges = members.iter().enumerate().flat_map(|(from, &case)| {
            let targets = self.calls_of(case).flat_map(|id| self.targets(id));
            targets.filter_map(move |target| Some((from, members.binary_search(target).ok()?)))
        });
        let components = scc::components(members.len(), edges).into_iter();
        components
            .map(|places| places.into_iter().map(|place| members[place]).collect())
            .collect()
    }
}
