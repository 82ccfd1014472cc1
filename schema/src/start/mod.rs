//! The terms that a question is about.

mod reader;
mod spelling;

use std::fmt;
use std::str::FromStr;

use crate::{ReadError, Rule, Term};
use reader::Reader;
pub(crate) use spelling::{is_numeral, is_slip_for, is_successor, split_power};

/// Where runs start. It reads and prints as `all`, `basic` or a term.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// Every term.
    #[default]
    All,
    /// Every call of a function on data: a defined symbol at the top, and none below.
    Basic,
    /// One term, written as `main`, `f(s(0),nil)` or `(f (s 0) nil)`, with `s^3(0)` for
    /// `s(s(s(0)))`. A name that the rules do not have is a variable, which stands for a constant
    /// of its own.
    Term(String),
}

impl FromStr for Start {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Start, Self::Err> {
        Ok(match text.trim() {
            "all" => Start::All,
            "basic" => Start::Basic,
            term => Start::Term(term.to_owned()),
        })
    }
}

impl fmt::Display for Start {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Start::All => "all",
            Start::Basic => "basic",
            Start::Term(term) => term,
        })
    }
}

/// A start whose term has been read.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum StartTerms {
    #[default]
    All,
    Basic,
    One(Term),
}

impl StartTerms {
    pub fn term(&self) -> Option<&Term> {
        match self {
            StartTerms::One(term) => Some(term),
            StartTerms::All | StartTerms::Basic => None,
        }
    }

    pub fn spelt(&self) -> Start {
        match self {
            StartTerms::All => Start::All,
            StartTerms::Basic => Start::Basic,
            StartTerms::One(term) => match format!("{term:#}") {
                word if word == "all" || word == "basic" => Start::Term(word + "()"),
                text => Start::Term(text),
            },
        }
    }
}

/// Prints `all terms`, `basic terms` or the term.
impl fmt::Display for StartTerms {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StartTerms::One(term) => term.fmt(out),
            StartTerms::All | StartTerms::Basic => write!(out, "{} terms", self.spelt()),
        }
    }
}

impl Start {
    /// Reads the term, whose symbols must be those of the rules.
    #[doc(hidden)]
    pub fn read(&self, rules: &[Rule]) -> Result<StartTerms, ReadError> {
        match self {
            Start::All => Ok(StartTerms::All),
            Start::Basic => Ok(StartTerms::Basic),
            Start::Term(text) => Reader::new(text, rules).start().map(StartTerms::One),
        }
    }

    /// Like [`Start::read`], for a start that someone has typed: it refuses a number that would
    /// be a variable, and has a note on each other variable.
    #[doc(hidden)]
    pub fn read_as_meant(&self, rules: &[Rule]) -> Result<(StartTerms, Vec<String>), ReadError> {
        let Start::Term(text) = self else {
            return Ok((self.read(rules)?, Vec::new()));
        };
        let mut reader = Reader::new(text, rules);
        let term = reader.start()?;
        Ok((StartTerms::One(term), reader.notes_on_variables()?))
    }
}
