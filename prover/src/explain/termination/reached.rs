//! A proof for a start term is only about the cases that it may reach. The checker passes over the
//! others, even if a stage lists them, and so does the explanation.

use std::collections::HashMap;

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::Case;
use meander_schema::{Substitution, Term};

use super::cases::{Symbol, head};
use super::impossible::{NormalForms, normal_terms};
use crate::trs::instance::{apply, unifier};

struct Calls<'a> {
    cases: &'a [Case],
    rule_count: usize,
    by_symbol: HashMap<Symbol, Vec<usize>>,
    normal_forms: NormalForms<'a>,
    unknowns: usize,
}

impl Calls<'_> {
    /// A variable that no certificate can name.
    fn unknown(&mut self) -> Term {
        self.unknowns += 1;
        Term::var(format!("\0{}", self.unknowns).into())
    }

    fn like(&self, term: &Term) -> Vec<usize> {
        self.by_symbol.get(&head(term)).cloned().unwrap_or_default()
    }

    fn may_fire(&mut self, caller: &Case, call: &Term, callee: usize) -> bool {
        let callee = &self.cases[callee];
        let variables = callee.rule.lhs.variables().unique();
        let apart: Substitution = variables.map(|it| (it.clone(), self.unknown())).collect();
        unifier(call, &apply(&callee.rule.lhs, &apart)).is_some_and(|unifier| {
            let renamed = normal_terms(callee).map(|term| apply(term, &apart));
            let mut normal = normal_terms(caller).cloned().chain(renamed);
            !normal.any(|term| self.normal_forms.exclude(&apply(&term, &unifier)))
        })
    }

    /// The term with unknowns for the parts that may be rewritten, each of which joins `calls`.
    fn outline(&mut self, caller: &Case, term: &Term, calls: &mut Vec<Term>) -> Term {
        let is_innermost = self.normal_forms.is_innermost;
        if term.is_var() {
            return match is_innermost {
                true => term.clone(),
                false => self.unknown(),
            };
        }
        let args = term.args().iter();
        let args: Vec<Term> = args.map(|arg| self.outline(caller, arg, calls)).collect();
        let (call, rule_count) = (Term::app(term.name().clone(), args), self.rule_count);
        let mut rules = self.like(term).into_iter().filter(|&it| it < rule_count);
        let mut given = normal_terms(caller).flat_map(Term::subterms);
        let may_fire = rules.any(|rule| self.may_fire(caller, &call, rule));
        if !may_fire || (is_innermost && given.contains(term)) {
            return call;
        }
        calls.push(call);
        self.unknown()
    }
}

/// For each case, whether it is open and a run from the start may use it.
pub fn among(cases: &[Case], is_open: &[bool], proof: &Termination) -> Vec<bool> {
    let Some(start) = proof.start_rule() else {
        return is_open.to_vec();
    };
    let mut calls = Calls {
        cases,
        rule_count: proof.rules.len(),
        by_symbol: (0..cases.len()).into_group_map_by(|&case| head(&cases[case].rule.lhs)),
        normal_forms: NormalForms::of(proof),
        unknowns: 0,
    };
    let mut is_reached: Vec<bool> = vec![false; cases.len()];
    let mut pending: Vec<usize> = calls.like(&start.lhs);
    pending.retain(|&case| is_open[case]);
    pending.iter().for_each(|&case| is_reached[case] = true);
    while let Some(case) = pending.pop() {
        let (caller, mut made) = (&cases[case], Vec::<Term>::new());
        for outcome in &caller.rule.outcomes {
            calls.outline(caller, &outcome.term, &mut made);
        }
        for call in &made {
            for callee in calls.like(call) {
                if is_open[callee] && !is_reached[callee] && calls.may_fire(caller, call, callee) {
                    is_reached[callee] = true;
                    pending.push(callee);
                }
            }
        }
    }
    is_reached
}
