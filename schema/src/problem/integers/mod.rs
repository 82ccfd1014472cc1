//! Files whose rules have integers: our notation, under `(THEORY Ints)`, and KoAT's format.
//!
//! Reading has two passes. The first parses the text (`tokens`, `expression`, `file`). Then it is
//! known which symbols have rules, and the second brings each rule to the normal form of
//! [`crate::integers`] (`notation` or `koat`, with `scope` and `guard`).

mod arithmetic;
mod draws;
mod expression;
mod file;
mod format;
mod guard;
mod koat;
mod notation;
mod reader;
mod scope;
mod start;
#[cfg(test)]
mod tests;
mod tokens;

use super::Problem;
use super::source::Parsed;
use crate::ReadError;
use file::File;
use reader::Reader;
pub(crate) use start::read_start;
use tokens::{Dialect, Parser};

/// How to get arithmetic, for the messages of the readers of terms.
pub const HINT: &str = "for rules with integers, start the file with `(THEORY Ints)`";

/// Reads a text that the readers of terms have refused with this error. So no file that they read
/// changes its meaning.
pub fn read_instead(text: &str, error: ReadError) -> Parsed<Problem> {
    match format::dialect(text) {
        Some(dialect) => read(text, dialect),
        None if !error.cause().contains(HINT) && lacks_the_header(text) => Err(error.hint(HINT)),
        None => Err(error),
    }
}

fn read(text: &str, dialect: Dialect) -> Parsed<Problem> {
    let mut parser = Parser::new(text, dialect);
    let file = parser.file()?;
    let mut reader = Reader::new(parser);
    for rule in &file.rules {
        reader.define(&rule.left, file.variables.as_ref())?;
    }
    let start = reader.stated_start(&file.starts)?;
    for rule in &file.rules {
        match dialect {
            Dialect::Koat => koat::add_rule(&mut reader, rule)?,
            Dialect::Notation | Dialect::Start => notation::add_rule(&mut reader, rule)?,
        }
    }
    Ok(reader.finish(start))
}

/// Whether the text is our notation but for its header, and has more than terms can have.
fn lacks_the_header(text: &str) -> bool {
    let file: Parsed<File<'_>> = Parser::new(text, Dialect::Notation).file();
    file.is_ok_and(|file| file.rules.iter().any(file::Rule::has_arithmetic))
}
