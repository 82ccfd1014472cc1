//! Problem files.

mod ari;
mod source;

use crate::{Claim, ReadError, Rule, Strategy, limits, text};

/// A rewrite system, and the question that its file asks, if it asks one.
#[derive(Clone, Debug)]
pub struct Problem {
    rules: Vec<Rule>,
    goal: Option<Claim>,
    strategy: Option<Strategy>,
}

impl Problem {
    /// Reads the bytes of a file in ARI format.
    pub fn read(bytes: &[u8]) -> Result<Problem, ReadError> {
        text::admit_size(bytes, limits::PROBLEM_BYTES)?;
        ari::read(&text::decode(bytes))
    }

    /// The claim that would refute the file's `GOAL`, if it has one.
    pub fn goal(&self) -> Option<Claim> {
        self.goal
    }

    /// The file's `STRATEGY`, if it has one.
    pub fn strategy(&self) -> Option<Strategy> {
        self.strategy
    }

    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }
}
