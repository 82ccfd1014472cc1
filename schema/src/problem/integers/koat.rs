//! What a rule in KoAT's format means.

use num_traits::Signed;

use super::arithmetic::whole;
use super::draws::{self, Target};
use super::expression::{Expression, Form};
use super::file;
use super::guard::{Conjunction, Guard};
use super::reader::Reader;
use super::scope::{Place, Scope};
use crate::integers::{Call, Outcome, Polynomial};
use crate::problem::source::Parsed;
use crate::text::quoted;

/// Probabilities as whole weights over their sum.
struct Weights {
    each: Vec<Polynomial>,
    total: Polynomial,
}

/// Adds one rule for each conjunction of the guard, and each sign of the probabilities' denominator.
pub fn add_rule<'a>(reader: &mut Reader<'a>, rule: &file::Rule<'a>) -> Parsed<()> {
    let (symbol, parameters) = reader.head(&rule.left)?;
    reader.admit_outcomes(rule.outcomes.len())?;
    let mut scope = Scope::new(reader, parameters);
    let mut guard = scope.guard(rule.guard.as_ref())?;
    let guarded = scope.free.len();
    let cost = scope.cost(rule.cost.as_ref())?;
    let signs = scope.weights(rule)?;
    let mut targets: Vec<Target> = Vec::new();
    for outcome in &rule.outcomes {
        let calls = scope.targets(&outcome.term)?;
        let draws = std::mem::take(&mut scope.draws);
        for draw in &draws {
            guard = scope.with_ordered_ends(guard, draw)?;
        }
        targets.push(Target::new(calls, draws));
    }
    scope.doubt_free_variables(guarded)?;

    scope.reader.arithmetic.offset = symbol.offset;
    let mut valid = Guard::new();
    for weights in &signs {
        let conditions = scope.conditions(weights)?;
        for conjunction in scope.both(&guard, &conditions)? {
            let outcomes = scope.outcomes(&conjunction, weights, &targets)?;
            let normal = scope.rule(symbol, conjunction.polynomials(), &cost, outcomes);
            scope.reader.add(normal)?;
        }
        valid.extend(conditions);
    }
    if !guard.iter().all(|it| it.implies(&valid)) {
        let doubt =
            "this rule applies only where its probabilities are defined and between 0 and 1";
        scope.reader.source.note(symbol.offset, doubt.to_owned());
    }
    Ok(())
}

impl<'a> Scope<'_, 'a> {
    fn probability(&mut self, outcome: &file::Outcome<'a>, is_alone: bool) -> Parsed<Polynomial> {
        let Some(written) = &outcome.weight else {
            let cause = "one of several outcomes needs a probability, as in `0.5:f(x)`";
            return match is_alone {
                true => Ok(whole(1)),
                false => Err(self.error(outcome.term.offset, cause)),
            };
        };
        let probability = self.polynomial(written, Place::Probability)?;
        if probability.as_constant().is_some_and(|it| it.is_negative()) {
            return Err(self.error(written.offset, "this probability is negative"));
        }
        Ok(probability)
    }

    /// Multiplies the probabilities by their common denominator, such as `x` for `x^-1`. If that
    /// can be negative, the negated weights are a second result.
    fn weights(&mut self, rule: &file::Rule<'a>) -> Parsed<Vec<Weights>> {
        let is_alone = rule.outcomes.len() == 1;
        let each = rule
            .outcomes
            .iter()
            .map(|it| self.probability(it, is_alone));
        let mut each = each.collect::<Parsed<Vec<Polynomial>>>()?;
        let arithmetic = &mut self.reader.arithmetic;
        arithmetic.offset = rule.left.offset;
        let mut total = whole(1);
        let mut has_sign = false;
        for (variable, inverse) in &self.inverses {
            let monomials = each.iter().flat_map(|it| it.0.keys());
            let most = *monomials
                .filter_map(|it| it.get(inverse))
                .max()
                .unwrap_or(&0);
            let variable = Polynomial::variable(variable.clone());
            for weight in each.iter_mut().chain([&mut total]) {
                *weight = arithmetic
                    .replace_powers(weight, inverse, |this, it| this.power(&variable, most - it))?;
            }
            has_sign |= most % 2 == 1;
        }
        let mut sum = whole(0);
        for weight in &each {
            arithmetic.add(&mut sum, weight)?;
        }
        if sum != total {
            let cause = match total == whole(1) {
                true => format!("the probabilities of this rule add up to {sum}, not 1"),
                false => {
                    format!("the probabilities of this rule add up to ({sum})/({total}), not 1")
                }
            };
            return Err(self.error(rule.left.offset, cause));
        }
        arithmetic.scale(each.iter_mut().chain([&mut total]).collect())?;
        let mut signs: Vec<Weights> = Vec::new();
        for sign in if has_sign { &[1, -1][..] } else { &[1] } {
            let sign = whole(*sign);
            let signed = each.iter().map(|it| arithmetic.product(it, &sign));
            signs.push(Weights {
                each: signed.collect::<Parsed<Vec<Polynomial>>>()?,
                total: arithmetic.product(&total, &sign)?,
            });
        }
        Ok(signs)
    }

    /// Where the weights are those of a distribution.
    fn conditions(&mut self, weights: &Weights) -> Parsed<Guard> {
        let mut all = self.comparison(&weights.total, ">", &whole(0))?;
        for weight in &weights.each {
            let next = self.comparison(weight, ">=", &whole(0))?;
            all = self.both(&all, &next)?;
        }
        Ok(all)
    }

    fn outcomes(
        &mut self,
        guard: &Conjunction,
        weights: &Weights,
        targets: &[Target],
    ) -> Parsed<Vec<Outcome>> {
        let mut outcomes: Vec<Outcome> = Vec::new();
        for (weight, target) in weights.each.iter().zip(targets) {
            let is_possible = self.comparison(weight, ">", &whole(0))?;
            for known in self.both(std::slice::from_ref(guard), &is_possible)? {
                for mut outcome in self.resolve(target, &known, targets.len() == 1)? {
                    outcome.weight = self.reader.arithmetic.product(&outcome.weight, weight)?;
                    outcomes.push(outcome);
                }
                self.reader.admit_outcomes(outcomes.len())?;
            }
        }
        let weights = outcomes.iter_mut().map(|it| &mut it.weight).collect();
        self.reader.arithmetic.scale(weights)?;
        Ok(outcomes)
    }

    /// The calls of `g(…)` or `Com_2(g(…), h(…))`.
    fn targets(&mut self, term: &Expression<'a>) -> Parsed<Vec<Call>> {
        let mut targets = std::slice::from_ref(term);
        if let Some((symbol, arguments)) = term.as_term()
            && let Some(count) = symbol.text.strip_prefix("Com_")
            && let Ok(count) = count.parse::<usize>()
        {
            if count != arguments.len() {
                let name = quoted(symbol.text);
                let cause = format!("{name} must hold {count} calls, not {}", arguments.len());
                return Err(self.error(symbol.offset, cause));
            }
            targets = arguments;
        }
        let mut calls: Vec<Call> = Vec::new();
        for target in targets {
            let Some((symbol, arguments)) = target.as_term() else {
                return Err(self.error(target.offset, "expected a call here, as in `f(x)`"));
            };
            let call = self.call(symbol, arguments)?;
            if self.reader.is_call(symbol, arguments.len())? {
                arguments.iter().for_each(|it| self.doubt_bare_draw(it));
                calls.push(call);
            } else {
                self.reader.doubt_constructor(symbol, arguments.len());
            }
        }
        Ok(calls)
    }

    fn doubt_bare_draw(&mut self, argument: &Expression<'a>) {
        if matches!(&argument.form, Form::Application(name, _) if draws::is_distribution(name.text))
        {
            let doubt = "this argument becomes the sample itself, but older KoAT files mean that \
                         it is added to the old value: for that, write `x + …`";
            self.reader.source.note(argument.offset, doubt.to_owned());
        }
    }
}
