//! The rewrite system, and single steps with it.
//!
//! A certificate names only the rewrite rule and the position of a step. What the step yields is
//! computed here, by matching.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::{Disproof, Step};
use meander_schema::{Name, Outcome, Rational, Rule, Strategy, Substitution, Term};
use num_traits::{One, Signed, Zero};

use super::meter::Meter;
use super::terms::{matches, replace, substitute, subterm};
use crate::refusal::{Reason, Result, ensure, reject, within};

pub type Symbol<'a> = (&'a Name, usize);

/// Well-formed rules.
pub struct System<'a> {
    pub rules: &'a [Rule],
    pub signature: BTreeSet<Symbol<'a>>,
    /// The left-hand sides by head symbol, each also with variables that no certificate can name.
    left_sides: BTreeMap<Symbol<'a>, Vec<(&'a Term, Term)>>,
    pub innermost: bool,
    pub meter: &'a Meter,
}

/// The left-hand side, and then the outcomes.
pub fn sides(rule: &Rule) -> impl Iterator<Item = &Term> {
    let results = rule.outcomes.iter().map(|outcome| &outcome.term);
    std::iter::once(&rule.lhs).chain(results)
}

pub fn head(term: &Term) -> Option<Symbol<'_>> {
    (!term.is_var()).then_some((term.name(), term.args().len()))
}

impl<'a> System<'a> {
    pub fn new(certificate: &'a Disproof, meter: &'a Meter) -> Result<System<'a>> {
        let rules: &[Rule] = &certificate.rules;
        let innermost = certificate.strategy != Strategy::Full;
        let may_have_extras = !innermost && rules.iter().all(|rule| rule.outcomes.len() == 1);
        let mut system = System {
            rules,
            signature: BTreeSet::new(),
            left_sides: BTreeMap::new(),
            innermost,
            meter,
        };
        for (index, rule) in rules.iter().enumerate() {
            let checked = require_well_formed(rule, may_have_extras, meter);
            within("rule", index, checked)?;
            let symbols = sides(rule).flat_map(Term::subterms).filter_map(head);
            system.signature.extend(symbols);
            if let (Some(symbol), true) = (head(&rule.lhs), innermost) {
                // XML cannot hold the character U+0000.
                let apart = renamed(rule, "\0").lhs;
                let alike = system.left_sides.entry(symbol).or_default();
                alike.push((&rule.lhs, apart));
            }
        }
        Ok(system)
    }

    /// Under innermost rewriting, the left-hand sides that start like the term.
    pub fn left_sides_like<'s>(&'s self, term: &'s Term) -> &'s [(&'s Term, Term)] {
        let found = head(term).and_then(|symbol| self.left_sides.get(&symbol));
        found.map_or(&[], Vec::as_slice)
    }

    /// Whether some rule applies somewhere in the term.
    pub fn has_redex(&self, term: &Term) -> Result<bool> {
        for Rule { lhs, .. } in self.rules {
            self.meter.spend(term.size().saturating_mul(lhs.size()))?;
            let mut parts = term.subterms();
            if parts.any(|part| matches(lhs, part, &mut Substitution::new())) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Every symbol of the terms occurs in the rules.
    pub fn require_in_signature<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result {
        for term in terms {
            let mut symbols = term.subterms().filter_map(head);
            let known = symbols.all(|symbol| self.signature.contains(&symbol));
            ensure!(known, Reason::ForeignSymbol(term));
        }
        Ok(())
    }

    /// The step applies to the term. Returns one result for each outcome of its rule.
    pub fn rewrite(&self, term: &Term, step: &Step) -> Result<Vec<Outcome>> {
        let Some(rule) = self.rules.get(step.rule) else {
            reject!(Reason::UnknownRule);
        };
        let lhs = &rule.lhs;
        let redex = subterm(term, &step.position)?;
        let mut matcher = Substitution::new();
        let applies = matches(lhs, redex, &mut matcher);
        ensure!(applies, Reason::NoMatch(lhs, redex));
        let named = step.extra.keys().eq(extra_variables(rule));
        ensure!(named, Reason::WrongExtras(lhs));
        self.require_in_signature(step.extra.values())?;
        matcher.extend(step.extra.clone());
        self.meter.spend(term.size() + lhs.size())?;
        let mut results = rule.outcomes.clone();
        for result in &mut results {
            let contractum = self.meter.apply(&result.term, &matcher)?;
            let replaced = replace(term, &step.position.0, contractum);
            result.term = self.meter.term(replaced)?;
        }
        Ok(results)
    }
}

/// The variables that occur only on the right.
fn extra_variables(rule: &Rule) -> BTreeSet<&Name> {
    let all: BTreeSet<&Name> = sides(rule).flat_map(Term::variables).collect();
    &all - &rule.lhs.variables().collect()
}

/// The left-hand side is no variable and binds all variables; the outcomes are a distribution.
pub fn require_well_formed(rule: &Rule, may_have_extras: bool, meter: &Meter) -> Result {
    let lhs = &rule.lhs;
    ensure!(!lhs.is_var(), Reason::VariableLeftSide(lhs));
    let closed = may_have_extras || extra_variables(rule).is_empty();
    ensure!(closed, Reason::ExtraVariable(rule));
    let mut total = Rational::zero();
    for Outcome { probability, .. } in &rule.outcomes {
        let positive = probability.is_positive();
        ensure!(positive, Reason::BadProbability(probability));
        meter.add(&mut total, probability, &Rational::one())?;
    }
    ensure!(total.is_one(), Reason::NoDistribution(&total));
    Ok(())
}

/// Both lists hold the same rules, up to order and the names of variables.
pub fn require_same_system(certified: &[Rule], asked: &[Rule]) -> Result {
    if certified == asked {
        return Ok(());
    }
    let lacking = |all: &[Rule], wanted: &[Rule]| {
        let all: BTreeSet<Rule> = all.iter().map(|rule| renamed(rule, "x")).collect();
        let is_lacking = |rule: &&Rule| !all.contains(&renamed(rule, "x"));
        wanted.iter().find(is_lacking).cloned()
    };
    if let Some(rule) = lacking(asked, certified) {
        reject!(Reason::RuleNotAsked(&rule));
    }
    if let Some(rule) = lacking(certified, asked) {
        reject!(Reason::RuleNotCertified(&rule));
    }
    Ok(())
}

/// Numbers the variables by first occurrence.
pub fn renaming(rule: &Rule, prefix: &str) -> Substitution {
    let mut renaming = Substitution::new();
    for name in sides(rule).flat_map(Term::variables) {
        let next = Term::var(format!("{prefix}{}", renaming.len() + 1).into());
        renaming.entry(name.clone()).or_insert(next);
    }
    renaming
}

/// Numbers the variables and sorts the outcomes.
fn renamed(rule: &Rule, prefix: &str) -> Rule {
    let renaming = renaming(rule, prefix);
    let mut renamed = rule.clone();
    renamed.lhs = substitute(&rule.lhs, &renaming);
    for outcome in &mut renamed.outcomes {
        outcome.term = substitute(&outcome.term, &renaming);
    }
    renamed.outcomes.sort();
    renamed
}
