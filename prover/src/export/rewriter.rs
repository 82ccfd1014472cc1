//! Rewriting of a certificate's terms, within a fixed amount of work. Once that is spent, or a term
//! is past the limits, the answer is `None`.

use std::cell::Cell;
use std::collections::HashMap;

use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};
use meander_schema::{Name, Rule, Substitution, Term};

use crate::trs::instance;

/// In symbols visited.
const WORK: usize = 50_000_000;

/// A rule's index, and where it is applied.
pub type Move = (usize, Vec<usize>);

pub struct Rewriter<'a> {
    pub rules: &'a [Rule],
    by_symbol: HashMap<&'a Name, Vec<usize>>,
    work: Cell<usize>,
}

pub fn subterm<'t>(term: &'t Term, path: &[usize]) -> Option<&'t Term> {
    (path.iter()).try_fold(term, |term, &index| term.args().get(index))
}

/// The position of the first subterm that passes the test, with arguments before their function.
pub fn find_position(term: &Term, test: &mut impl FnMut(&Term) -> bool) -> Option<Vec<usize>> {
    for (index, arg) in term.args().iter().enumerate() {
        if let Some(mut path) = find_position(arg, test) {
            path.insert(0, index);
            return Some(path);
        }
    }
    test(term).then(Vec::new)
}

fn replaced(term: &Term, path: &[usize], new: Term) -> Term {
    let Some((&index, below)) = path.split_first() else {
        return new;
    };
    let mut args: Vec<Term> = term.args().to_vec();
    args[index] = replaced(&args[index], below, new);
    Term::app(term.name().clone(), args)
}

impl<'a> Rewriter<'a> {
    pub fn new(rules: &'a [Rule]) -> Rewriter<'a> {
        let mut by_symbol: HashMap<&Name, Vec<usize>> = HashMap::new();
        for (index, rule) in rules.iter().enumerate() {
            by_symbol.entry(rule.lhs.name()).or_default().push(index);
        }
        Rewriter {
            rules,
            by_symbol,
            work: Cell::new(WORK),
        }
    }

    pub fn spend(&self, work: usize) -> Option<()> {
        self.work.set(self.work.get().saturating_sub(work));
        (self.work.get() > 0).then_some(())
    }

    fn admit(&self, term: Term) -> Option<Term> {
        (term.size() <= TERM_SIZE && term.depth() <= TERM_DEPTH).then_some(())?;
        self.spend(term.size()).map(|()| term)
    }

    pub fn apply(&self, term: &Term, substitution: &Substitution) -> Option<Term> {
        self.spend(term.size())?;
        self.admit(instance::apply(term, substitution))
    }

    /// What makes the term of the pattern. It spends work, but answers even without any.
    pub fn matcher(&self, pattern: &Term, term: &Term) -> Option<Substitution> {
        let matcher = instance::matcher(pattern, term);
        self.spend(pattern.size().min(term.size()));
        matcher
    }

    /// The rules whose left-hand side starts with the same name, with their indices.
    pub fn rules_like(&self, term: &Term) -> impl Iterator<Item = (usize, &'a Rule)> {
        let indices = self.by_symbol.get(term.name()).into_iter().flatten();
        indices.map(|&index| (index, &self.rules[index]))
    }

    pub fn rewrite(&self, term: &Term, (rule, path): &Move) -> Option<Term> {
        let rule = &self.rules[*rule];
        let matcher = self.matcher(&rule.lhs, subterm(term, path)?)?;
        let result = self.apply(&rule.outcomes[0].term, &matcher)?;
        self.admit(replaced(term, path, result))
    }

    /// The leftmost innermost step strictly below a position.
    pub fn step_below(&self, term: &Term, path: &[usize]) -> Option<Move> {
        let rule_for = |part: &Term| {
            let mut rules = self.rules_like(part);
            rules.find_map(|(index, rule)| self.matcher(&rule.lhs, part).map(|_| index))
        };
        let mut args = subterm(term, path)?.args().iter().enumerate();
        args.find_map(|(index, arg)| {
            let below = find_position(arg, &mut |part| rule_for(part).is_some())?;
            let rule = rule_for(subterm(arg, &below)?)?;
            Some((rule, [path, &[index], &below].concat()))
        })
    }
}
