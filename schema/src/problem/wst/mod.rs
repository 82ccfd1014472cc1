//! The WST format (`.trs`, `.ptrs`, `.srs`), as AProVE and NaTT write it, and rules as the paper does.

mod arithmetic;
mod comments;
mod doubts;
mod line_comments;
mod rules;
mod sections;
mod strings;
mod tokens;
mod variables;

use std::collections::{HashMap, HashSet};

use super::Problem;
use super::format::keyword;
use super::source::{Parsed, Source, Word};
use crate::limits::UNBALANCED_COMMENTS;
use crate::text::quoted;
use comments::Unclear;
pub use comments::balanced_end;
use doubts::Use;
pub use line_comments::without_line_comments;
use sections::Section;
use variables::Wildcards;

struct Parser<'a> {
    text: &'a str,
    /// What is left to read, without blanks in front.
    rest: &'a str,
    source: Source<'a>,
    /// `None` until a `(VAR …)` is read.
    variables: Option<HashSet<&'a str>>,
    /// The names in the signature.
    symbols: HashSet<&'a str>,
    /// The names in the rule being read whose spelling decided whether they are variables.
    guessed: Vec<Word<'a>>,
    /// Where each function symbol, a name and an arity, is first used.
    uses: HashMap<(&'a str, usize), Use>,
    /// `None` while `_` is read as a constant.
    wildcards: Option<Wildcards<'a>>,
    /// Whether the file has no `(RULES …)`, so that its rules follow the last section.
    is_bare: bool,
    /// Whether braces and `→` are marks, and variables need no declaration.
    paper_notation: bool,
    /// Whether some outcome has a weight or a sibling.
    probabilistic: bool,
    unbalanced_comments: usize,
}

pub fn is_section(name: Word<'_>) -> bool {
    sections::named(name).is_some()
}

/// The other question that a section asks, given the text after its `(`.
pub fn refused_question(text: &str) -> Option<&'static str> {
    match sections::classify(text).1 {
        Section::Refused(question) => Some(question),
        _ => None,
    }
}

/// The offset of the `)` that ends a comment, given the text after its `(`, if there is no doubt.
pub fn plain_comment_end(text: &str) -> Option<usize> {
    let comment = comments::read(text, true).ok();
    comment.filter(|it| !it.is_unbalanced).map(|it| it.end)
}

pub fn has_rules_section(text: &str) -> bool {
    (text.split('(').skip(1)).any(|section| keyword(section).is("RULES"))
}

/// The text before and after the first arrow.
pub fn find_arrow(text: &str) -> Option<(&str, &str)> {
    text.match_indices(['-', '→']).find_map(|(at, _)| {
        let after = (text[at..].strip_prefix("->")).or_else(|| text[at..].strip_prefix('→'))?;
        Some((&text[..at], after))
    })
}

/// Rules that may be on terms or on strings are on terms, unless `prefers_strings`.
pub fn read(text: &str, prefers_strings: bool) -> Parsed<Problem> {
    let (parser, places) = Parser::before_rules(text)?;
    let rules = || places.iter().map(|place| parser.rules_at(place));
    let may_be_strings = parser.variables.is_none()
        && parser.symbols.is_empty()
        && rules().all(strings::may_be_strings);
    let is_plain = !parser.is_bare && !rules().any(strings::has_marks);
    let as_strings = || {
        let (mut parser, places) = Parser::before_rules(text)?;
        parser.string_rules(&places)?;
        parser.source.finish(false)
    };
    if may_be_strings && prefers_strings {
        return as_strings();
    }
    match parser.term_rules(&places) {
        // If both readings fail, the one that gets further was probably meant.
        Err(error) if may_be_strings && is_plain => as_strings().map_err(|other| {
            std::cmp::max_by_key(other, error, |error| (error.line(), error.column()))
        }),
        read => read,
    }
}

impl<'a> Parser<'a> {
    /// Reads all but the rules, as variables may be declared after them, and tells where they start.
    fn before_rules(text: &'a str) -> Parsed<(Parser<'a>, Vec<&'a str>)> {
        let is_bare = !has_rules_section(text);
        let mut parser = Parser {
            text,
            rest: text.trim_start(),
            source: Source::new(text),
            variables: None,
            symbols: HashSet::new(),
            guessed: Vec::new(),
            uses: HashMap::new(),
            wildcards: None,
            is_bare,
            paper_notation: false,
            probabilistic: false,
            unbalanced_comments: 0,
        };
        let mut places: Vec<&str> = Vec::new();
        while !parser.rest.is_empty() && (!is_bare || parser.rest.starts_with(['(', ')', ';'])) {
            places.extend(parser.section()?);
        }
        places.extend(Some(parser.rest).filter(|rest| !rest.is_empty()));
        if places.is_empty() {
            return Err(parser.source.error(0, "the file has no `(RULES …)`"));
        }
        parser.paper_notation |= is_bare;
        Ok((parser, places))
    }

    /// The text of the rules that start at this place.
    fn rules_at(&self, place: &'a str) -> &'a str {
        let end = comments::balanced_end(place).filter(|_| !self.is_bare);
        &place[..end.unwrap_or(place.len())]
    }

    fn term_rules(mut self, places: &[&'a str]) -> Parsed<Problem> {
        for place in places {
            self.rest = place;
            while !self.is_after_rules() {
                self.rule()?;
            }
        }
        if self.has_wildcards() {
            let (mut again, _) = Parser::before_rules(self.text)?;
            again.wildcards = Some(Wildcards::avoiding(&self));
            return again.term_rules(places);
        }
        self.refuse_arithmetic()?;
        for (offset, doubt) in self.doubts() {
            self.source.note(offset, doubt);
        }
        self.source.finish(self.probabilistic)
    }

    fn is_after_rules(&self) -> bool {
        match self.is_bare {
            true => self.rest.is_empty(),
            false => self.rest.starts_with(')'),
        }
    }

    /// Reads a section, except that for `RULES` it returns where they start.
    fn section(&mut self) -> Parsed<Option<&'a str>> {
        let start = self.offset();
        if self.rest.starts_with(')') {
            return Err(self.source.error(start, "this parenthesis closes nothing"));
        }
        if self.rest.starts_with(';') {
            let cause = "only ARI has `;` comments: write `(COMMENT …)` here";
            return Err(self.source.error(start, cause));
        }
        if line_comments::starts_with_mark(self.rest) {
            let cause = "only bare rules have `#` and `//` comments: write `(COMMENT …)` here";
            return Err(self.source.error(start, cause));
        }
        if !self.rest.starts_with('(') && self.rest.lines().next().and_then(find_arrow).is_some() {
            let cause = "formats do not mix: move this rule into `(RULES …)`";
            return Err(self.source.error(start, cause));
        }
        self.expect("(", "`(`")?;
        let (name, section) = sections::classify(self.rest);
        let (shown, offset) = (quoted(name.text), self.offset());
        match section {
            Section::Free => self.comment(start)?,
            Section::Refused(question) => {
                return Err(self
                    .source
                    .refuse(offset, &format!("the section {shown} ({question})")));
            }
            Section::Mistaken(meant) => {
                let cause = format!(
                    "unknown section {shown}: write `({meant} …)`, or `(COMMENT …)` for a comment"
                );
                return Err(self.source.error(offset, cause));
            }
            Section::Rules => {
                let length = self.enter(start, name)?;
                let content = self.rest;
                self.paper_notation |= rules::use_paper_notation(&content[..length]);
                self.advance(length + 1);
                return Ok(Some(content));
            }
            Section::Signature => {
                self.enter(start, name)?;
                self.signature()?;
            }
            Section::Variables => {
                self.enter(start, name)?;
                let mut variables: HashSet<&str> = self.variables.take().unwrap_or_default();
                while !self.take(")") {
                    variables.insert(self.name("a variable")?.text);
                    self.take(",");
                }
                self.variables = Some(variables);
            }
            Section::Setting => {
                let length = self.enter(start, name)?;
                let value = match name.is("STARTTERM") && length > 0 {
                    true => self.advance(self.rest[..length].trim_end().len()),
                    false => self.name("a value")?,
                };
                self.source.set(name, value)?;
                self.expect(")", "`)`")?;
            }
        }
        Ok(None)
    }

    /// Moves past the name of the section at `start`, and returns the length of its content.
    fn enter(&mut self, start: usize, name: Word<'_>) -> Parsed<usize> {
        self.advance(name.text.len());
        comments::balanced_end(self.rest)
            .ok_or_else(|| self.source.error(start, "this parenthesis is never closed"))
    }

    /// Skips the comment at `start`.
    fn comment(&mut self, start: usize) -> Parsed<()> {
        let comment = comments::read(self.rest, self.is_bare).map_err(|Unclear(section)| {
            let stake = section.map_or(String::new(), |at| {
                let line = self.source.error(self.offset() + at, "").line();
                let name = quoted(sections::classify(&self.rest[at + 1..]).0.text);
                format!(", before or after the {name} in line {line}")
            });
            let cause = format!(
                "it is not clear where this comment ends{stake}: balance or remove its parentheses"
            );
            self.source.error(start, cause)
        })?;
        self.unbalanced_comments += usize::from(comment.is_unbalanced);
        if self.unbalanced_comments > UNBALANCED_COMMENTS {
            let cause = format!(
                "this exceeds the limit of {UNBALANCED_COMMENTS} comments with unbalanced parentheses"
            );
            return Err(self.source.error(start, cause).unsupported());
        }
        self.advance(comment.end + 1);
        Ok(())
    }

    /// Arities follow from the rules, but sorts would restrict the start terms.
    fn signature(&mut self) -> Parsed<()> {
        while !self.take(")") {
            self.expect("(", "a symbol and its arity, as in `(f 2)`")?;
            let name = self.name("a symbol")?;
            self.symbols.insert(name.text);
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
}
