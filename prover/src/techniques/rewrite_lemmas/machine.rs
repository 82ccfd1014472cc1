//! Runs a program on indexed terms: innermost, from left to right, and by lemmas past the powers.

use meander_schema::certificate::rules::indexed::{
    Action, Expression, Head, Indexed, Instance, Lemma, Use,
};
use meander_schema::{Name, Position, Rational, Rule};
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{Mismatch, matcher};
use crate::techniques::rewrite_lemmas::tuning::WORK_PER_SYMBOL;
use crate::trs::indexed::algebra::{Algebra, Exponents, number};
use crate::trs::indexed::tower::{
    at, has_power, instantiated, modest, places, replaced, with_args,
};
use crate::work::Budget;

pub struct Machine<'a> {
    pub rules: &'a [Rule],
    /// Each rule's left-hand side and outcomes.
    sides: Vec<(Indexed, Vec<Indexed>)>,
    by_symbol: FxHashMap<(&'a Name, usize), Vec<usize>>,
    pub is_innermost: bool,
    pub lemmas: Vec<Lemma>,
    /// The left-hand sides for which a lemma was, or is being, looked for.
    pub tried: FxHashSet<Indexed>,
    /// For each set of rules that was seen to apply to one call, which of them to take.
    pub choices: Vec<(Vec<usize>, usize)>,
    pub budget: Budget,
}

/// What a term goes on with.
pub enum Move {
    Do(Action),
    /// It depends on whether this parameter is 0.
    Split(Name),
    Rest,
}

/// The terms after an action with their probabilities, and its least number of steps.
pub type Effect = (Vec<(Indexed, Rational)>, Expression);

impl<'a> Machine<'a> {
    pub fn new(rules: &'a [Rule], is_innermost: bool, budget: Budget) -> Machine<'a> {
        let mut by_symbol: FxHashMap<(&Name, usize), Vec<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            by_symbol
                .entry((rule.lhs.name(), rule.lhs.args().len()))
                .or_default()
                .push(index);
        }
        let sides = rules.iter().map(|rule| {
            (
                (&rule.lhs).into(),
                rule.outcomes
                    .iter()
                    .map(|outcome| (&outcome.term).into())
                    .collect(),
            )
        });
        Machine {
            rules,
            sides: sides.collect(),
            by_symbol,
            is_innermost,
            lemmas: Vec::new(),
            tried: FxHashSet::default(),
            choices: Vec::new(),
            budget,
        }
    }

    /// Pays for going over the term, and tells whether there is work left.
    pub fn affords(&mut self, term: &Indexed) -> bool {
        self.budget.spend(WORK_PER_SYMBOL * (term.size() + 8));
        !self.budget.is_exhausted()
    }

    pub fn is_call(&self, term: &Indexed) -> bool {
        term.symbol()
            .is_some_and(|symbol| self.by_symbol.contains_key(&symbol))
    }

    pub fn is_data(&self, term: &Indexed) -> bool {
        !term.parts().any(|part| self.is_call(part))
    }

    /// Whether the strategy lets an instance stand for a lemma's use or a mark.
    pub fn admits(&self, instance: &Instance) -> bool {
        !self.is_innermost || instance.terms.values().all(|term| self.is_data(term))
    }

    pub fn calls(&self, term: &Indexed) -> Vec<Position> {
        places(term, &|part| self.is_call(part))
    }

    /// The rules that apply to the call, or else a parameter on which it depends whether one does.
    pub fn applicable(&mut self, call: &Indexed) -> Result<Vec<usize>, Mismatch> {
        let (mut found, mut doubt): (Vec<usize>, Mismatch) = (Vec::new(), Mismatch::Never);
        for &rule in call
            .symbol()
            .and_then(|symbol| self.by_symbol.get(&symbol))
            .into_iter()
            .flatten()
        {
            self.budget
                .spend(WORK_PER_SYMBOL * self.sides[rule].0.size());
            match (
                matcher(&self.sides[rule].0, call, &Exponents::new()),
                &doubt,
            ) {
                (Ok(_), _) => found.push(rule),
                (Err(mismatch), Mismatch::Never) => doubt = mismatch,
                (Err(_), Mismatch::Depends(_)) => {}
            }
        }
        if found.is_empty() {
            Err(doubt)
        } else {
            Ok(found)
        }
    }

    fn choose(&mut self, rules: Vec<usize>) -> usize {
        let known = self
            .choices
            .iter()
            .find(|(set, _)| *set == rules)
            .map(|(_, choice)| *choice);
        let rule = rules[known.unwrap_or(0)];
        self.choices
            .extend((known.is_none() && rules.len() > 1).then_some((rules, 0)));
        rule
    }

    /// Moves on to the next combination of choices, if there is one.
    pub fn choose_otherwise(&mut self) -> bool {
        while let Some((rules, choice)) = self.choices.pop() {
            if choice + 1 < rules.len() {
                self.choices.push((rules, choice + 1));
                return true;
            }
        }
        false
    }

    /// The first call that can move, of those that neither hold nor lie in a `frozen` subterm.
    /// `depth` is the number of lemmas that are waiting for this one.
    pub fn next(&mut self, term: &Indexed, frozen: &[Position], depth: usize) -> Move {
        for position in self.calls(term) {
            let call = at(term, &position);
            let is_frozen = frozen.iter().any(|other| {
                other
                    .0
                    .iter()
                    .zip(&position.0)
                    .all(|(one, other)| one == other)
            });
            if is_frozen
                || !self.affords(call)
                || (self.is_innermost && !call.args().iter().all(|arg| self.is_data(arg)))
            {
                continue;
            }
            let mut shortcut = has_power(call).then(|| self.known_lemma(call)).flatten();
            if shortcut.is_none() {
                match self.applicable(call) {
                    Ok(rules) => return Move::Do(Action::Step(self.choose(rules), position)),
                    Err(Mismatch::Never) => continue,
                    Err(Mismatch::Depends(name)) => {
                        self.learn(call, depth);
                        shortcut = self.known_lemma(call);
                        if shortcut.is_none() {
                            return Move::Split(name);
                        }
                    }
                }
            }
            if let Some((target, instance)) = shortcut {
                return Move::Do(Action::Lemma(Use {
                    target,
                    position,
                    instance,
                }));
            }
        }
        Move::Rest
    }

    /// What a step or the use of one of the lemmas does to the term. `None` if that gets too large.
    pub fn effect(&self, term: &Indexed, action: &Action) -> Option<Effect> {
        match action {
            Action::Step(rule, position) => {
                let (lhs, outcomes) = &self.sides[*rule];
                let instance = matcher(lhs, at(term, position), &Exponents::new()).ok()?;
                let results =
                    outcomes
                        .iter()
                        .zip(&self.rules[*rule].outcomes)
                        .map(|(result, outcome)| {
                            Some((
                                replaced(term, &position.0, &instantiated(result, &instance)?)?,
                                outcome.probability.clone(),
                            ))
                        });
                Some((results.collect::<Option<_>>()?, number(1)))
            }
            Action::Lemma(used) => {
                let lemma = &self.lemmas[used.target];
                let result = replaced(
                    term,
                    &used.position.0,
                    &instantiated(&lemma.rhs, &used.instance)?,
                )?;
                Some((
                    vec![(result, Rational::one())],
                    lemma.steps.at(&used.instance.exponents)?,
                ))
            }
            Action::Leaf(_) => None,
        }
    }

    /// Runs a term without powers to its end, by rules with one outcome, and tells whether that end
    /// is data. Variables stand for their `values`. `None` if it meets chance or runs out of `fuel`.
    pub fn value(
        &mut self,
        term: &Indexed,
        values: &Instance,
        fuel: &mut usize,
    ) -> Option<(Indexed, bool)> {
        if let Head::Variable(name) = term.head() {
            return Some((values.terms.get(name).unwrap_or(term).clone(), true));
        }
        self.budget.spend(4 * WORK_PER_SYMBOL);
        let args = term.args().iter().map(|arg| self.value(arg, values, fuel));
        let (args, are_data): (Vec<Indexed>, Vec<bool>) = args.collect::<Option<_>>()?;
        let (term, are_data) = (modest(with_args(term, args))?, !are_data.contains(&false));
        let Some(rules) = are_data.then(|| self.applicable(&term).ok()).flatten() else {
            let is_data = are_data && !self.is_call(&term);
            return Some((term, is_data));
        };
        *fuel = fuel.checked_sub(1)?;
        let (lhs, outcomes) = rules
            .iter()
            .map(|&rule| &self.sides[rule])
            .find(|(_, outcomes)| outcomes.len() == 1)?
            .clone();
        self.value(
            &outcomes[0],
            &matcher(&lhs, &term, &Exponents::new()).ok()?,
            fuel,
        )
    }
}
