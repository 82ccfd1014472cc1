//! The rewrite system, and single steps with it.

use std::collections::BTreeSet;

use meander_schema::certificate::{Certificate, Step};
use meander_schema::{Name, Outcome, Rational, Rule, Substitution, Term};
use num_traits::{One, Signed, Zero};

use super::meter::Meter;
use super::terms::{matches, replace, substitute, subterm};
use crate::refusal::{Checked, ensure, reject, within};

/// Well-formed rules.
pub struct System<'a> {
    rules: &'a [Rule],
    signature: BTreeSet<(&'a Name, usize)>,
    pub meter: &'a Meter,
}

fn sides(rule: &Rule) -> impl Iterator<Item = &Term> {
    let results = rule.outcomes.iter().map(|outcome| &outcome.term);
    std::iter::once(&rule.lhs).chain(results)
}

fn symbols(term: &Term) -> impl Iterator<Item = (&Name, usize)> {
    let applications = term.subterms().filter(|term| !term.is_var());
    applications.map(|term| (term.name(), term.args().len()))
}

impl<'a> System<'a> {
    pub fn new(certificate: &'a Certificate, meter: &'a Meter) -> Checked<System<'a>> {
        let rules: &[Rule] = &certificate.rules;
        let mut signature: BTreeSet<(&Name, usize)> = BTreeSet::new();
        for (index, rule) in rules.iter().enumerate() {
            within("rule", index, well_formed(rule, meter))?;
            signature.extend(sides(rule).flat_map(symbols));
        }
        Ok(System {
            rules,
            signature,
            meter,
        })
    }

    /// Every symbol of the terms occurs in the rules.
    pub fn in_signature<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Checked {
        for term in terms {
            let known = symbols(term).all(|symbol| self.signature.contains(&symbol));
            ensure!(known, "{term} has a symbol outside the rules' signature");
        }
        Ok(())
    }

    /// The step applies to the term. Returns one result for each outcome of its rule.
    pub fn rewrite(&self, term: &Term, step: &Step) -> Checked<Vec<Outcome>> {
        let Some(rule) = self.rules.get(step.rule) else {
            reject!("the step names a rule that does not exist");
        };
        let (lhs, redex) = (&rule.lhs, subterm(term, &step.position)?);
        let mut matcher = Substitution::new();
        let applies = matches(lhs, redex, &mut matcher);
        ensure!(applies, "the left-hand side {lhs} does not match {redex}");
        ensure!(step.extra.is_empty(), "the rule has no extra variable");
        let mut results = rule.outcomes.clone();
        for result in &mut results {
            self.meter.spend(term.size())?;
            let contractum = self.meter.apply(&result.term, &matcher)?;
            result.term = replace(term, &step.position.0, contractum);
        }
        Ok(results)
    }
}

/// The left-hand side is no variable and binds all variables; the outcomes are a distribution.
fn well_formed(rule: &Rule, meter: &Meter) -> Checked {
    let lhs = &rule.lhs;
    ensure!(!lhs.is_var(), "the left-hand side {lhs} is a variable");
    let bound: BTreeSet<&Name> = lhs.variables().collect();
    let mut total = Rational::zero();
    for Outcome { term, probability } in &rule.outcomes {
        let positive = probability.is_positive();
        ensure!(positive, "the probability {probability} is not positive");
        let closed = term.variables().all(|name| bound.contains(name));
        ensure!(closed, "{term} has a variable that {lhs} lacks");
        total = meter.number(total + probability)?;
    }
    ensure!(total.is_one(), "the probabilities add up to {total}, not 1");
    Ok(())
}

/// Both lists hold the same rules, up to order and the names of variables.
pub fn same_system(certified: &[Rule], asked: &[Rule]) -> Checked {
    if certified == asked {
        return Ok(());
    }
    let certified: BTreeSet<Rule> = certified.iter().map(canonical).collect();
    let asked: BTreeSet<Rule> = asked.iter().map(canonical).collect();
    if let Some(rule) = certified.difference(&asked).next() {
        reject!("rules: the problem lacks the certificate's rule {rule}");
    }
    if let Some(rule) = asked.difference(&certified).next() {
        reject!("rules: the certificate lacks the problem's rule {rule}");
    }
    Ok(())
}

/// Numbers the variables by first occurrence and sorts the outcomes.
fn canonical(rule: &Rule) -> Rule {
    let mut renaming = Substitution::new();
    for name in sides(rule).flat_map(Term::variables) {
        let next = Term::var(format!("x{}", renaming.len() + 1).into());
        renaming.entry(name.clone()).or_insert(next);
    }
    let mut renamed = rule.clone();
    renamed.lhs = substitute(&rule.lhs, &renaming);
    for outcome in &mut renamed.outcomes {
        outcome.term = substitute(&outcome.term, &renaming);
    }
    renamed.outcomes.sort();
    renamed
}
