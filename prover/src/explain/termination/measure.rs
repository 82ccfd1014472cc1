//! Works out sizes and costs of terms, and lists the definitions that this took.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;
use meander_schema::Term;
use meander_schema::certificate::termination::{Meaning, Measure, Monomial};

use super::cases::{Cases, Symbol, head, spelt};
use super::maxima;
use super::polynomial::{Polynomial, Value};
use crate::explain::story::{Block, listing};
use crate::explain::termination::tuning::MEASURING_EFFORT;
use crate::explain::words;

/// A value is `None` if it is too long to write out.
pub struct Gauge<'a> {
    dimension: usize,
    meanings: HashMap<Symbol, &'a Meaning>,
    /// The symbols whose size has been asked for.
    sized: BTreeSet<Symbol>,
    /// Those whose cost has.
    priced: BTreeSet<Symbol>,
    effort_left: usize,
}

impl<'a> Gauge<'a> {
    pub fn new(measure: &'a Measure) -> Gauge<'a> {
        let entry = |meaning: &'a Meaning| ((meaning.name.clone(), meaning.arity), meaning);
        Gauge {
            dimension: measure.dimension,
            meanings: measure.symbols.iter().map(entry).collect(),
            sized: BTreeSet::new(),
            priced: BTreeSet::new(),
            effort_left: MEASURING_EFFORT,
        }
    }

    /// Only the arguments that the polynomials mention are measured.
    fn evaluate(&mut self, polynomials: &[Vec<Monomial>], args: &[Term]) -> Option<Value> {
        let mut sizes: BTreeMap<usize, Value> = BTreeMap::new();
        for factor in polynomials.iter().flatten().flat_map(|part| &part.factors) {
            if let Entry::Vacant(entry) = sizes.entry(factor.argument) {
                entry.insert(self.size(args.get(factor.argument)?)?);
            }
        }
        let parts = polynomials.iter().map(|sum| self.sum(sum, &sizes));
        parts.collect::<Option<Vec<Polynomial>>>().map(Value)
    }

    fn sum(&mut self, sum: &[Monomial], sizes: &BTreeMap<usize, Value>) -> Option<Polynomial> {
        sum.iter().try_fold(Polynomial::default(), |sum, monomial| {
            let mut product = Polynomial::one();
            for factor in &monomial.factors {
                let size = sizes[&factor.argument].0.get(factor.component)?;
                let effort = 1 + product.summands() * size.summands();
                self.effort_left = self.effort_left.checked_sub(effort)?;
                product = product.times(size)?;
            }
            sum.plus(&monomial.coefficient, &product)
        })
    }

    pub fn size(&mut self, term: &Term) -> Option<Value> {
        if term.is_var() {
            let component = |index: usize| (self.dimension > 1).then_some(index);
            let unknown = |index: usize| Polynomial::unknown(term.name(), component(index));
            return Some(Value((0..self.dimension).map(unknown).collect()));
        }
        self.sized.insert(head(term));
        match self.meanings.get(&head(term)).copied() {
            Some(meaning) => self.evaluate(&meaning.size, term.args()),
            None => Some(Value::zero(self.dimension)),
        }
    }

    pub fn cost(&mut self, term: &Term) -> Option<Value> {
        if term.is_var() {
            return Some(Value::zero(1));
        }
        self.priced.insert(head(term));
        match self.meanings.get(&head(term)).copied() {
            Some(meaning) => self.evaluate(&meaning.cost, term.args()),
            None => Some(Value::zero(1)),
        }
    }

    /// Whether anything so far has depended on a size.
    fn has_sizes(&self) -> bool {
        let costs = self.priced.iter().filter_map(|of| self.meanings.get(of));
        let mut monomials = costs.flat_map(|meaning| &meaning.cost).flatten();
        !self.sized.is_empty() || monomials.any(|monomial| !monomial.factors.is_empty())
    }

    /// How to read the formulas so far.
    pub fn legend(&self) -> String {
        match (self.has_sizes(), self.dimension) {
            (false, _) => String::new(),
            (true, 1) => " In a sum, a variable stands for its size.".to_owned(),
            (true, dimension) => format!(
                " A size is a list of {dimension} numbers, and x₁ is the first of those of x."
            ),
        }
    }

    /// The costs and sizes that have been asked for.
    pub fn definitions(mut self, cases: &Cases<'_>) -> Block {
        self.effort_left = MEASURING_EFFORT;
        let line = |quantity: &str, pattern: Term, value: Option<Value>| match value {
            Some(value) => format!("{quantity} of {pattern} = {value}"),
            None => format!("{quantity} of {pattern} is too long to write out"),
        };
        let mut lines: Vec<String> = Vec::new();
        for pattern in self.priced.clone().iter().map(|of| cases.pattern(of)) {
            lines.push(line("cost", pattern.clone(), self.cost(&pattern)));
        }
        let (costs, mut has_zeros) = (lines.len(), false);
        for pattern in self.sized.clone().iter().map(|of| cases.pattern(of)) {
            match self.size(&pattern) {
                Some(size) if size.is_zero() => has_zeros = true,
                size => lines.push(line("size", pattern, size)),
            }
        }
        if has_zeros {
            let other = if lines.len() > costs { " other" } else { "" };
            lines.push(format!("size of every{other} symbol that matters here = 0"));
        }
        let summary = format!("The measure, in {}", words::counted(lines.len(), "line"));
        listing(summary, lines)
    }
}

/// What the cost of these cases' calls depends on, in a few words: `the size of n in f(n,m)`.
pub fn cost_in_words(measure: &Measure, cases: &Cases<'_>, subjects: &[usize]) -> String {
    if measure.maxima {
        return maxima::cost_in_words(measure, cases, subjects);
    }
    let (mut gauge, functions) = (Gauge::new(measure), cases.functions(subjects.to_vec()));
    let names = cases.function_names(subjects.to_vec());
    let costs = functions.iter().map(|function| {
        let pattern = cases.pattern(function);
        Some((gauge.cost(&pattern)?.0.pop()?, pattern))
    });
    let costs: Vec<(Polynomial, Term)> = costs.collect::<Option<_>>().unwrap_or_default();
    let is_number = |(cost, _): &(Polynomial, Term)| cost.as_number().is_some();
    match &costs[..] {
        [only] if is_number(only) => format!("the number of calls of {names}"),
        [(cost, pattern)] => {
            let variables: Vec<String> = cost.variables().map(spelt).collect();
            let quantity = if variables.len() == 1 {
                "size"
            } else {
                "joint size"
            };
            format!(
                "the {quantity} of {} in {pattern}",
                words::listed(variables)
            )
        }
        [_, ..] if costs.iter().all(is_number) => {
            format!("a weighted number of the calls of {names}")
        }
        [] => format!("a measure of the calls of {names}"),
        _ => {
            let varying = costs.iter().filter(|cost| !is_number(cost));
            let variables = varying.clone().flat_map(|(cost, _)| cost.variables());
            format!(
                "a measure of {} in {}",
                words::listed(variables.unique().map(spelt)),
                words::listed(varying.map(|(_, pattern)| pattern.to_string()))
            )
        }
    }
}
