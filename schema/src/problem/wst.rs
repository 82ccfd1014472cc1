//! The WST format (`.trs`, `.ptrs`), as AProVE and NaTT write it.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_traits::One;

use super::Problem;
use super::source::{Parsed, Source, Word};
use crate::limits::UNBALANCED_COMMENTS;
use crate::term::TermPool;
use crate::text::quoted;
use crate::{Rational, ReadError, Term};

/// The sections that only this format has.
pub const SECTIONS: [&str; 8] = [
    "VAR",
    "RULES",
    "COMMENT",
    "SIG",
    "SIGNATURE",
    "THEORY",
    "EQUATIONS",
    "CONDITIONTYPE",
];

struct Parser<'a> {
    text: &'a str,
    /// What is left to read, without blanks in front.
    rest: &'a str,
    source: Source<'a>,
    variables: HashSet<&'a str>,
    /// Whether some outcome has a weight or a sibling.
    probabilistic: bool,
    unbalanced_comments: usize,
}

pub fn read(text: &str) -> Parsed<Problem> {
    let source = Source::new(text);
    let mut parser = Parser {
        text,
        rest: text.trim_start(),
        source,
        variables: HashSet::new(),
        probabilistic: false,
        unbalanced_comments: 0,
    };
    // Variables may be declared after the rules, so the rules are read last.
    let mut rule_sections: Vec<&str> = Vec::new();
    while !parser.rest.is_empty() {
        rule_sections.extend(parser.section()?);
    }
    if rule_sections.is_empty() {
        return Err(parser.source.error(0, "the file has no `(RULES …)`"));
    }
    for rules in rule_sections {
        parser.rest = rules;
        while !parser.take(")") {
            parser.rule()?;
        }
    }
    parser.source.finish(parser.probabilistic)
}

/// What follows the parenthesis that closes the one before `text`.
fn after_balanced(text: &str) -> Option<&str> {
    let mut open: usize = 1;
    let closing = text.bytes().position(|byte| {
        open = open + usize::from(byte == b'(') - usize::from(byte == b')');
        open == 0
    })?;
    Some(text[closing + 1..].trim_start())
}

fn starts_a_section(text: &str) -> bool {
    text.strip_prefix('(')
        .map(super::keyword)
        .is_some_and(|text| {
            let word = Word { text, offset: 0 };
            Source::is_setting(word) || SECTIONS.iter().any(|section| word.is(section))
        })
}

/// Whether the text has something that might be meant as a section: a known one anywhere, or a word
/// in capitals where sections stand.
fn may_hold_a_section(text: &str) -> bool {
    text.match_indices('(').any(|(offset, _)| {
        let (before, word) = (
            text[..offset].trim_end_matches([' ', '\t']),
            super::keyword(&text[offset + 1..]),
        );
        let shouts = word.len() > 2 && word.bytes().all(|letter| letter.is_ascii_uppercase());
        starts_a_section(&text[offset..]) || (shouts && before.ends_with(['\n', ')']))
    })
}

impl<'a> Parser<'a> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn advance(&mut self, length: usize) -> Word<'a> {
        let word = Word {
            text: &self.rest[..length],
            offset: self.offset(),
        };
        self.rest = self.rest[length..].trim_start();
        word
    }

    fn take(&mut self, mark: &str) -> bool {
        self.rest.starts_with(mark) && !self.advance(mark.len()).text.is_empty()
    }

    /// Takes a mark that is not the name of a function, as `||` is in `||(x,y)`.
    fn take_operator(&mut self, mark: &str) -> bool {
        self.rest
            .strip_prefix(mark)
            .is_some_and(|after| !after.starts_with('('))
            && self.take(mark)
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        self.source
            .unexpected(self.offset(), expected, self.rest.split_whitespace().next())
    }

    fn expect(&mut self, mark: &str, expected: &str) -> Parsed<()> {
        if self.take(mark) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn name(&mut self, expected: &str) -> Parsed<Word<'a>> {
        let rest = self.rest;
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || "(),\"".contains(c)
                || (at > 0 && ["->", "||"].iter().any(|mark| rest[at..].starts_with(mark)))
        };
        let length = rest
            .char_indices()
            .find(ends)
            .map_or(rest.len(), |(at, _)| at);
        if length == 0 || &rest[..length] == "->" {
            return Err(self.unexpected(expected));
        }
        let name = self.advance(length);
        self.source.admit_name(name)?;
        Ok(name)
    }

    /// Reads a section, except that for `RULES` it returns where they start.
    fn section(&mut self) -> Parsed<Option<&'a str>> {
        let start = self.offset();
        if self.rest.starts_with(')') {
            return Err(self.source.error(start, "this parenthesis closes nothing"));
        }
        self.expect("(", "`(`")?;
        let keyword = self.advance(super::keyword(self.rest).len());
        let content = self.rest;
        if keyword.is("COMMENT") {
            return self.comment(start).map(|()| None);
        }
        let after = after_balanced(content)
            .ok_or_else(|| self.source.error(start, "this parenthesis is never closed"))?;
        match keyword.text.to_ascii_uppercase().as_str() {
            "RULES" => self.rest = after,
            "SIG" | "SIGNATURE" => self.signature()?,
            "VAR" => {
                while !self.take(")") {
                    let name = self.name("a variable")?;
                    self.variables.insert(name.text);
                }
            }
            "THEORY" | "EQUATIONS" => {
                return Err(self.source.refuse(keyword.offset, "equational rewriting"));
            }
            "CONDITIONTYPE" => {
                return Err(self.source.refuse(keyword.offset, "conditional rewriting"));
            }
            _ if Source::is_setting(keyword) => {
                let value = self.name("a value")?;
                self.source.set(keyword, value)?;
                self.expect(")", "`)`")?;
            }
            _ => {
                return Err(self.source.error(
                    keyword.offset,
                    format!("unknown section {}", quoted(keyword.text)),
                ));
            }
        }
        Ok(keyword.is("RULES").then_some(content))
    }

    /// Skips a comment. If its parentheses do not balance, it lasts until a section starts after a
    /// closing one, but must not swallow anything that could change the question.
    fn comment(&mut self, start: usize) -> Parsed<()> {
        let content = self.rest;
        if let Some(after) =
            after_balanced(content).filter(|after| after.is_empty() || after.starts_with('('))
        {
            self.rest = after;
            return Ok(());
        }
        self.unbalanced_comments += 1;
        if self.unbalanced_comments > UNBALANCED_COMMENTS {
            let cause = format!(
                "this exceeds the limit of {UNBALANCED_COMMENTS} comments with unbalanced parentheses"
            );
            return Err(self.source.error(start, cause).unsupported());
        }
        let mut ends = content
            .match_indices(')')
            .map(|(offset, _)| content[offset + 1..].trim_start());
        match ends.find(|after| after.is_empty() || starts_a_section(after)) {
            Some(after) if !may_hold_a_section(&content[..content.len() - after.len()]) => {
                self.rest = after
            }
            _ => {
                return Err(self.source.error(
                    start,
                    "it is not clear where this comment ends: balance its parentheses",
                ));
            }
        }
        Ok(())
    }

    /// Arities follow from the rules, but sorts would restrict the start terms.
    fn signature(&mut self) -> Parsed<()> {
        while !self.take(")") {
            self.expect("(", "a symbol and its arity, as in `(f 2)`")?;
            let name = self.name("a symbol")?;
            let has_arity = self
                .name("an arity")
                .is_ok_and(|arity| arity.text.parse::<usize>().is_ok());
            if !(has_arity && self.take(")")) {
                return Err(self.source.refuse(
                    name.offset,
                    "many-sorted rewriting (a signature with more than arities)",
                ));
            }
        }
        Ok(())
    }

    /// Whether a `|` follows the right-hand side `last`, other than as the name of a function.
    fn starts_a_condition(&self, last: &Term) -> bool {
        let is_glued =
            last.args().is_empty() && last.name().len() > 1 && last.name().ends_with('|');
        is_glued
            || (self.rest.starts_with('|') && !self.rest.trim_start_matches('|').starts_with('('))
    }

    fn rule(&mut self) -> Parsed<()> {
        let start = self.offset();
        let lhs = self.term(1)?;
        if self.rest.starts_with("->=") && !self.rest.starts_with("->=(") {
            return Err(self
                .source
                .refuse(self.offset(), "relative rewriting (`->=`)"));
        }
        self.expect("->", "`->`")?;
        let mut outcomes: Vec<((BigInt, Option<BigInt>), Term)> =
            vec![(self.weight()?, self.term(1)?)];
        while self.take_operator("||") {
            self.probabilistic = true;
            outcomes.push((self.weight()?, self.term(1)?));
        }
        if outcomes
            .last()
            .is_some_and(|(_, last)| self.starts_a_condition(last))
        {
            return Err(self.source.refuse(self.offset(), "conditional rewriting"));
        }
        self.take(",");
        let has_fractions = outcomes
            .iter()
            .any(|((_, denominator), _)| denominator.is_some());
        let fraction = |((numerator, denominator), term): ((BigInt, Option<BigInt>), Term)| {
            (
                Rational::new_raw(numerator, denominator.unwrap_or_else(BigInt::one)),
                term,
            )
        };
        let weighted: Vec<(Rational, Term)> = outcomes.into_iter().map(fraction).collect();
        let total = self.source.total(start, &weighted)?.reduced();
        if has_fractions && !total.is_one() {
            return Err(self.source.error(
                start,
                format!("the fractions of this rule add up to {total}, not 1"),
            ));
        }
        self.source.add_rule(start, lhs, weighted)
    }

    /// Reads `2 :` or `1/3 :` as a numerator and a denominator. Without either, the weight is 1.
    fn weight(&mut self) -> Parsed<(BigInt, Option<BigInt>)> {
        let is_numeric = |c: char| c.is_ascii_digit() || "/.+- \t".contains(c);
        let after = self.rest.trim_start_matches(is_numeric);
        let number = &self.rest[..self.rest.len() - after.len()];
        let colon = after
            .trim_start()
            .strip_prefix(':')
            .is_some_and(|after| !after.starts_with('('));
        if !colon || !number.contains(|c: char| c.is_ascii_digit()) {
            return Ok((BigInt::one(), None));
        }
        self.probabilistic = true;
        let offset = self.advance(number.len()).offset;
        self.take(":");
        let part = |text: &str| {
            self.source.weight(Word {
                text: text.trim(),
                offset,
            })
        };
        match number.split_once('/') {
            Some((numerator, denominator)) => Ok((part(numerator)?, Some(part(denominator)?))),
            None => Ok((part(number)?, None)),
        }
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
        self.source
            .within_limit(self.offset(), TermPool::admit_depth(depth))?;
        let name = self.name("a term")?;
        let mut args: Vec<Term> = Vec::new();
        if self.take("(") && !self.take(")") {
            args.push(self.term(depth + 1)?);
            while self.take(",") {
                args.push(self.term(depth + 1)?);
            }
            self.expect(")", "`,` or `)`")?;
        }
        if !self.variables.contains(name.text) {
            return self.source.application(name, args);
        }
        if !args.is_empty() {
            return Err(self.source.error(
                name.offset,
                format!("the variable {} is applied to arguments", quoted(name.text)),
            ));
        }
        Ok(self.source.variable(name))
    }
}
