//! Symbolic rewriting of indexed terms, leftmost innermost, by rules and by lemmas.
//!
//! A step must be valid for all values of the parameters. So where a power hides whether a rule
//! matches, the rewriter looks for a lemma, and otherwise asks its caller for a case split.

use meander_schema::certificate::rules::indexed::{
    Action, Expression, Indexed, Instance, Lemma, Use,
};
use meander_schema::{Name, Position, Rational, Rule, Strategy};
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lemma;
use super::matching::{Mismatch, matcher};
use super::names::Names;
use crate::trs::indexed::algebra::{Algebra, number};
use crate::trs::indexed::tower::{at, has_power, instantiated, plain_positions, replaced};
use crate::work::{Affine, Budget, affine};

/// Going over a term, by its symbols.
const TERM_COST: Affine = affine(96, 12);
/// Matching a left-hand side, by its symbols.
const MATCH_COST: Affine = affine(0, 12);

pub struct Rewriter<'a> {
    rules: &'a [Rule],
    /// Each rule's left-hand side and outcomes.
    sides: Vec<(Indexed, Vec<Indexed>)>,
    by_symbol: FxHashMap<(&'a Name, usize), Vec<usize>>,
    /// The function symbols in left-hand sides.
    symbols: FxHashSet<Name>,
    is_innermost: bool,
    pub lemmas: Vec<Lemma>,
    /// The left-hand sides for which a lemma was, or is being, looked for.
    pub tried: FxHashSet<Indexed>,
    pub choices: Choices,
    pub budget: Budget,
}

/// For each set of rules that has matched one call, the index of the rule to take.
#[derive(Default)]
pub struct Choices(Vec<(Vec<usize>, usize)>);

impl Choices {
    fn pick(&mut self, rules: Vec<usize>) -> usize {
        if let Some((_, choice)) = self.0.iter().find(|(known, _)| *known == rules) {
            return rules[*choice];
        }
        let first = rules[0];
        if rules.len() > 1 {
            self.0.push((rules, 0));
        }
        first
    }

    /// Backtracks to the next combination of choices, and tells whether there is one.
    pub fn advance(&mut self) -> bool {
        while let Some((rules, choice)) = self.0.pop() {
            if choice + 1 < rules.len() {
                self.0.push((rules, choice + 1));
                return true;
            }
        }
        false
    }
}

/// How the evaluation of a term goes on.
pub enum Move {
    Do(Action),
    /// It depends on whether this parameter is 0.
    Split(Name),
    Stop,
}

/// The result of a step, or of the use of a lemma.
pub struct Effect {
    pub outcomes: Vec<(Indexed, Rational)>,
    /// A lower bound on the rewrite steps.
    pub steps: Expression,
}

impl<'a> Rewriter<'a> {
    pub fn new(rules: &'a [Rule], strategy: Strategy, budget: Budget) -> Rewriter<'a> {
        let mut by_symbol: FxHashMap<(&Name, usize), Vec<usize>> = FxHashMap::default();
        let mut sides: Vec<(Indexed, Vec<Indexed>)> = Vec::new();
        for (index, rule) in rules.iter().enumerate() {
            let symbol = (rule.lhs.name(), rule.lhs.args().len());
            by_symbol.entry(symbol).or_default().push(index);
            let outcomes = rule.outcomes.iter().map(|outcome| (&outcome.term).into());
            sides.push(((&rule.lhs).into(), outcomes.collect()));
        }
        let parts = rules.iter().flat_map(|rule| rule.lhs.subterms());
        let symbols = parts
            .filter(|part| !part.is_var())
            .map(|part| part.name().clone());
        Rewriter {
            rules,
            sides,
            by_symbol,
            symbols: symbols.collect(),
            is_innermost: strategy == Strategy::Innermost,
            lemmas: Vec::new(),
            tried: FxHashSet::default(),
            choices: Choices::default(),
            budget,
        }
    }

    pub fn lhs(&self, rule: usize) -> &Indexed {
        &self.sides[rule].0
    }

    pub fn outcomes(&self, rule: usize) -> &[Indexed] {
        &self.sides[rule].1
    }

    /// Names that are fresh for the rules and for the term.
    pub fn names<'n>(&'n self, term: &'n Indexed) -> Names<'n> {
        Names::new(&self.symbols, term)
    }

    /// Spends the work of going over the term, and tells whether any is left.
    pub fn charge(&mut self, term: &Indexed) -> bool {
        self.budget.spend(TERM_COST.of(term.size()));
        !self.budget.is_exhausted()
    }

    /// Whether the term starts with a defined symbol.
    pub fn is_call(&self, term: &Indexed) -> bool {
        term.symbol()
            .is_some_and(|symbol| self.by_symbol.contains_key(&symbol))
    }

    pub fn is_constructor_term(&self, term: &Indexed) -> bool {
        !self.is_call(term) && self.has_constructor_arguments(term)
    }

    pub fn has_constructor_arguments(&self, term: &Indexed) -> bool {
        term.args().iter().all(|arg| self.is_constructor_term(arg))
    }

    /// Under innermost rewriting, a lemma or a mark may only put constructor terms for variables.
    fn admits(&self, instance: &Instance) -> bool {
        !self.is_innermost
            || instance
                .terms
                .values()
                .all(|term| self.is_constructor_term(term))
    }

    /// The positions of the calls, inner ones first, from left to right.
    pub fn calls(&self, term: &Indexed) -> Vec<Position> {
        plain_positions(term, &|part| self.is_call(part))
    }

    /// The rules that match the call, or else a parameter on which it depends whether one does.
    pub fn matching_rules(&mut self, call: &Indexed) -> Result<Vec<(usize, Instance)>, Mismatch> {
        let mut found: Vec<(usize, Instance)> = Vec::new();
        let mut mismatch = Mismatch::Never;
        let rules = call.symbol().and_then(|symbol| self.by_symbol.get(&symbol));
        for &rule in rules.into_iter().flatten() {
            let lhs = &self.sides[rule].0;
            self.budget.spend(MATCH_COST.of(lhs.size()));
            match matcher(lhs, call) {
                Ok(instance) => found.push((rule, instance)),
                Err(own) if mismatch == Mismatch::Never => mismatch = own,
                Err(_) => {}
            }
        }
        if found.is_empty() {
            Err(mismatch)
        } else {
            Ok(found)
        }
    }

    /// Whether the strategy leaves exactly one position to rewrite in a term without powers.
    pub fn has_one_redex(&mut self, term: &Indexed) -> bool {
        let mut redexes = self.calls(term);
        redexes.retain(|position| self.matching_rules(at(term, position)).is_ok());
        let Some((first, others)) = redexes.split_first() else {
            return false;
        };
        others
            .iter()
            .all(|other| self.is_innermost && first.0.starts_with(&other.0))
    }

    /// The use of a known lemma that changes the call, which stands at the position.
    pub fn lemma_for(&self, call: &Indexed, position: &Position) -> Option<Use> {
        self.lemmas.iter().enumerate().find_map(|(target, lemma)| {
            let instance = matcher(&lemma.lhs, call).ok()?;
            let is_useful = self.admits(&instance) && instantiated(&lemma.rhs, &instance)? != *call;
            is_useful.then(|| Use {
                target,
                position: position.clone(),
                instance,
            })
        })
    }

    /// The outermost instances of the root in the term.
    pub fn marks(&self, root: &Indexed, term: &Indexed) -> Result<Vec<Use>, Mismatch> {
        let mut marks: Vec<Use> = Vec::new();
        for position in plain_positions(term, &|part| part.symbol() == root.symbol()) {
            match matcher(root, at(term, &position)) {
                Ok(instance) if self.admits(&instance) => {
                    marks.retain(|inner| !inner.position.0.starts_with(&position.0));
                    marks.push(Use {
                        target: 0,
                        position,
                        instance,
                    });
                }
                Ok(_) | Err(Mismatch::Never) => {}
                Err(undecided) => return Err(undecided),
            }
        }
        Ok(marks)
    }

    /// The move of the first call that has one and is parallel to all the `marks`. `depth` counts
    /// the lemmas whose proofs are waiting for this move.
    pub fn next_move(&mut self, term: &Indexed, marks: &[Use], depth: usize) -> Move {
        for position in self.calls(term) {
            let call = at(term, &position);
            let overlaps = |mark: &Use| {
                mark.position
                    .0
                    .iter()
                    .zip(&position.0)
                    .all(|(one, other)| one == other)
            };
            if marks.iter().any(overlaps)
                || !self.charge(call)
                || (self.is_innermost && !self.has_constructor_arguments(call))
            {
                continue;
            }
            if has_power(call)
                && let Some(used) = self.lemma_for(call, &position)
            {
                return Move::Do(Action::Lemma(used));
            }
            match self.matching_rules(call) {
                Ok(matches) => {
                    let rules = matches.into_iter().map(|(rule, _)| rule).collect();
                    return Move::Do(Action::Step(self.choices.pick(rules), position));
                }
                Err(Mismatch::Never) => {}
                Err(Mismatch::Depends(name)) => {
                    lemma::learn(self, call, depth);
                    let used = self.lemma_for(call, &position);
                    return used.map_or(Move::Split(name), |used| Move::Do(Action::Lemma(used)));
                }
            }
        }
        Move::Stop
    }

    /// Takes a step, or uses a lemma. `None` if a result is too large.
    pub fn apply(&self, term: &Indexed, action: &Action) -> Option<Effect> {
        match action {
            Action::Step(rule, position) => {
                let instance = matcher(self.lhs(*rule), at(term, position)).ok()?;
                let mut outcomes: Vec<(Indexed, Rational)> = Vec::new();
                for (rhs, outcome) in self.outcomes(*rule).iter().zip(&self.rules[*rule].outcomes) {
                    let result = replaced(term, &position.0, &instantiated(rhs, &instance)?)?;
                    outcomes.push((result, outcome.probability.clone()));
                }
                Some(Effect {
                    outcomes,
                    steps: number(1),
                })
            }
            Action::Lemma(used) => {
                let lemma = &self.lemmas[used.target];
                let rhs = instantiated(&lemma.rhs, &used.instance)?;
                Some(Effect {
                    outcomes: vec![(replaced(term, &used.position.0, &rhs)?, Rational::one())],
                    steps: lemma.steps.at(&used.instance.exponents)?,
                })
            }
            Action::Leaf(_) => None,
        }
    }
}
