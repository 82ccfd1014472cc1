//! The rewrite system as the searches see it.
//!
//! Terms are flat arrays of numbered symbols ([`term`]). The rules are sorted by structure, so that
//! names and the order in the file do not steer a search. A symbol is *defined* if it is the root
//! of a left-hand side, and a *constructor* otherwise. A *call* is a subterm with a defined root.

mod changes;
mod components;
mod extra;
pub mod indexed;
mod namer;
mod needed;
mod order;
pub mod replay;
mod sorts;
mod start;
mod strategy;
mod subterm_criterion;
pub mod term;
#[cfg(test)]
pub mod testing;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use meander_schema::{self as syntax, Name, Rational, StartTerms, Strategy};
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

pub use changes::Change;
pub use components::{CALL_COMPARED_COST, Component};
pub use namer::Namer;
pub use needed::{NeededSteps, Variables};
pub use sorts::Sorts;
pub use start::{LARGEST_REACHED_TERM, LONGEST_ENTRY, Start};

use changes::Changes;
use extra::Extras;
use term::{Cell, Matcher, Symbol, Term, TermBuf, TermExt, push_application};

/// If root steps may turn a symbol into more symbols than this, it is taken to turn into any.
const MOST_HEAD_CHANGES: usize = 200;

/// The rules, with a strategy and a start. A copy shares the rules and all that is known of them.
#[derive(Clone)]
pub struct System {
    pub strategy: Strategy,
    pub start: Start,
    indexed: Arc<IndexedRules>,
}

impl Deref for System {
    type Target = IndexedRules;

    fn deref(&self) -> &IndexedRules {
        &self.indexed
    }
}

/// The rules with their indexes, and analyses that are computed on first use.
pub struct IndexedRules {
    pub extras: Extras,
    changes: OnceLock<Changes>,
    pub symbol_names: Vec<Name>,
    arities: Vec<usize>,
    pub rules: Vec<Rule>,
    /// The rules for each symbol.
    by_head: Vec<Vec<usize>>,
    /// For each symbol, the rules and outcomes that start with it.
    producers: Vec<Vec<(usize, usize)>>,
    /// The symbol transition graph, backwards: for each symbol, those with a rule that brings it in.
    callers: Vec<Vec<Symbol>>,
    /// What steps at the root may turn each symbol into; `None` for anything.
    head_changes: Vec<OnceLock<Option<FxHashSet<Symbol>>>>,
}

pub struct Rule {
    pub lhs: TermBuf,
    pub outcomes: Vec<Outcome>,
    /// Its index in the problem.
    pub source: usize,
}

#[derive(Clone)]
pub struct Outcome {
    pub term: TermBuf,
    pub probability: Rational,
    /// The probability as a float, to guide the search.
    pub chance: f64,
    /// Its index in the problem's rule.
    pub source: usize,
}

impl Rule {
    pub fn head(&self) -> Symbol {
        self.lhs[0]
            .symbol()
            .expect("a left-hand side is no variable")
    }

    /// Whether it has a single outcome.
    pub fn is_non_probabilistic(&self) -> bool {
        self.outcomes.len() == 1
    }

    /// The left-hand side and the outcomes.
    pub fn sides(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.lhs[..]).chain(self.outcomes.iter().map(|outcome| &outcome.term[..]))
    }

    /// The results of a step at `offset`, unless the rule does not apply or one exceeds `most`.
    pub fn rewrite(&self, term: &Term, offset: usize, most: usize) -> Option<Vec<TermBuf>> {
        let matcher = Matcher::find(&self.lhs, term.at(offset))?;
        let results = self.outcomes.iter();
        results
            .map(|outcome| matcher.plug(term, offset, &outcome.term, most))
            .collect()
    }
}

/// Turns terms as they were read into flat ones.
#[derive(Default)]
struct Flattener<'a> {
    symbols: FxHashMap<(&'a Name, usize), Symbol>,
    names: Vec<Name>,
    arities: Vec<usize>,
    variables: FxHashMap<&'a Name, usize>,
}

impl<'a> Flattener<'a> {
    fn push(&mut self, term: &'a syntax::Term, extra: &'a syntax::Substitution, out: &mut TermBuf) {
        if let Some(image) = extra.get(term.name()).filter(|_| term.is_var()) {
            return self.push(image, extra, out);
        }
        if term.is_var() {
            let next = self.variables.len();
            return out.push(Cell::var(
                *self.variables.entry(term.name()).or_insert(next),
            ));
        }
        let symbol = *self
            .symbols
            .entry((term.name(), term.args().len()))
            .or_insert_with(|| {
                self.names.push(term.name().clone());
                self.arities.push(term.args().len());
                self.names.len() - 1
            });
        push_application(out, symbol, |out| {
            term.args()
                .iter()
                .for_each(|arg| self.push(arg, extra, out))
        });
    }

    fn term(&mut self, term: &'a syntax::Term, extra: &'a syntax::Substitution) -> TermBuf {
        let mut out = TermBuf::with_capacity(term.size());
        self.push(term, extra, &mut out);
        out
    }

    fn rule(
        &mut self,
        source: usize,
        rule: &'a syntax::Rule,
        extra: &'a syntax::Substitution,
    ) -> Rule {
        self.variables = FxHashMap::default();
        let lhs = self.term(&rule.lhs, extra);
        let outcomes = rule
            .outcomes
            .iter()
            .enumerate()
            .map(|(source, outcome)| Outcome {
                term: self.term(&outcome.term, extra),
                probability: outcome.probability.clone(),
                chance: outcome
                    .probability
                    .to_f64()
                    .unwrap_or(0.0)
                    .max(f64::MIN_POSITIVE),
                source,
            });
        let outcomes: Vec<Outcome> = outcomes.collect();
        Rule {
            lhs,
            outcomes,
            source,
        }
    }
}

impl System {
    #[cfg(test)]
    pub fn new(rules: &[syntax::Rule], strategy: Strategy) -> System {
        System::starting(rules, strategy, &StartTerms::All)
    }

    /// The start term may use only symbols that occur in the rules.
    pub fn starting(rules: &[syntax::Rule], strategy: Strategy, start: &StartTerms) -> System {
        let extras = Extras::new(rules);
        let extra = |(index, rule): (usize, &syntax::Rule)| match extras.exist() {
            true => extras.at(index, rule, &rule.lhs),
            false => syntax::Substitution::new(),
        };
        let images: Vec<syntax::Substitution> = rules.iter().enumerate().map(extra).collect();
        let mut flattener = Flattener::default();
        let rules = rules
            .iter()
            .enumerate()
            .map(|(source, rule)| flattener.rule(source, rule, &images[source]));
        let mut rules: Vec<Rule> = rules.collect();
        let nothing = syntax::Substitution::new();
        let start = match start {
            StartTerms::All => Start::All,
            StartTerms::Basic => Start::Basic,
            StartTerms::One(term) => Start::One(flattener.term(term, &nothing).canonical()),
        };
        let symbol_names = flattener.names;
        order::sort(&mut rules, symbol_names.len());
        let mut by_head: Vec<Vec<usize>> = vec![Vec::new(); symbol_names.len()];
        let mut producers: Vec<Vec<(usize, usize)>> = vec![Vec::new(); symbol_names.len()];
        let mut callers = by_head.clone();
        for (index, rule) in rules.iter().enumerate() {
            by_head[rule.head()].push(index);
            for (outcome, Outcome { term, .. }) in rule.outcomes.iter().enumerate() {
                if let Some(head) = term[0].symbol() {
                    producers[head].push((index, outcome));
                }
                for symbol in term.iter().filter_map(|cell| cell.symbol()) {
                    if callers[symbol].last() != Some(&rule.head()) {
                        callers[symbol].push(rule.head());
                    }
                }
            }
        }
        let head_changes = symbol_names.iter().map(|_| OnceLock::new()).collect();
        let indexed = IndexedRules {
            extras,
            changes: OnceLock::new(),
            symbol_names,
            arities: flattener.arities,
            rules,
            by_head,
            producers,
            callers,
            head_changes,
        };
        System {
            strategy,
            start,
            indexed: Arc::new(indexed),
        }
    }

    pub fn under(&self, strategy: Strategy) -> System {
        System {
            strategy,
            ..self.clone()
        }
    }

    pub fn from(&self, start: Start) -> System {
        System {
            start,
            ..self.clone()
        }
    }

    /// The rules whose left-hand side starts like `cell`.
    pub fn rules_for(&self, cell: Cell) -> &[usize] {
        cell.symbol().map_or(&[], |symbol| &self.by_head[symbol])
    }

    /// The rules and outcomes whose result starts like `cell`.
    pub fn producers_of(&self, cell: Cell) -> &[(usize, usize)] {
        cell.symbol().map_or(&[], |symbol| &self.producers[symbol])
    }

    pub fn arity(&self, symbol: Symbol) -> usize {
        self.arities[symbol]
    }

    pub fn has_rules(&self, symbol: Symbol) -> bool {
        !self.by_head[symbol].is_empty()
    }

    pub fn is_innermost(&self) -> bool {
        self.strategy == Strategy::Innermost
    }

    /// Whether some rule is duplicating: an outcome has more copies of a variable than the
    /// left-hand side.
    pub fn copies_variables(&self) -> bool {
        self.rules.iter().any(|rule| {
            let mut left: Vec<usize> = vec![0; rule.lhs.fresh_variable()];
            rule.lhs.variables().for_each(|x| left[x] += 1);
            rule.sides().any(|side| {
                let mut copies: Vec<usize> = side.variables().collect();
                copies.sort_unstable();
                let mut runs = copies.chunk_by(|one, other| one == other);
                runs.any(|run| run.len() > left[run[0]])
            })
        })
    }

    /// Whether every rule has a single outcome.
    pub fn is_non_probabilistic(&self) -> bool {
        self.rules.iter().all(Rule::is_non_probabilistic)
    }

    pub fn is_defined(&self, cell: Cell) -> bool {
        !self.rules_for(cell).is_empty()
    }

    /// The offsets of the subterms that start with a defined symbol.
    pub fn calls(&self, term: &Term) -> impl Iterator<Item = usize> {
        (0..term.len()).filter(|&offset| self.is_defined(term[offset]))
    }

    /// The subterms of a rule's outcomes that start with a defined symbol.
    pub fn calls_of(&self, rule: usize) -> impl Iterator<Item = &Term> {
        let results = self.rules[rule].sides().skip(1);
        results.flat_map(|term| self.calls(term).map(|offset| term.at(offset)))
    }

    /// Whether steps at the root may turn a term that starts with `from` into one with `to`.
    pub fn head_may_change(&self, from: Cell, to: Cell) -> bool {
        let start = from.symbol().filter(|_| self.is_defined(from));
        let Some((start, goal)) = start.zip(to.symbol()) else {
            return false;
        };
        let reached = self.head_changes[start].get_or_init(|| {
            let mut reached: FxHashSet<Symbol> = FxHashSet::default();
            let mut pending: Vec<Symbol> = vec![start];
            let mut looks = 0..MOST_HEAD_CHANGES * MOST_HEAD_CHANGES;
            while let Some(symbol) = pending.pop() {
                for outcome in self.by_head[symbol]
                    .iter()
                    .flat_map(|&rule| &self.rules[rule].outcomes)
                {
                    looks.next()?;
                    let head = outcome.term[0]
                        .symbol()
                        .filter(|_| reached.len() < MOST_HEAD_CHANGES)?;
                    if reached.insert(head) {
                        pending.push(head);
                    }
                }
            }
            Some(reached)
        });
        reached
            .as_ref()
            .is_none_or(|reached| reached.contains(&goal))
    }
}
