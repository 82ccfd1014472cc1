//! Writes out the sizes and costs of a measure with maxima.

use std::collections::HashMap;

use itertools::Itertools;
use meander_schema::certificate::termination::{Meaning, Measure};
use meander_schema::{Rational, Term};
use num_traits::{One, Zero};

use super::cases::{Cases, Symbol, head};
use super::polynomial::Polynomial;
use crate::explain::story::{Block, listing, prose};
use crate::explain::termination::tuning::MEASURING_EFFORT;
use crate::explain::tuning::MOST_SUMMANDS;
use crate::explain::words;

/// The pieces of a maximum, or `None` if it is too long to write out.
type Pieces = Option<Vec<Polynomial>>;

pub struct Ruler<'a> {
    measure: &'a Measure,
    meanings: HashMap<Symbol, &'a Meaning>,
    effort_left: usize,
}

fn is_above(one: &Polynomial, other: &Polynomial) -> bool {
    let gap = one.clone().plus(&-Rational::one(), other);
    gap.is_some_and(|gap| !gap.has_negative_coefficient())
}

fn pruned(pieces: Vec<Polynomial>) -> Pieces {
    let mut kept: Vec<Polynomial> = Vec::new();
    for piece in pieces {
        if !kept.iter().any(|own| is_above(own, &piece)) {
            kept.retain(|own| !is_above(&piece, own));
            kept.push(piece);
        }
        (kept.len() <= MOST_SUMMANDS).then_some(())?;
    }
    Some(kept)
}

fn maximum(pieces: &[Polynomial]) -> String {
    match pieces {
        [only] => only.to_string(),
        _ => format!("max({})", pieces.iter().join(", ")),
    }
}

impl<'a> Ruler<'a> {
    pub fn new(measure: &'a Measure) -> Ruler<'a> {
        let entry = |meaning: &'a Meaning| ((meaning.name.clone(), meaning.arity), meaning);
        let meanings = measure.symbols.iter().map(entry).collect();
        Ruler {
            measure,
            meanings,
            effort_left: MEASURING_EFFORT,
        }
    }

    fn pieces(&mut self, term: &Term, is_cost: bool) -> Pieces {
        if term.is_var() {
            return Some(vec![Polynomial::unknown(term.name(), None)]);
        }
        let meaning = self.meanings.get(&head(term)).copied();
        let mut pieces: Vec<Polynomial> = Vec::new();
        for piece in meaning
            .iter()
            .flat_map(|it| if is_cost { &it.cost } else { &it.size })
        {
            let mut sum: Vec<Polynomial> = vec![Polynomial::default()];
            for monomial in piece.iter().filter(|it| !it.coefficient.is_zero()) {
                self.effort_left = self.effort_left.checked_sub(sum.len())?;
                let value: Vec<Polynomial> = match monomial.factors.first() {
                    Some(factor) => self.pieces(term.args().get(factor.argument)?, false)?,
                    None => vec![Polynomial::one()],
                };
                let pairs = sum.into_iter().cartesian_product(&value);
                let sums = pairs.map(|(own, added)| own.plus(&monomial.coefficient, added));
                sum = pruned(sums.collect::<Pieces>()?)?;
            }
            pieces.extend(sum);
        }
        pieces.push(Polynomial::default());
        pruned(pieces)
    }

    fn written(&mut self, term: &Term, is_cost: bool) -> String {
        match self.pieces(term, is_cost) {
            None => "(too long to write out)".to_owned(),
            Some(pieces) => maximum(&pieces),
        }
    }

    pub fn cost(&mut self, term: &Term) -> String {
        self.written(term, true)
    }

    /// The total cost of these calls, as it is written after a probability.
    pub fn total(&mut self, calls: &[&Term]) -> String {
        match calls.iter().map(|call| self.cost(call)).join(" + ") {
            sum if sum.is_empty() => "0".to_owned(),
            sum if calls.len() == 1 && (sum.starts_with("max(") || !sum.contains(' ')) => sum,
            sum => format!("({sum})"),
        }
    }

    pub fn definitions(&mut self, cases: &Cases<'_>) -> Block {
        let mut lines: Vec<String> = Vec::new();
        for (quantity, is_cost) in [("cost", true), ("size", false)] {
            for meaning in &self.measure.symbols {
                let pattern = cases.pattern(&(meaning.name.clone(), meaning.arity));
                let value = self.written(&pattern, is_cost);
                lines.extend((value != "0").then(|| format!("{quantity} of {pattern} = {value}")));
            }
        }
        lines.push("every other size and cost = 0".to_owned());
        listing(
            format!("The measure, in {}", words::counted(lines.len(), "line")),
            lines,
        )
    }

    /// That evaluating the arguments of a call does not raise its cost.
    pub fn usable(&mut self, cases: &Cases<'_>, usable: &[usize]) -> Vec<Block> {
        let mut lines: Vec<String> = Vec::new();
        for &case in usable {
            let rule = &cases.list[case].rule;
            let before = self.written(&rule.lhs, false);
            let after = rule.outcomes.iter().map(|it| self.written(&it.term, false));
            lines.extend(step(
                cases.line(case),
                before,
                after.unique().join("  or  "),
                "The size never rises.",
            ));
        }
        let introduction = prose(
            "Evaluating the arguments of a call does not raise its cost: nothing that is subtracted can be evaluated, and no rule that this can use raises the size.",
        );
        let summary = format!(
            "The size before and after {}",
            words::counted(usable.len(), "step")
        );
        match usable.is_empty() {
            true => Vec::new(),
            false => vec![introduction, listing(summary, lines)],
        }
    }
}

/// The lines for one step.
pub fn step(step: String, before: String, after: String, remark: &str) -> [String; 4] {
    [
        step,
        format!("    before: {before}"),
        format!("    after:  {after}"),
        format!("    {remark}"),
    ]
}

/// The simplest cost of these cases' functions that is no constant: `the value max(x − y, 0) of f(x,y)`.
pub fn cost_in_words(measure: &Measure, cases: &Cases<'_>, subjects: &[usize]) -> String {
    let (mut ruler, functions) = (Ruler::new(measure), cases.functions(subjects.to_vec()));
    let patterns = functions.iter().map(|function| cases.pattern(function));
    let phrases = patterns.filter_map(|pattern| {
        let pieces = ruler.pieces(&pattern, true)?;
        let varies = pieces.iter().any(|piece| piece.as_number().is_none());
        varies.then(|| format!("the value {} of {pattern}", maximum(&pieces)))
    });
    phrases.min_by_key(String::len).unwrap_or_else(|| {
        let names = cases.function_names(subjects.to_vec());
        format!("a measure of the calls of {names}")
    })
}
