//! The estimated dependency graph: which subterms of the outcomes may fire which cases.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::termination::{Call, Case};
use meander_schema::{Position, Term};

use super::cases::{CaseSet, Cases};
use super::measure::{Measure, Part};
use crate::refusal::{Reason, Result, ensure};

/// Applies the CAP function to the subterms of one outcome, from the leaves up.
pub struct Capping<'a> {
    cases: &'a Cases<'a>,
    caller: &'a Case,
    position: Vec<usize>,
    fresh: usize,
    firing: Vec<(Position, Term)>,
}

impl Capping<'_> {
    /// The position and the cap of each subterm of `term` that may fire an original rule.
    pub fn firing(cases: &Cases<'_>, caller: &Case, term: &Term) -> Result<Vec<(Position, Term)>> {
        let mut capping = Capping {
            cases,
            caller,
            position: Vec::new(),
            fresh: 0,
            firing: Vec::new(),
        };
        cases.meter.spend(term.size())?;
        capping.reduct(term)?;
        Ok(capping.firing)
    }

    /// A term of which all that the subterm can become is an instance.
    fn reduct(&mut self, term: &Term) -> Result<Term> {
        let mut args: Vec<Term> = Vec::new();
        for (index, argument) in term.args().iter().enumerate() {
            self.position.push(index);
            args.push(self.reduct(argument)?);
            self.position.pop();
        }
        if !term.is_var() {
            let cap = Term::app(term.name().clone(), args);
            if !self.may_fire_a_rule(term, &cap)? {
                return Ok(cap);
            }
            self.cases.meter.spend(self.position.len())?;
            self.firing.push((Position(self.position.clone()), cap));
        } else if self.cases.innermost {
            return Ok(term.clone());
        }
        self.fresh += 1;
        Ok(Term::var(format!("\0cap{}", self.fresh).into()))
    }

    fn may_fire_a_rule(&self, term: &Term, cap: &Term) -> Result<bool> {
        for rule in self.cases.rules_like(term) {
            if may_fire(self.cases, self.caller, cap, rule)? {
                return Ok(!self.cases.is_known_normal(self.caller, term)?);
            }
        }
        Ok(false)
    }
}

fn may_fire(cases: &Cases<'_>, caller: &Case, cap: &Term, callee: usize) -> Result<bool> {
    let callee = &cases.apart[callee];
    let unifier = cases.unifier(&[[cap, &callee.rule.lhs]], &[caller, callee])?;
    Ok(unifier.is_some())
}

/// The calls among the cases that are live before the first stage.
#[derive(Default)]
pub struct Calls {
    /// For each case, its calls and the cases that each may fire.
    pub of: Vec<BTreeMap<Call, Vec<usize>>>,
    /// For each case, the calls that may fire it.
    pub into: Vec<Vec<Call>>,
}

impl Calls {
    pub fn new(cases: &Cases<'_>) -> Result<Calls> {
        let mut calls = Calls {
            of: vec![BTreeMap::new(); cases.all.len()],
            into: vec![Vec::new(); cases.all.len()],
        };
        for &case in &cases.live {
            let caller = &cases.all[case];
            for (outcome, result) in caller.rule.outcomes.iter().enumerate() {
                for (position, cap) in Capping::firing(cases, caller, &result.term)? {
                    let call = Call {
                        case,
                        outcome,
                        position,
                    };
                    calls.add(cases, call, &cap)?;
                }
            }
        }
        Ok(calls)
    }

    fn add(&mut self, cases: &Cases<'_>, call: Call, cap: &Term) -> Result {
        let mut fired: Vec<usize> = Vec::new();
        for callee in cases.like(cap) {
            cases.meter.spend(1 + call.position.0.len())?;
            if cases.live.contains(&callee) && may_fire(cases, &cases.all[call.case], cap, callee)?
            {
                fired.push(callee);
                self.into[callee].push(call.clone());
            }
        }
        self.of[call.case].insert(call, fired);
        Ok(())
    }

    /// The cases that a subterm may fire.
    pub fn fired_by(&self, call: &Call) -> &[usize] {
        self.of[call.case].get(call).map_or(&[], Vec::as_slice)
    }

    /// Only the group's own cases call into it, among the live ones. Returns these calls.
    pub fn require_closed(&self, cases: &Cases<'_>, group: &CaseSet) -> Result<BTreeSet<&Call>> {
        let whole = cases.layered || group.len() == cases.live.len();
        ensure!(cases.innermost || whole, Reason::NotAllLive("the stage's"));
        let mut inner: BTreeSet<&Call> = BTreeSet::new();
        for &callee in group {
            for call in &self.into[callee] {
                cases.meter.spend(1 + call.position.0.len())?;
                if cases.live.contains(&call.case) {
                    let inside = group.contains(&call.case);
                    ensure!(inside, Reason::CalledFromOutside(call.case + 1, callee + 1));
                    inner.insert(call);
                }
            }
        }
        Ok(inner)
    }

    /// The `listed` cases, which hold every live one whose step can change the cost of one of the
    /// `costly` calls. In a layered proof, all cases.
    pub fn require_usable<'c>(
        &self,
        cases: &Cases<'_>,
        measure: &Measure<'_>,
        costly: impl Iterator<Item = &'c Call>,
        listed: &[usize],
    ) -> Result<CaseSet> {
        if cases.layered {
            cases.meter.spend(cases.all.len())?;
            return Ok(&CaseSet::from_iter(0..cases.all.len()) - &cases.impossible);
        }
        let usable = cases.named(listed)?;
        let whole = usable.len() == cases.live.len();
        ensure!(cases.innermost || whole, Reason::NotAllLive("the usable"));
        let require_listed = |call: &Call, part: Part, top: &Term, path: &[usize]| {
            if !measure.regards(part, top, path) {
                return Ok(());
            }
            let is_added = !measure.subtracts(part, top, path);
            ensure!(is_added, Reason::SubtractedCall(cases.called(call)?, top));
            cases.meter.spend(self.fired_by(call).len())?;
            for case in self.fired_by(call) {
                let listed = usable.contains(case) || !cases.live.contains(case);
                ensure!(listed, Reason::NotUsable(case + 1, cases.called(call)?));
            }
            Ok(())
        };
        for outer in costly {
            // In the order of calls, those inside a call come right after it.
            for (call, _) in self.of[outer.case].range(outer..) {
                cases.meter.spend(1 + call.position.0.len())?;
                let path = call.position.0.strip_prefix(&outer.position.0[..]);
                let Some(path) = path.filter(|_| call.outcome == outer.outcome) else {
                    break;
                };
                if !path.is_empty() {
                    require_listed(call, Part::Cost, cases.called(outer)?, path)?;
                }
            }
        }
        for call in usable.iter().flat_map(|&case| self.of[case].keys()) {
            cases.meter.spend(1 + call.position.0.len())?;
            let outcome = cases.outcome(call.case, call.outcome)?;
            require_listed(call, Part::Size, outcome, &call.position.0)?;
        }
        Ok(usable)
    }
}
