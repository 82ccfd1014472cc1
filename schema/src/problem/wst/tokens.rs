//! Names and marks.

use super::Parser;
use crate::ReadError;
use crate::problem::source::{Parsed, Word};
use crate::text::quoted;

impl<'a> Parser<'a> {
    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    pub(super) fn advance(&mut self, length: usize) -> Word<'a> {
        let word = Word {
            text: &self.rest[..length],
            offset: self.offset(),
        };
        self.rest = self.rest[length..].trim_start();
        word
    }

    pub(super) fn take(&mut self, mark: &str) -> bool {
        self.rest.starts_with(mark) && !self.advance(mark.len()).text.is_empty()
    }

    /// Takes a mark that is not the name of a function, as `||` is in `||(x,y)`.
    pub(super) fn take_operator(&mut self, mark: &str) -> bool {
        self.rest
            .strip_prefix(mark)
            .is_some_and(|after| !after.starts_with('('))
            && self.take(mark)
    }

    pub(super) fn unexpected(&self, expected: &str) -> ReadError {
        self.source
            .unexpected(self.offset(), expected, self.rest.split_whitespace().next())
    }

    pub(super) fn expect(&mut self, mark: &str, expected: &str) -> Parsed<()> {
        if self.take(mark) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    pub(super) fn name(&mut self, expected: &str) -> Parsed<Word<'a>> {
        let rest = self.rest;
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || "(),\"".contains(c)
                || (self.paper_notation && "{}→".contains(c))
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
        let is_glued = name.text.starts_with(';') || name.text.ends_with(';');
        if is_glued && name.text.contains(char::is_alphanumeric) {
            let cause = format!(
                "the `;` would be part of the name {}: in WST it neither ends a rule nor starts a comment",
                quoted(name.text)
            );
            return Err(self.source.error(name.offset, cause));
        }
        Ok(name)
    }
}
