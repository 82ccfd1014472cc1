//! Where the runs of a system with integers start.

use std::fmt;

use super::{Start, System};
use crate::ReadError;

impl System {
    /// Reads `all`, or one call with polynomial arguments. Every call is basic, so `basic` is `all`.
    pub fn read_start(&self, start: &crate::Start) -> Result<Start, ReadError> {
        match start {
            crate::Start::All | crate::Start::Basic => Ok(Start::All),
            crate::Start::Term(text) => crate::problem::read_start(text, self).map(Start::One),
        }
    }
}

impl Start {
    /// What [`System::read_start`] reads as this start.
    pub fn spelt(&self) -> crate::Start {
        match self {
            Start::All => crate::Start::All,
            Start::One(call) => match call.to_string() {
                word if word == "all" || word == "basic" => crate::Start::Term(word + "()"),
                text => crate::Start::Term(text),
            },
        }
    }
}

/// Prints `all calls` or the call.
impl fmt::Display for Start {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Start::All => out.write_str("all calls"),
            Start::One(call) => call.fmt(out),
        }
    }
}
