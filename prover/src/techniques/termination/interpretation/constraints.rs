//! The inequalities that a processor needs of an interpretation, independent of any solver.
//!
//! All of the processor's comparisons must hold weakly, and it removes the cases or pairs whose
//! comparison is strict. A step inside a call may change the call's cost, so the *usable* cases
//! (the usable rules) must not raise the size. Those are the cases that may fire in an argument
//! that the interpretation mentions.

use itertools::Itertools;

use super::{CallId, Cases};
use crate::trs::term::{Symbol, TermExt};
use crate::work::Budget;

/// The most slots and targets on all paths from a processor's calls to its usable cases.
const MOST_SLOTS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// The size of the whole term decreases in expectation.
    RuleRemoval,
    /// The total cost of the calls decreases in expectation.
    Supermartingale,
    /// The cost decreases along each dependency pair.
    DependencyPairs,
}

pub struct Constraints<'a> {
    pub cases: &'a Cases,
    pub method: Method,
    /// The cases that are left, sorted.
    pub live: &'a [usize],
    /// The cases that the processor is about, sorted.
    pub members: &'a [usize],
    /// The calls whose cost counts, sorted.
    pub calls: &'a [CallId],
    /// Whether every live case is usable, whatever the interpretation mentions.
    pub all_usable: bool,
    /// Whether every member has to decrease in expectation.
    pub all_strict: bool,
}

/// The left-hand side of a case against one of its outcomes or, for `None`, against their
/// expectation.
#[derive(Clone)]
pub struct Comparison {
    pub case: usize,
    pub outcome: Option<usize>,
    /// The calls whose costs are added up. `None` compares sizes.
    pub calls: Option<Vec<CallId>>,
}

/// What a processor may remove.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// A case, by one of its outcomes or in expectation.
    Case(usize, Option<usize>),
    Pair(CallId),
}

impl Target {
    pub fn case(&self) -> usize {
        match *self {
            Target::Case(case, _) | Target::Pair((case, _)) => case,
        }
    }
}

/// What it takes to remove the target: a strict comparison and, if the case is usable, perhaps a
/// weak one.
pub struct Removal {
    pub target: Target,
    pub strict: Comparison,
    pub if_usable: Option<Comparison>,
}

/// An argument of a symbol, in its cost or in its size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot {
    pub symbol: Symbol,
    pub argument: usize,
    pub in_cost: bool,
}

/// The path to a nested call. The `targets` are usable if all `slots` are mentioned and `source` is
/// usable. Without a `source`, the path starts at one of the processor's calls.
pub struct UsablePath {
    pub source: Option<usize>,
    pub slots: Vec<Slot>,
    pub targets: Vec<usize>,
}

impl Constraints<'_> {
    /// The case of the start rule, if exactly one such case is constrained.
    pub fn start_case(&self) -> Option<usize> {
        let asked = if self.all_usable {
            self.live
        } else {
            self.members
        };
        let is_start = |&case: &usize| Some(self.cases.list[case].head()) == self.cases.start;
        asked.iter().copied().filter(is_start).exactly_one().ok()
    }

    fn outcomes(&self, case: usize) -> impl Iterator<Item = Option<usize>> + use<> {
        (0..self.cases.list[case].outcomes.len()).map(Some)
    }

    fn sizes(case: usize, outcome: Option<usize>) -> Comparison {
        Comparison {
            case,
            outcome,
            calls: None,
        }
    }

    fn costs(&self, case: usize, outcome: Option<usize>) -> Comparison {
        let first = self.calls.partition_point(|id| id.0 < case);
        let own = self.calls[first..].iter().take_while(|id| id.0 == case);
        Comparison {
            case,
            outcome,
            calls: Some(own.copied().collect()),
        }
    }

    fn pair(&self, id: CallId) -> Comparison {
        Comparison {
            case: id.0,
            outcome: Some(self.cases.call(id).outcome),
            calls: Some(vec![id]),
        }
    }

    /// The weak comparisons that a usable case has to meet.
    pub fn of_usable(&self, case: usize) -> Vec<Comparison> {
        match self.method {
            Method::RuleRemoval | Method::Supermartingale => vec![Constraints::sizes(case, None)],
            Method::DependencyPairs => self.of_each_outcome(case).collect(),
        }
    }

    /// The size of the case's left-hand side against that of each outcome.
    pub fn of_each_outcome(&self, case: usize) -> impl Iterator<Item = Comparison> + use<> {
        self.outcomes(case)
            .map(move |outcome| Constraints::sizes(case, outcome))
    }

    /// One removal for each member or pair, which asks for no particular outcome. All of these
    /// comparisons have to hold weakly.
    pub fn on_average(&self) -> Vec<Removal> {
        let removal = |target: Target, strict: Comparison| Removal {
            target,
            strict,
            if_usable: None,
        };
        let members = self.members.iter().copied();
        match self.method {
            Method::RuleRemoval => members
                .map(|case| removal(Target::Case(case, None), Constraints::sizes(case, None)))
                .collect(),
            Method::Supermartingale => members
                .map(|case| removal(Target::Case(case, None), self.costs(case, None)))
                .collect(),
            Method::DependencyPairs => self
                .calls
                .iter()
                .map(|&id| removal(Target::Pair(id), self.pair(id)))
                .collect(),
        }
    }

    /// The removals by one outcome among several.
    pub fn by_outcome(&self) -> Vec<Removal> {
        let is_probabilistic =
            |&&case: &&usize| !self.all_strict && self.cases.list[case].outcomes.len() > 1;
        let outcomes = self
            .members
            .iter()
            .filter(is_probabilistic)
            .flat_map(|&case| self.outcomes(case).map(move |outcome| (case, outcome)));
        let removal = |(case, outcome): (usize, Option<usize>)| {
            let target = Target::Case(case, outcome);
            let sizes = Constraints::sizes(case, outcome);
            match self.method {
                Method::RuleRemoval => Some(Removal {
                    target,
                    strict: sizes,
                    if_usable: None,
                }),
                Method::Supermartingale => Some(Removal {
                    target,
                    strict: self.costs(case, outcome),
                    if_usable: Some(sizes),
                }),
                Method::DependencyPairs => None,
            }
        };
        outcomes.filter_map(removal).collect()
    }

    /// The path from the subterm at `top` down to the call, if the call lies in that subterm.
    fn path(&self, source: Option<usize>, top: usize, id: CallId) -> Option<UsablePath> {
        let call = self.cases.call(id);
        let term = &self.cases.list[id.0].outcomes[call.outcome].term;
        if !(top..top + term[top].size()).contains(&call.offset) {
            return None;
        }
        let mut slots = Vec::new();
        let mut at = top;
        for argument in term.at(top).position_of(call.offset - top) {
            slots.push(Slot {
                symbol: term[at].symbol()?,
                argument,
                in_cost: source.is_none() && at == top,
            });
            at = term.arguments(at).nth(argument)?;
        }
        let live = self
            .cases
            .targets(id)
            .iter()
            .filter(|target| self.live.binary_search(target).is_ok());
        Some(UsablePath {
            source,
            slots,
            targets: live.copied().collect(),
        })
    }

    /// The usable cases, sorted, and the paths that make them usable. `mentions` is the argument
    /// filter. `None` if the paths are too long, as nested calls have cubically many slots between
    /// them.
    pub fn usable(
        &self,
        mut mentions: impl FnMut(Slot) -> bool,
        budget: &mut Budget,
    ) -> Option<(Vec<usize>, Vec<UsablePath>)> {
        if self.all_usable {
            return Some((self.live.to_vec(), Vec::new()));
        }
        let mut pending: Vec<UsablePath> = Vec::new();
        let mut room: usize = MOST_SLOTS;
        let mut add =
            |pending: &mut Vec<UsablePath>, source: Option<usize>, top: usize, id: CallId| {
                let path = self.path(source, top, id);
                let size = path
                    .as_ref()
                    .map_or(0, |path| path.slots.len() + path.targets.len());
                budget.spend(1 + size);
                room = room.checked_sub(size).filter(|_| !budget.is_exhausted())?;
                pending.extend(path);
                Some(())
            };
        for &outer in self.calls {
            let top = self.cases.call(outer);
            for id in self.cases.calls_of(outer.0) {
                if id != outer && self.cases.call(id).outcome == top.outcome {
                    add(&mut pending, None, top.offset, id)?;
                }
            }
        }
        let mut is_usable = vec![false; self.cases.list.len()];
        let mut taken = Vec::new();
        while let Some(path) = pending.pop() {
            if path.slots.iter().all(|&slot| mentions(slot)) {
                for &case in &path.targets {
                    if !std::mem::replace(&mut is_usable[case], true) {
                        for id in self.cases.calls_of(case) {
                            add(&mut pending, Some(case), 0, id)?;
                        }
                    }
                }
                taken.push(path);
            }
        }
        Some((
            (0..is_usable.len())
                .filter(|&case| is_usable[case])
                .collect(),
            taken,
        ))
    }
}
