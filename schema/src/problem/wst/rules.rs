//! Rules, with outcomes as `1/3 : s || 2/3 : t` or, in the paper's notation, `{1/3: s, 2/3: t}`.

use super::variables::WILDCARD;
use super::{Parser, Use, find_arrow, variables};
use crate::Term;
use crate::problem::source::{Parsed, Word};
use crate::problem::weight::Weight;
use crate::term::TermPool;
use crate::text::quoted;

/// The number that the text starts with, if a colon follows that is not the name of a function.
pub fn leading_weight(text: &str) -> Option<&str> {
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit() || "/.+- \t".contains(c));
    let number = &text[..text.len() - after.len()];
    let term = after.trim_start().strip_prefix(':')?;
    (!term.starts_with('(') && number.contains(|c: char| c.is_ascii_digit())).then_some(number)
}

/// Whether the rules use braces or `→` other than in names, where plain WST allows them.
pub fn use_paper_notation(rules: &str) -> bool {
    let mut rest = rules;
    while let Some((_, after)) = find_arrow(rest) {
        let outcomes = after.trim_start().strip_prefix('{');
        if outcomes.is_some_and(|first| leading_weight(first.trim_start()).is_some()) {
            return true;
        }
        rest = after;
    }
    rules.contains('→') && !rules.contains("->")
}

impl Parser<'_> {
    /// Whether a `|` follows the right-hand side `last`, other than as the name of a function.
    fn starts_a_condition(&self, last: &Term) -> bool {
        let is_glued =
            last.args().is_empty() && last.name().len() > 1 && last.name().ends_with('|');
        is_glued
            || (self.rest.starts_with('|') && !self.rest.trim_start_matches('|').starts_with('('))
    }

    pub(super) fn arrow(&mut self) -> Parsed<()> {
        let after_arrow = (self.rest.strip_prefix("->")).or_else(|| self.rest.strip_prefix('→'));
        if after_arrow.is_some_and(|after| after.starts_with('=') && !after.starts_with("=(")) {
            return Err(self
                .source
                .refuse(self.offset(), "relative rewriting (`->=`)"));
        }
        if !self.take("→") {
            self.expect("->", "`->`")?;
        }
        Ok(())
    }

    pub(super) fn rule(&mut self) -> Parsed<()> {
        let start = self.offset();
        let lhs = self.term(1)?;
        let on_the_left = self.guessed.len();
        if self.is_bare && self.text[..self.offset()].ends_with('-') && lhs.name().len() > 1 {
            let cause = "the arrow is `->`; if the `-` ends a name, put a blank after it";
            return Err(self.source.error(self.offset() - 1, cause));
        }
        self.arrow()?;
        let outcomes = if self.paper_notation && self.take("{") {
            self.outcomes_in_braces()?
        } else {
            self.outcomes_between_bars()?
        };
        if outcomes
            .last()
            .is_some_and(|(_, last)| self.starts_a_condition(last))
        {
            return Err(self.source.refuse(self.offset(), "conditional rewriting"));
        }
        self.take(",");
        if !self.guessed.is_empty() {
            let (left, right) = self.guessed.split_at(on_the_left);
            if let Some((offset, cause)) = variables::doubt(&lhs, left, right) {
                return Err(self.source.error(offset, cause));
            }
            self.guessed.clear();
        }
        self.source.add_rule(start, lhs, outcomes)
    }

    fn outcomes_in_braces(&mut self) -> Parsed<Vec<(Weight, Term)>> {
        let mut outcomes: Vec<(Weight, Term)> = Vec::new();
        loop {
            let Some(weight) = self.weight()? else {
                return Err(self.unexpected("a probability and a colon, as in `1/2:`"));
            };
            outcomes.push((weight, self.term(1)?));
            if self.take("}") {
                return Ok(outcomes);
            }
            self.expect(",", "`,` or `}`")?;
        }
    }

    fn outcomes_between_bars(&mut self) -> Parsed<Vec<(Weight, Term)>> {
        let mut outcomes: Vec<(Weight, Term)> = Vec::new();
        loop {
            let (offset, weight) = (self.offset(), self.weight()?);
            let term = self.term(1)?;
            let has_sibling = self.take_operator("||");
            self.probabilistic |= has_sibling;
            // As in `p:a || q:b`.
            let glued = term.name().split_once(':').map(|(before, _)| before);
            if weight.is_none()
                && (has_sibling || !outcomes.is_empty())
                && let Some(text) = glued.filter(|before| !before.is_empty())
            {
                self.source.weight(Word { text, offset })?;
            }
            outcomes.push((weight.unwrap_or_else(Weight::absent), term));
            if !has_sibling {
                return Ok(outcomes);
            }
        }
    }

    /// Reads `2 :`, `1/3 :` or `0.25 :`.
    fn weight(&mut self) -> Parsed<Option<Weight>> {
        let Some(number) = leading_weight(self.rest) else {
            return Ok(None);
        };
        self.probabilistic = true;
        let word = self.advance(number.trim_end().len());
        self.take(":");
        self.source.weight(word).map(Some)
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
        self.source
            .within_limit(self.offset(), TermPool::admit_depth(depth))?;
        let name = self.name("a term")?;
        let mut args: Vec<Term> = Vec::new();
        let is_applied = self.take("(");
        if is_applied && !self.take(")") {
            args.push(self.term(depth + 1)?);
            while self.take(",") {
                args.push(self.term(depth + 1)?);
            }
            self.expect(")", "`,` or `)`")?;
        }
        if let (Some(wildcards), WILDCARD, false) = (&mut self.wildcards, name.text, is_applied) {
            let (text, offset) = (&*wildcards.fresh_name(), name.offset);
            return Ok(self.source.variable(Word { text, offset }));
        }
        let is_variable = match &self.variables {
            Some(declared) => declared.contains(name.text),
            None if !self.paper_notation || is_applied || self.symbols.contains(name.text) => false,
            None => {
                self.guessed.push(name);
                variables::is_variable(name.text)
            }
        };
        if !is_variable {
            let first = Use {
                offset: name.offset,
                is_explicit: self.symbols.contains(name.text),
            };
            let known = self.uses.entry((name.text, args.len())).or_insert(first);
            known.is_explicit |= is_applied && args.is_empty();
            return self.source.application(name, args);
        }
        if self.symbols.contains(name.text) {
            let cause = format!(
                "{} is declared as a variable and as a symbol",
                quoted(name.text)
            );
            return Err(self.source.error(name.offset, cause));
        }
        if is_applied {
            return Err(self.source.error(
                name.offset,
                format!("the variable {} is applied to arguments", quoted(name.text)),
            ));
        }
        Ok(self.source.variable(name))
    }
}
