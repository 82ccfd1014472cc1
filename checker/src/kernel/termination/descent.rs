//! `<descent>`: the dependency pair framework, with each outcome read as a rule. Each step applies
//! a processor: the subterm criterion, size-change termination or a reduction pair. If no pair
//! remains, a group of cases has no infinite chain, whatever chance decides.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::termination::{
    Call, Descent, DescentStep, Order, Pair, Projection,
};
use meander_schema::{Name, Term};

use super::calls::Calls;
use super::cases::Cases;
use super::layers::require_uncopied;
use super::measure::Measure;
use super::{Progress, size_change};
use crate::refusal::{Reason, Result, ensure, reject, within};

/// The dependency pairs that an infinite chain may still pass infinitely often.
struct Pairs<'a> {
    cases: &'a Cases<'a>,
    calls: &'a Calls,
    remaining: BTreeSet<&'a Call>,
    /// For each case of the group, the remaining pairs that may fire it.
    sources: BTreeMap<usize, BTreeSet<&'a Call>>,
}

pub fn check(cases: &Cases<'_>, calls: &Calls, stage: &Descent) -> Result<Progress> {
    let group = cases.named(&stage.cases)?;
    let own = calls.require_closed(cases, &group)?;
    for step in &stage.steps {
        match step.order {
            Order::SizeChange => ensure!(!cases.layered, Reason::NotInLayers("size change")),
            Order::Subterm(_) => require_uncopied(cases, calls, &own, true)?,
            Order::Cost { .. } => {}
        }
    }
    let mut pairs = Pairs::new(cases, calls, &group, own)?;
    for (index, step) in stage.steps.iter().enumerate() {
        within("step", index, pairs.take(step))?;
    }
    if let Some(call) = pairs.remaining.first() {
        reject!(Reason::PairRemains(cases.called(call)?, call));
    }
    Ok(Progress {
        removed: group,
        bounds_steps: false,
        steps: None,
    })
}

impl<'a> Pairs<'a> {
    fn new(
        cases: &'a Cases<'a>,
        calls: &'a Calls,
        group: &BTreeSet<usize>,
        own: BTreeSet<&'a Call>,
    ) -> Result<Pairs<'a>> {
        let mut remaining: BTreeSet<&Call> = BTreeSet::new();
        for call in own {
            let lhs = &cases.all[call.case].rule.lhs;
            let term = cases.called(call)?;
            if size_change::shrinks(lhs, term, cases.meter)? != Some(true) {
                remaining.insert(call);
            }
        }
        let mut sources: BTreeMap<usize, BTreeSet<&Call>> = BTreeMap::new();
        let mut idle: Vec<&Call> = Vec::new();
        for &case in group {
            let into = calls.into[case].iter();
            sources.insert(case, into.filter(|call| remaining.contains(call)).collect());
            if sources[&case].is_empty() {
                idle.extend(calls.of[case].keys());
            }
        }
        let mut pairs = Pairs {
            cases,
            calls,
            remaining,
            sources,
        };
        pairs.remove(idle)?;
        Ok(pairs)
    }

    /// Removes these pairs, and then all those of a case that no remaining pair may fire.
    fn remove(&mut self, mut pending: Vec<&'a Call>) -> Result {
        while let Some(call) = pending.pop() {
            let fired = self.calls.fired_by(call);
            self.cases.meter.spend(1 + fired.len())?;
            self.remaining.remove(call);
            for case in fired {
                let sources = self.sources.get_mut(case);
                if sources.is_some_and(|sources| sources.remove(call) && sources.is_empty()) {
                    pending.extend(self.calls.of[*case].keys());
                }
            }
        }
        Ok(())
    }

    fn take(&mut self, step: &'a DescentStep) -> Result {
        let mut pairs: Vec<&Pair> = Vec::new();
        for pair in &step.pairs {
            if self.cases.counts(pair.call.case)? {
                self.cases.called(&pair.call)?;
                pairs.push(pair);
            }
        }
        let compared: BTreeSet<&Call> = pairs.iter().map(|pair| &pair.call).collect();
        let listed = compared.iter().copied();
        let open = listed.filter(|call| self.remaining.contains(call));
        for case in open.map(|call| call.case).collect::<BTreeSet<usize>>() {
            let mut sources = self.sources[&case].iter();
            self.cases.meter.spend(sources.len())?;
            if let Some(call) = sources.find(|call| !compared.contains(*call)) {
                reject!(Reason::MissingCall(self.cases.called(call)?, call));
            }
        }
        match &step.order {
            Order::SizeChange => size_change::check(self.cases, self.calls, &compared)?,
            Order::Subterm(projections) => self.require_subterms(projections, &pairs)?,
            Order::Cost { measure, usable } => {
                let measure = Measure::new(measure, self.cases.innermost, self.cases.meter)?;
                self.require_costs(&measure, usable, &pairs)?
            }
        }
        let strict = pairs.into_iter().filter(|pair| pair.strict);
        self.remove(strict.map(|pair| &pair.call).collect())
    }

    /// Checks a condition on each pair's left-hand side, its call and whether it is strict.
    fn each(&self, pairs: &[&Pair], check: impl Fn(&Term, &Term, bool) -> Result) -> Result {
        pairs.iter().try_for_each(|Pair { call, strict }| {
            let lhs = &self.cases.all[call.case].rule.lhs;
            let term = self.cases.called(call)?;
            within("case", call.case, check(lhs, term, *strict))
        })
    }

    fn require_subterms(&self, projections: &[Projection], pairs: &[&Pair]) -> Result {
        let mut chosen: BTreeMap<(&Name, usize), usize> = BTreeMap::new();
        for each in projections {
            let earlier = chosen.insert((&each.name, each.arity), each.argument);
            ensure!(earlier.is_none(), Reason::ListedTwice("symbol"));
        }
        let project = |term: &Term| -> Result<Term> {
            let argument = chosen.get(&(term.name(), term.args().len()));
            match argument.and_then(|&argument| term.args().get(argument)) {
                Some(found) => Ok(found.clone()),
                None => reject!(Reason::NoProjection(term)),
            }
        };
        self.each(pairs, |lhs, call, strict| {
            let before = project(lhs)?;
            let after = project(call)?;
            let shrinks = size_change::shrinks(&before, &after, self.cases.meter)?;
            let kind = if strict { "proper subterm" } else { "subterm" };
            let enough = shrinks >= Some(strict);
            ensure!(enough, Reason::NoSubterm(&after, kind, &before));
            Ok(())
        })
    }

    fn require_costs(&self, measure: &Measure<'_>, usable: &[usize], pairs: &[&Pair]) -> Result {
        let cases = self.cases;
        let costly = pairs.iter().map(|pair| &pair.call);
        let usable = self.calls.require_usable(cases, measure, costly, usable)?;
        cases.each(&usable, |_, rule| measure.require_each_size(rule))?;
        self.each(pairs, |lhs, call, strict| {
            measure.require_cost(lhs, &[call], strict).map(drop)
        })
    }
}
