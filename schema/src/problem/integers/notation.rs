//! What a rule in our notation means.

use num_traits::{Signed, Zero};

use super::arithmetic::whole;
use super::expression::{Expression, Form};
use super::file;
use super::reader::Reader;
use super::scope::{Place, Scope};
use crate::integers::{Call, Outcome, Polynomial, Range};
use crate::number;
use crate::problem::source::Parsed;
use crate::text::quoted;

/// Adds one rule for each conjunction of the guard.
pub fn add_rule<'a>(reader: &mut Reader<'a>, rule: &file::Rule<'a>) -> Parsed<()> {
    let (symbol, parameters) = reader.head(&rule.left)?;
    reader.admit_outcomes(rule.outcomes.len())?;
    let mut scope = Scope::new(reader, parameters);
    let ranges = rule.outcomes.iter().flat_map(|it| &it.range);
    scope.range_variables = ranges.map(|it| it.variable.text).collect();

    let guard = scope.guard(rule.guard.as_ref())?;
    if let (Some(written), true) = (&rule.guard, guard.is_empty()) {
        let doubt = "this guard never holds, so the rule never applies";
        scope.reader.source.note(written.offset, doubt.to_owned());
    }
    let guarded = scope.free.len();
    let mut outcomes: Vec<Outcome> = Vec::new();
    for outcome in &rule.outcomes {
        outcomes.push(scope.outcome(outcome, &outcomes)?);
    }
    let cost = scope.cost(rule.cost.as_ref())?;
    scope.doubt_free_variables(guarded)?;

    scope.reader.arithmetic.offset = symbol.offset;
    scope.admit_total(rule, &outcomes)?;
    let weights = outcomes.iter_mut().map(|it| &mut it.weight).collect();
    scope.reader.arithmetic.scale(weights)?;
    for conjunction in guard {
        let normal = scope.rule(symbol, conjunction.polynomials(), &cost, outcomes.clone());
        scope.reader.add(normal)?;
    }
    Ok(())
}

fn is_probability(weight: &Expression<'_>) -> bool {
    matches!(weight.form, Form::Fraction(_)) || weight.as_fraction().is_some()
}

impl<'a> Scope<'_, 'a> {
    fn outcome(&mut self, outcome: &file::Outcome<'a>, earlier: &[Outcome]) -> Parsed<Outcome> {
        let weight = (outcome.weight.as_ref()).map_or(Ok(whole(1)), |it| self.weight(it))?;
        if let Some(range) = &outcome.range {
            self.range = Some((range.variable.text, self.open_range(range, earlier)?));
        }
        let mut calls: Vec<Call> = Vec::new();
        self.collect_calls(&outcome.term, &mut calls)?;
        Ok(Outcome {
            weight,
            range: self.range.take().map(|(_, range)| range),
            calls,
        })
    }

    fn weight(&mut self, weight: &Expression<'a>) -> Parsed<Polynomial> {
        let value = match (&weight.form, weight.as_fraction()) {
            (Form::Fraction(value), _) => Polynomial::constant(value.clone()),
            (_, Some((_, below))) if below.is_zero() => {
                return Err(self.error(weight.offset, "this fraction divides by 0"));
            }
            (_, Some((above, below))) => Polynomial::constant(number::reduced(above, below)),
            (_, None) => self.polynomial(weight, Place::Weight)?,
        };
        if value.as_constant().is_some_and(|it| it.is_negative()) {
            let doubt = "this weight is negative, so the rule never applies";
            self.reader.source.note(weight.offset, doubt.to_owned());
        }
        Ok(value)
    }

    fn open_range(&mut self, range: &file::Range<'a>, earlier: &[Outcome]) -> Parsed<Range> {
        let name = range.variable;
        if self.is_bound(name.text) {
            let cause = format!(
                "{} is on the left: a range needs a new variable",
                quoted(name.text)
            );
            return Err(self.error(name.offset, cause));
        }
        let mut others = earlier.iter().flat_map(|it| &it.range);
        let variable = match others.any(|it| *it.variable == *name.text) {
            true => self.fresh_variable()?,
            false => name.text.into(),
        };
        let first = self.polynomial(&range.first, Place::Elsewhere)?;
        let last = self.polynomial(&range.last, Place::Elsewhere)?;
        let count = self.reader.arithmetic.difference(&last, &first, 1)?;
        if count.as_constant().is_some_and(|it| it.is_negative()) {
            let doubt = "this range runs backwards, so the rule never applies";
            self.reader
                .source
                .note(range.first.offset, doubt.to_owned());
        }
        Ok(Range {
            variable,
            first,
            last,
            quotients: Vec::new(),
        })
    }

    /// Symbols without rules only hold calls together. Of an expression among them, only the
    /// divisors count.
    fn collect_calls(&mut self, term: &Expression<'a>, calls: &mut Vec<Call>) -> Parsed<()> {
        let Some((symbol, arguments)) = term.as_term() else {
            return self.polynomial(term, Place::Result).map(drop);
        };
        if matches!(term.form, Form::Name(_)) && self.is_bound(symbol.text) {
            if (self.reader.symbols.get(symbol.text)).is_some_and(Vec::is_empty) {
                let cause = format!(
                    "{} could be the variable or a call: rename the variable",
                    quoted(symbol.text)
                );
                return Err(self.error(symbol.offset, cause));
            }
        } else if self.reader.is_call(symbol, arguments.len())? {
            calls.push(self.call(symbol, arguments)?);
        } else {
            self.reader.doubt_constructor(symbol, arguments.len());
            for argument in arguments {
                self.collect_calls(argument, calls)?;
            }
        }
        Ok(())
    }

    /// Constant weights with a fraction or decimal among them are probabilities.
    fn admit_total(&mut self, rule: &file::Rule<'a>, outcomes: &[Outcome]) -> Parsed<()> {
        let arithmetic = &mut self.reader.arithmetic;
        let mut total = whole(0);
        for Outcome { weight, range, .. } in outcomes {
            let count = match range {
                Some(range) => arithmetic.difference(&range.last, &range.first, 1)?,
                None => whole(1),
            };
            arithmetic.add_product(&mut total, weight, &count)?;
        }
        let mut written = rule.outcomes.iter().flat_map(|it| &it.weight);
        let are_constant = outcomes.iter().all(|it| it.weight.as_constant().is_some());
        if are_constant && written.any(is_probability) && total != whole(1) {
            let cause = format!("the probabilities of this rule add up to {total}, not 1");
            let error = self.error(rule.left.offset, cause);
            return Err(match outcomes.iter().any(|it| it.range.is_some()) {
                true => error.hint("each value of a range has the weight before it"),
                false => error,
            });
        }
        if total.0.is_empty() {
            let doubt = "the weights add up to 0, so the rule never applies";
            self.reader.source.note(rule.left.offset, doubt.to_owned());
        }
        Ok(())
    }
}
