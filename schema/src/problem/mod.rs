//! Problem files.

mod ari;
mod source;
mod wst;

use crate::{Claim, ReadError, Rule, Strategy, limits, text};

/// A rewrite system, and the question that its file asks, if it asks one.
#[derive(Clone, Debug)]
pub struct Problem {
    rules: Vec<Rule>,
    goal: Option<Claim>,
    strategy: Option<Strategy>,
    /// The first variable that occurs only on the right of its rule.
    extra_variable: Option<ReadError>,
}

/// The letters that the text starts with, after any blanks.
fn keyword(text: &str) -> &str {
    text.trim_start()
        .split(|c: char| !c.is_ascii_alphabetic())
        .next()
        .unwrap_or("")
}

/// Whether the first keyword that only one of the formats has is one of WST.
fn is_wst(text: &str) -> bool {
    let code = text
        .lines()
        .map(|line| line.split(';').next().unwrap_or(""));
    let mut keywords = code.flat_map(|line| line.split('(')).map(keyword);
    let is_in = |word: &str, keywords: &[&str]| {
        keywords
            .iter()
            .any(|known| word.eq_ignore_ascii_case(known))
    };
    let decisive = keywords.find(|word| {
        is_in(word, &wst::SECTIONS) || is_in(word, &["format", "fun", "rule", "prule"])
    });
    decisive.is_some_and(|word| is_in(word, &wst::SECTIONS))
}

impl Problem {
    /// Reads the bytes of a file in ARI or WST format. The content decides which.
    pub fn read(bytes: &[u8]) -> Result<Problem, ReadError> {
        text::admit_size(bytes, limits::PROBLEM_BYTES)?;
        let text = text::decode(bytes);
        // Some editors end a file with Ctrl-Z.
        let text = text.trim_end_matches('\u{1a}');
        if is_wst(text) {
            wst::read(text)
        } else {
            ari::read(text)
        }
    }

    /// Fails if the rules have no settled meaning under the strategy.
    #[doc(hidden)]
    pub fn admits(&self, strategy: Strategy) -> Result<(), ReadError> {
        match &self.extra_variable {
            Some(error) if strategy != Strategy::Full => Err(error.clone()),
            _ => Ok(()),
        }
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
