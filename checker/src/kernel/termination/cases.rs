//! The cases of a proof, and what each knows to be a normal form of the original rules.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::termination::{Call, Case};
use meander_schema::{Name, Rational, Rule, Substitution, Term};

use crate::kernel::Meter;
use crate::kernel::meter::integer;
use crate::kernel::system::{renaming, require_well_formed, sides};
use crate::kernel::terms::{matches, subterm};
use crate::refusal::{Reason, Result, ensure, reject, within};

/// The indices of some cases.
pub type CaseSet = BTreeSet<usize>;

/// Well-formed cases. The first are the original rules.
pub struct Cases<'a> {
    pub all: Vec<Case>,
    /// The same, with variables that no certificate can name: XML cannot hold U+0000.
    pub apart: Vec<Case>,
    pub rule_count: usize,
    pub live: CaseSet,
    /// The left-hand side of the rule that leads to the start term, if there is one.
    pub start: Option<Term>,
    /// These cases never fire, or not from the start term.
    pub impossible: CaseSet,
    /// For each case, at most how many steps of the rules it stands for on average.
    pub steps: Vec<Rational>,
    by_symbol: BTreeMap<(Name, usize), Vec<usize>>,
    pub innermost: bool,
    pub layered: bool,
    pub meter: &'a Meter,
}

/// The terms whose subterms an innermost step of the case knows to be normal.
fn normal_terms(case: &Case) -> impl Iterator<Item = &Term> {
    case.rule.lhs.args().iter().chain(&case.normal)
}

impl<'a> Cases<'a> {
    pub fn new(rules: &[Rule], innermost: bool, meter: &'a Meter) -> Result<Cases<'a>> {
        let mut cases = Cases {
            all: Vec::new(),
            apart: Vec::new(),
            rule_count: rules.len(),
            live: BTreeSet::new(),
            start: None,
            impossible: BTreeSet::new(),
            steps: Vec::new(),
            by_symbol: BTreeMap::new(),
            innermost,
            layered: false,
            meter,
        };
        cases.add("rule", rules.iter().map(Case::from).collect(), integer(1))?;
        Ok(cases)
    }

    /// Gives the cases the next indices. Those that are possible become live.
    pub fn add(&mut self, element: &str, cases: Vec<Case>, steps: Rational) -> Result {
        let first = self.all.len();
        for case in cases {
            within(element, self.all.len(), self.push(case))?;
        }
        self.steps.resize(self.all.len(), steps);
        for index in first..self.all.len() {
            match self.is_possible(&self.all[index], &Substitution::new())? {
                true => self.live.insert(index),
                false => self.impossible.insert(index),
            };
        }
        Ok(())
    }

    fn push(&mut self, case: Case) -> Result {
        require_well_formed(&case.rule, false, self.meter)?;
        let lhs = &case.rule.lhs;
        let bound: BTreeSet<&Name> = lhs.variables().collect();
        for term in &case.normal {
            let closed = term.variables().all(|name| bound.contains(name));
            ensure!(closed, Reason::ExtraInNormal(term, lhs));
        }
        let alike = self.by_symbol.entry((lhs.name().clone(), lhs.args().len()));
        alike.or_default().push(self.all.len());
        self.apart.push(self.renamed(&case, "\0")?);
        self.all.push(case);
        Ok(())
    }

    pub fn instance(&self, case: &Case, substitution: &Substitution) -> Result<Case> {
        let mut instance = case.clone();
        let Rule { lhs, outcomes } = &mut instance.rule;
        let results = outcomes.iter_mut().map(|outcome| &mut outcome.term);
        for term in results.chain([lhs]).chain(&mut instance.normal) {
            *term = self.meter.apply(term, substitution)?;
        }
        Ok(instance)
    }

    pub fn renamed(&self, case: &Case, prefix: &str) -> Result<Case> {
        self.instance(case, &renaming(&case.rule, prefix))
    }

    /// The cases, live or not, whose left-hand side starts like the term.
    pub fn like(&self, term: &Term) -> impl Iterator<Item = usize> + use<'_> {
        let symbol = (term.name().clone(), term.args().len());
        let alike = self.by_symbol.get(&symbol).filter(|_| !term.is_var());
        alike.into_iter().flatten().copied()
    }

    /// The original rules among them.
    pub fn rules_like(&self, term: &Term) -> impl Iterator<Item = usize> + use<'_> {
        self.like(term).take_while(|&case| case < self.rule_count)
    }

    pub fn is_known_normal(&self, case: &Case, term: &Term) -> Result<bool> {
        self.meter.spend(normal_terms(case).map(Term::size).sum())?;
        let mut known = normal_terms(case).flat_map(Term::subterms);
        Ok(self.innermost && known.any(|part| part == term))
    }

    /// Whether no rule matches anything that this instance of the case knows to be normal.
    pub fn is_possible(&self, case: &Case, substitution: &Substitution) -> Result<bool> {
        for term in normal_terms(case).take_while(|_| self.innermost) {
            for part in self.meter.apply(term, substitution)?.subterms() {
                for rule in self.rules_like(part) {
                    let lhs = &self.all[rule].rule.lhs;
                    self.meter.spend(lhs.size() + part.size())?;
                    if matches(lhs, part, &mut Substitution::new()) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// The most general unifier of the equations, if it leaves all these cases possible.
    pub fn unifier(&self, equations: &[[&Term; 2]], of: &[&Case]) -> Result<Option<Substitution>> {
        let Some(unifier) = self.meter.unifier(equations)? else {
            return Ok(None);
        };
        for case in of {
            if !self.is_possible(case, &unifier)? {
                return Ok(None);
            }
        }
        Ok(Some(unifier))
    }

    /// Whether a case that the certificate names is live. If not, it must be impossible.
    pub fn counts(&self, case: usize) -> Result<bool> {
        let live = self.live.contains(&case);
        let known = live || self.impossible.contains(&case);
        ensure!(known, Reason::NotLive(case + 1));
        Ok(live)
    }

    /// The named cases, without the impossible ones.
    pub fn named(&self, cases: &[usize]) -> Result<CaseSet> {
        let mut named = CaseSet::new();
        for &case in cases {
            named.extend(self.counts(case)?.then_some(case));
        }
        Ok(named)
    }

    /// Checks a condition on each of the cases, and pays for walking over them.
    pub fn each<T>(&self, cases: &CaseSet, check: impl Fn(usize, &Rule) -> Result<T>) -> Result {
        cases.iter().try_for_each(|&case| {
            let rule = &self.all[case].rule;
            self.meter.spend(sides(rule).map(Term::size).sum())?;
            within("case", case, check(case, rule)).map(drop)
        })
    }

    /// One outcome of a case that exists.
    pub fn outcome(&self, case: usize, outcome: usize) -> Result<&Term> {
        match self.all[case].rule.outcomes.get(outcome) {
            Some(found) => Ok(&found.term),
            None => reject!(Reason::UnknownOutcome(case + 1, outcome + 1)),
        }
    }

    /// The subterm that the call names, in a case that exists. It is no variable.
    pub fn called(&self, call: &Call) -> Result<&Term> {
        let term = subterm(self.outcome(call.case, call.outcome)?, &call.position)?;
        ensure!(!term.is_var(), Reason::VariableCall(term));
        Ok(term)
    }
}
