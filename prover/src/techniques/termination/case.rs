//! Cases, and their calls.
//!
//! A *case* is a rule, perhaps instantiated, with some terms that are known to be normal forms. Its
//! *calls* are the subterms of its outcomes that may become redexes. They are estimated by the CAP
//! function: each proper subterm that may be rewritten is replaced by a fresh variable, and the
//! result has to unify with a left-hand side. Under full rewriting, variables are replaced too.

use meander_schema::Rational;
use rustc_hash::FxHashSet;

use super::tuning::{INSTANCE_COST, LARGEST_CASE_TERM};
use crate::trs::term::{
    Cell, OVERLAY_COST, Symbol, Term, TermBuf, TermExt, Unifier, Variable, push_application,
};
use crate::trs::{Outcome, System};
use crate::work::Budget;

#[derive(Clone)]
pub struct Case {
    /// Its index in the certificate.
    pub number: usize,
    /// The index in the problem of the rule that it comes from.
    pub origin: usize,
    /// An upper bound on the expected number of rewrite steps that one step of the case stands for.
    pub steps: Rational,
    pub lhs: TermBuf,
    pub outcomes: Vec<Outcome>,
    /// The terms that are known to be normal forms, besides the proper subterms of `lhs`.
    pub normal: Vec<TermBuf>,
    /// Inner ones come first.
    pub calls: Vec<Call>,
}

/// A subterm of an outcome that may become a redex.
#[derive(Clone)]
pub struct Call {
    pub outcome: usize,
    pub offset: usize,
    /// The subterm under the CAP function.
    pub capped: TermBuf,
    /// Whether no other call lies below it.
    pub has_normal_arguments: bool,
}

/// A case's left-hand side and normal terms, as offsets in a unifier.
pub struct Loaded {
    pub lhs: usize,
    pub normal: Vec<usize>,
}

impl Loaded {
    pub fn new(unifier: &mut Unifier, lhs: &Term, normal: &[TermBuf], shift: Variable) -> Loaded {
        Loaded {
            lhs: unifier.load(lhs, shift),
            normal: normal
                .iter()
                .map(|term| unifier.load(term, shift))
                .collect(),
        }
    }

    /// Whether the terms that the case knows to be normal have no redex under the unifier. A term
    /// that is too large to check counts as normal.
    pub fn is_possible(&self, system: &System, unifier: &Unifier, budget: &mut Budget) -> bool {
        let mut instance = TermBuf::new();
        let mut has_redex = |offset: usize, from: usize| {
            instance.clear();
            let fits = unifier.push_instance(offset, &mut instance, LARGEST_CASE_TERM);
            budget.spend(INSTANCE_COST.of(instance.len()));
            fits && system
                .calls(&instance)
                .any(|at| at >= from && system.is_redex(instance.at(at)))
        };
        !system.is_innermost()
            || !(has_redex(self.lhs, 1) || self.normal.iter().any(|&offset| has_redex(offset, 0)))
    }
}

impl Case {
    pub fn head(&self) -> Symbol {
        self.lhs[0]
            .symbol()
            .expect("a left-hand side is no variable")
    }

    pub fn term_of(&self, call: &Call) -> &Term {
        self.outcomes[call.outcome].term.at(call.offset)
    }

    /// The case with its calls, unless it is impossible.
    pub fn analysed(mut self, system: &System, budget: &mut Budget) -> Option<Case> {
        let unifier = &mut Unifier::default();
        let loaded = Loaded::new(unifier, &self.lhs, &self.normal, 0);
        if !loaded.is_possible(system, unifier, budget) {
            return None;
        }
        let mut known: FxHashSet<&Term> = FxHashSet::default();
        if system.is_innermost() {
            known.extend(system.calls(&self.lhs).skip(1).map(|at| self.lhs.at(at)));
            known.extend(
                self.normal
                    .iter()
                    .flat_map(|term| system.calls(term).map(|at| term.at(at))),
            );
        }
        let mut capping = Capping {
            system,
            case: &self,
            known,
            unifier,
            budget,
            fresh: self.lhs.fresh_variable(),
            calls: Vec::new(),
        };
        for outcome in 0..self.outcomes.len() {
            capping.push(outcome, 0, &mut TermBuf::new());
        }
        self.calls = capping.calls;
        Some(self)
    }

    /// Whether `capped`, the CAP of a subterm of an outcome, unifies with `lhs` in a way that
    /// leaves both cases possible. It answers `true` if unification gives up.
    pub fn may_fire(
        &self,
        system: &System,
        capped: &Term,
        (lhs, normal): (&Term, &[TermBuf]),
        unifier: &mut Unifier,
        budget: &mut Budget,
    ) -> bool {
        budget.spend(OVERLAY_COST);
        if !capped.overlays(lhs) {
            return false;
        }
        budget.spend(INSTANCE_COST.of(self.lhs.len() + capped.len() + lhs.len()));
        unifier.clear();
        let caller = Loaded::new(unifier, &self.lhs, &self.normal, 0);
        let call = unifier.load(capped, 0);
        let callee = Loaded::new(unifier, lhs, normal, unifier.fresh_variable());
        match unifier.unify(call, callee.lhs) {
            true => [caller, callee]
                .iter()
                .all(|case| case.is_possible(system, unifier, budget)),
            false => unifier.gave_up(),
        }
    }
}

/// Computes the CAP function on a case's outcomes, and collects the calls on the way.
struct Capping<'a> {
    system: &'a System,
    case: &'a Case,
    /// The subterms with a defined root that are known to be normal forms.
    known: FxHashSet<&'a Term>,
    unifier: &'a mut Unifier,
    budget: &'a mut Budget,
    fresh: Variable,
    calls: Vec<Call>,
}

impl Capping<'_> {
    fn push_fresh(&mut self, out: &mut TermBuf) {
        out.push(Cell::var(self.fresh));
        self.fresh += 1;
    }

    /// Appends the subterm with its calls replaced by fresh variables, records those calls, and
    /// returns whether there are any.
    fn push(&mut self, outcome: usize, offset: usize, out: &mut TermBuf) -> bool {
        let system = self.system;
        let case = self.case;
        let whole = &case.outcomes[outcome].term;
        let Some(symbol) = whole[offset].symbol() else {
            match system.is_innermost() {
                true => out.push(whole[offset]),
                false => self.push_fresh(out),
            }
            return false;
        };
        let rules = system.rules_for(whole[offset]);
        if self.budget.is_exhausted()
            || (!rules.is_empty() && self.known.contains(whole.at(offset)))
        {
            out.extend_from_slice(whole.at(offset));
            return false;
        }
        let start = out.len();
        let has_calls = push_application(out, symbol, |out| {
            whole.arguments(offset).fold(false, |any, argument| {
                self.push(outcome, argument, out) | any
            })
        });
        let mut sides = rules.iter().map(|&rule| &system.rules[rule].lhs[..]);
        if !sides
            .any(|lhs| case.may_fire(system, &out[start..], (lhs, &[]), self.unifier, self.budget))
        {
            return has_calls;
        }
        self.calls.push(Call {
            outcome,
            offset,
            capped: out.split_off(start),
            has_normal_arguments: !has_calls,
        });
        self.push_fresh(out);
        true
    }
}
