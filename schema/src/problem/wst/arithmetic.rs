//! Names such as `x+2`, which people mean as arithmetic and which are one symbol here.

use super::{Parser, variables};
use crate::problem::integers;
use crate::problem::source::Parsed;
use crate::start::{is_numeral, split_power};
use crate::text::quoted;

const OPERATORS: &str = "+-−*·×/%^<>=≤≥!&|:.[]#";
/// These also join the words of ordinary names, such as `move-x`.
const JOINERS: &str = "-.#!";

/// How far a name looks like an expression.
#[derive(PartialEq)]
pub enum Likeness {
    None,
    Possible,
    Certain,
}

impl Parser<'_> {
    pub(super) fn likeness_to_arithmetic(&self, name: &str, arity: usize) -> Likeness {
        let is_variable = |word: &str| match &self.variables {
            Some(declared) => declared.contains(word),
            None => self.paper_notation && variables::is_variable(word),
        };
        let has_factor = name.starts_with(|c: char| c.is_ascii_digit())
            && is_variable(name.trim_start_matches(|c: char| c.is_ascii_digit()));
        if has_factor || split_power(name).is_some() && !name.contains('^') {
            return Likeness::Possible;
        }
        if !name.contains(|c| OPERATORS.contains(c)) {
            return Likeness::None;
        }
        let operands = name.split(|c| OPERATORS.contains(c));
        let operands: Vec<&str> = operands.filter(|word| !word.is_empty()).collect();
        let has_variable = operands.iter().any(|word| is_variable(word));
        let has_numeral = operands.iter().any(|word| is_numeral(word));
        let has_only_those = (operands.iter()).all(|word| is_variable(word) || is_numeral(word));
        let has_operator = name.contains(|c| OPERATORS.contains(c) && !JOINERS.contains(c));
        if has_variable && has_only_those && arity == 0 {
            Likeness::Certain
        } else if has_operator && operands.len() > 1 && !is_numeral(name) {
            match (has_variable, has_numeral) {
                (true, _) if name.contains(['+', '*']) => Likeness::Certain,
                (false, false) => Likeness::None,
                _ => Likeness::Possible,
            }
        } else {
            Likeness::None
        }
    }

    /// Bare rules are written by hand, so such a name is a slip there.
    pub(super) fn refuse_arithmetic(&self) -> Parsed<()> {
        let expressions = self.uses.iter().filter(|&(&(name, arity), first)| {
            self.is_bare
                && !first.is_explicit
                && self.likeness_to_arithmetic(name, arity) == Likeness::Certain
        });
        match expressions.min_by_key(|(_, first)| first.offset) {
            Some((&(name, _), first)) => Err(self.source.error(first.offset, doubt(name))),
            None => Ok(()),
        }
    }
}

pub fn doubt(name: &str) -> String {
    format!(
        "{} is one name, as terms have no arithmetic and no infix operators: \
         write `s(s(x))` for `x+2`, and `cons(x,xs)` for `x:xs`; {}",
        quoted(name),
        integers::HINT
    )
}
