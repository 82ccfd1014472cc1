//! Why a file could not be read, and where.

use std::fmt;

/// A fault in a problem or certificate file. It prints as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    line: usize,
    column: usize,
    source_line: String,
    cause: String,
    unsupported: bool,
}

impl ReadError {
    /// An error at a byte offset of the decoded text.
    pub(crate) fn at(text: &str, offset: usize, cause: impl AsRef<str>) -> ReadError {
        let offset = (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let (before, after) = text.split_at(offset.unwrap_or(0));
        let head = before.rsplit('\n').next().unwrap_or("");
        let tail = after.split('\n').next().unwrap_or("");
        ReadError(Box::new(Details {
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: head.chars().count() + 1,
            source_line: [head, tail].concat(),
            cause: crate::text::one_line(cause.as_ref()),
            unsupported: false,
        }))
    }

    pub(crate) fn unsupported(mut self) -> ReadError {
        self.0.unsupported = true;
        self
    }

    /// Adds advice to the cause.
    pub(crate) fn hint(mut self, advice: &str) -> ReadError {
        self.0.cause = format!("{}; {}", self.0.cause, crate::text::one_line(advice));
        self
    }

    /// The line of the fault, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of the fault, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The text of that line.
    pub fn source_line(&self) -> &str {
        &self.0.source_line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Whether the file may be fine, but is past a limit or asks for something unknown here.
    pub fn is_unsupported(&self) -> bool {
        self.0.unsupported
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.0.line, self.0.column, self.0.cause)
    }
}

impl std::error::Error for ReadError {}
