//! Shows a stage's interpretation and its inequalities. The checker computes all values.
//!
//! A term's *size* is its interpretation, and a call's *cost* is that of its tuple symbol.

use itertools::Itertools;
use meander_check::findings::{Comparison, Evaluator, Part, Value};
use meander_schema::certificate::termination::Measure;
use meander_schema::{Rational, Term};

use super::cases::{Cases, spelt};
use super::inequality::{Decrease, Inequality};
use super::polynomial::{Notation, as_number, has_negative, is_short, is_zero, variables};
use crate::explain::story::{Block, listing, prose};
use crate::explain::words;

pub struct Interpretation<'a> {
    cases: &'a Cases<'a>,
    stated: &'a Measure,
    evaluator: Option<Evaluator<'a>>,
    notation: Notation,
}

fn name(part: Part) -> &'static str {
    match part {
        Part::Size => "size",
        Part::Cost => "cost",
    }
}

impl<'a> Interpretation<'a> {
    pub fn new(stated: &'a Measure, cases: &'a Cases<'a>) -> Interpretation<'a> {
        Interpretation {
            cases,
            stated,
            evaluator: cases.findings.evaluator(stated),
            notation: Notation::of(stated),
        }
    }

    /// `None` if it is too long to write out.
    pub fn value(&self, part: Part, term: &Term) -> Option<Value> {
        self.evaluator.as_ref()?.value(part, term).filter(is_short)
    }

    /// `None` if it is too long to write out.
    pub fn compare(
        &self,
        part: Part,
        lhs: &Term,
        outcomes: &[(Rational, Vec<&Term>)],
    ) -> Option<Comparison> {
        let found = self.evaluator.as_ref()?.compare(part, lhs, outcomes)?;
        let outcomes = found.outcomes.iter();
        let is_readable = outcomes
            .flat_map(|it| it.summands.iter().chain([&it.sum]))
            .chain([&found.before, &found.mean, &found.decrease])
            .all(is_short);
        is_readable.then_some(found)
    }

    /// Compares the sizes of the two sides of a case.
    pub fn sizes(&self, case: usize, required: Decrease) -> Inequality {
        let rule = &self.cases.list[case].rule;
        let outcomes = rule.outcomes.iter();
        let outcomes = outcomes.map(|it| (it.probability.clone(), vec![&it.term]));
        Inequality {
            step: self.cases.line(case),
            comparison: self.compare(Part::Size, &rule.lhs, &outcomes.collect_vec()),
            required,
        }
    }

    /// The introduction, and then the interpretation of each symbol for which it is not 0.
    pub fn definitions(&self, introduction: &str, parts: &[Part]) -> [Block; 2] {
        let symbols = self.stated.symbols.iter();
        let patterns: Vec<Term> = symbols
            .map(|meaning| (meaning.name.clone(), meaning.arity))
            .filter(|symbol| self.cases.signature.contains(symbol))
            .sorted()
            .map(|symbol| self.cases.pattern(&symbol))
            .collect();
        let mut lines: Vec<String> = Vec::new();
        let mut has_variables = false;
        for (&part, pattern) in parts.iter().cartesian_product(&patterns) {
            let meaning = match self.value(part, pattern) {
                Some(value) if is_zero(&value) => continue,
                Some(value) => {
                    has_variables |= variables(&value).next().is_some();
                    format!("= {}", self.notation.value(&value))
                }
                None => "is too long to write out".to_owned(),
            };
            lines.push(format!("{} of {pattern} {meaning}", name(part)));
        }
        let names = parts.iter().map(|&part| name(part)).join(" and ");
        lines.push(format!("every other {names} = 0"));
        let legend = match (has_variables, self.stated.dimension) {
            (false, 1) => String::new(),
            (true, 1) => " In a formula, a variable stands for its size.".to_owned(),
            (_, dimension) => format!(
                " A size is a vector of {dimension} numbers, and x₁ is the first of those of x."
            ),
        };
        let summary = format!(
            "The interpretation, in {}",
            words::counted(lines.len(), "line")
        );
        [
            prose(format!("{introduction}{legend}")),
            listing(summary, lines),
        ]
    }

    /// `None` if there is no inequality to show.
    pub fn listing(&self, part: Part, mut inequalities: Vec<Inequality>) -> Option<Block> {
        // A certificate may list a step that the proof does not need, and that the checker skips.
        let fails = |found: &Comparison| has_negative(&found.decrease);
        inequalities.retain(|it| !it.comparison.as_ref().is_some_and(fails));
        if inequalities.is_empty() {
            return None;
        }
        let steps = words::counted(inequalities.len(), "step");
        let summary = format!("The {} before and after {steps}", name(part));
        let lines = inequalities.into_iter();
        let lines = lines.flat_map(|it| it.lines(name(part), self.notation));
        Some(listing(summary, lines.collect()))
    }

    /// Shows that the usable rules do not raise the size. Those whose size is 0 are left out.
    pub fn usable(&self, usable: &[usize], required: Decrease) -> Vec<Block> {
        let mut shown: Vec<Inequality> =
            usable.iter().map(|&it| self.sizes(it, required)).collect();
        shown.retain(|it| !it.comparison.as_ref().is_some_and(|it| is_zero(&it.before)));
        let manner = match required {
            Decrease::WeakInEach => "",
            _ => " on average",
        };
        let subtracted = match self.stated.maxima {
            true => "nothing that is subtracted can be evaluated, and ",
            false => "",
        };
        let others = match shown.len() < usable.len() {
            true => " Where a rule is not shown, the size is 0 before and after.",
            false => "",
        };
        let introduction = prose(format!(
            "Evaluating the arguments of a call does not raise its cost{manner}, for {subtracted}no usable rule raises the size{manner}.{others}"
        ));
        let listing = self.listing(Part::Size, shown);
        listing.map_or(Vec::new(), |listing| vec![introduction, listing])
    }

    /// What the cost of these cases' calls depends on, in a few words: `the size of n in f(n,m)`.
    pub fn cost_in_words(&self, subjects: &[usize]) -> String {
        let cost = |pattern: Term| Some((self.value(Part::Cost, &pattern)?, pattern));
        let symbols = self.cases.defined_symbols(subjects);
        let costs = symbols.iter().map(|it| cost(self.cases.pattern(it)));
        let costs: Vec<(Value, Term)> = costs.collect::<Option<_>>().unwrap_or_default();
        let varying = costs.iter().filter(|(cost, _)| as_number(cost).is_none());
        let names = self.cases.symbol_names(subjects);
        match (&varying.collect_vec()[..], costs.len()) {
            ([], 0) => format!("a measure of the calls of {names}"),
            ([], 1) => format!("the number of calls of {names}"),
            ([], _) => format!("a weighted number of the calls of {names}"),
            (varying, _) if self.stated.maxima => {
                let phrases = varying.iter().map(|(cost, pattern)| {
                    format!("the value {} of {pattern}", self.notation.value(cost))
                });
                phrases.min_by_key(String::len).unwrap_or_default()
            }
            (varying, count) => {
                let names = varying.iter().flat_map(|(cost, _)| variables(cost));
                let names: Vec<String> = names.unique().map(spelt).collect();
                let quantity = match (count, names.len()) {
                    (1, 1) => "the size",
                    (1, _) => "the joint size",
                    _ => "a measure",
                };
                let patterns = words::listed(varying.iter().map(|(_, it)| it.to_string()));
                format!("{quantity} of {} in {patterns}", words::listed(names))
            }
        }
    }
}
