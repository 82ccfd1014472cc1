//! Rewriting on the named terms of a certificate, for its explanation and its export. The searches
//! use the flat terms of [`term`](super::term).

use std::cell::RefCell;
use std::collections::HashMap;

use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};
use meander_schema::{Name, Rule, Substitution, Term};

use crate::work::{Budget, Deadline, Work};

/// The index of a rule, and the position at which it is applied.
pub type Step = (usize, Vec<usize>);

/// A method returns `None` once the work is spent, or if a term is past the checker's limits.
pub struct Rewriter<'a> {
    rules: &'a [Rule],
    by_symbol: HashMap<&'a Name, Vec<usize>>,
    /// In symbols visited.
    budget: RefCell<Budget>,
}

pub fn subterm<'t>(term: &'t Term, path: &[usize]) -> Option<&'t Term> {
    (path.iter()).try_fold(term, |term, &index| term.args().get(index))
}

pub fn has_same_symbol(one: &Term, other: &Term) -> bool {
    !one.is_var()
        && !other.is_var()
        && one.name() == other.name()
        && one.args().len() == other.args().len()
}

pub fn substitute(term: &Term, substitution: &Substitution) -> Term {
    if term.args().is_empty() {
        let image = substitution.get(term.name()).filter(|_| term.is_var());
        return image.unwrap_or(term).clone();
    }
    let args = term.args().iter().map(|arg| substitute(arg, substitution));
    Term::app(term.name().clone(), args.collect())
}

/// Extends `matcher` so that it sends `pattern` to `term`, if that is possible.
fn matches(pattern: &Term, term: &Term, matcher: &mut Substitution) -> bool {
    if pattern.is_var() {
        return matcher
            .entry(pattern.name().clone())
            .or_insert_with(|| term.clone())
            == term;
    }
    let mut pairs = pattern.args().iter().zip(term.args());
    has_same_symbol(pattern, term) && pairs.all(|(own, other)| matches(own, other, matcher))
}

/// The path has to lie in the term.
fn replace(term: &Term, path: &[usize], replacement: Term) -> Term {
    let Some((&index, below)) = path.split_first() else {
        return replacement;
    };
    let mut args = term.args().to_vec();
    args[index] = replace(&args[index], below, replacement);
    Term::app(term.name().clone(), args)
}

/// The position of the first subterm that passes the test, in leftmost innermost order.
pub fn find_position(term: &Term, test: &mut impl FnMut(&Term) -> bool) -> Option<Vec<usize>> {
    for (index, arg) in term.args().iter().enumerate() {
        if let Some(mut path) = find_position(arg, test) {
            path.insert(0, index);
            return Some(path);
        }
    }
    test(term).then(Vec::new)
}

impl<'a> Rewriter<'a> {
    pub fn new(rules: &'a [Rule], work: Work) -> Rewriter<'a> {
        let mut by_symbol: HashMap<&Name, Vec<usize>> = HashMap::new();
        for (index, rule) in rules.iter().enumerate() {
            by_symbol.entry(rule.lhs.name()).or_default().push(index);
        }
        Rewriter {
            rules,
            by_symbol,
            budget: RefCell::new(Budget::new(work, &Deadline::default())),
        }
    }

    pub fn spend(&self, work: usize) -> Option<()> {
        let mut budget = self.budget.borrow_mut();
        budget.spend(work);
        (!budget.is_exhausted()).then_some(())
    }

    fn admit(&self, term: Term) -> Option<Term> {
        if term.size() > TERM_SIZE || term.depth() > TERM_DEPTH {
            return None;
        }
        self.spend(term.size())?;
        Some(term)
    }

    pub fn apply(&self, term: &Term, substitution: &Substitution) -> Option<Term> {
        self.spend(term.size())?;
        self.admit(substitute(term, substitution))
    }

    /// Matches `pattern` against `term`, and returns the substitution. It answers even if the work
    /// is spent, so that `None` always means that there is no match.
    pub fn matcher(&self, pattern: &Term, term: &Term) -> Option<Substitution> {
        self.spend(pattern.size().min(term.size()));
        let mut matcher = Substitution::new();
        matches(pattern, term, &mut matcher).then_some(matcher)
    }

    /// The rules whose left-hand side starts with the same name, with their indices.
    pub fn rules_like(&self, term: &Term) -> impl Iterator<Item = (usize, &'a Rule)> {
        let indices = self.by_symbol.get(term.name()).into_iter().flatten();
        indices.map(|&index| (index, &self.rules[index]))
    }

    /// The result of the step, for the outcome of its rule that has this index.
    pub fn rewrite(&self, term: &Term, (rule, path): &Step, outcome: usize) -> Option<Term> {
        let rule = &self.rules[*rule];
        let matcher = self.matcher(&rule.lhs, subterm(term, path)?)?;
        let result = self.apply(&rule.outcomes[outcome].term, &matcher)?;
        self.admit(replace(term, path, result))
    }

    /// The leftmost innermost step, by the first rule that matches. `None` for a normal form.
    pub fn innermost_step(&self, term: &Term) -> Option<Step> {
        let rule_for = |part: &Term| {
            let mut rules = self.rules_like(part);
            rules.find_map(|(index, rule)| self.matcher(&rule.lhs, part).map(|_| index))
        };
        let path = find_position(term, &mut |part| rule_for(part).is_some())?;
        Some((rule_for(subterm(term, &path)?)?, path))
    }

    /// The leftmost innermost step strictly below a position.
    pub fn step_below(&self, term: &Term, path: &[usize]) -> Option<Step> {
        let mut args = subterm(term, path)?.args().iter().enumerate();
        args.find_map(|(index, arg)| {
            let (rule, below) = self.innermost_step(arg)?;
            Some((rule, [path, &[index], &below].concat()))
        })
    }
}
