//! Problem files.

mod ari;
pub(crate) mod document;
mod format;
mod integers;
mod source;
mod weight;
mod wst;
mod xtc;

use crate::{Claim, ReadError, Rule, Start, Strategy, limits, text};
use document::Document;
pub(crate) use integers::read_start;

/// A rewrite system, and the question that its file asks, if it asks one.
#[derive(Clone, Debug)]
pub struct Problem {
    rules: Vec<Rule>,
    goal: Option<Goal>,
    strategy: Option<Strategy>,
    start: Option<Start>,
    /// The first variable that occurs only on the right of its rule.
    extra_variable: Option<ReadError>,
    notes: Vec<String>,
    /// If its arguments are integers, the system. Then it has no `rules` on terms.
    integers: Option<crate::integers::System>,
}

/// The property that a file's `GOAL` asks about.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Ast,
    Past,
    Sast,
    /// Every run is finite.
    Termination,
}

impl Goal {
    /// Whether the claim says yes or no to it.
    pub fn is_settled_by(self, claim: Claim) -> bool {
        let (yes, no) = match self {
            Goal::Ast => (Claim::Ast, Claim::NotAst),
            Goal::Past | Goal::Sast => (Claim::Sast, Claim::NotPast),
            Goal::Termination => (Claim::Terminating, Claim::NotPast),
        };
        claim.implies(yes) || claim.implies(no)
    }
}

impl Problem {
    /// Reads the bytes of a file in ARI, WST, XTC or KoAT format, of string rules, or of bare rules
    /// on terms or integers. The content decides which. Rules like `a -> b` are taken for rules on terms.
    pub fn read(bytes: &[u8]) -> Result<Problem, ReadError> {
        Problem::read_named("", bytes)
    }

    /// The same for a file with this name or path. If it ends in `.srs`, in any letter case, rules
    /// that may be on terms or on strings are on strings.
    pub fn read_named(name: &str, bytes: &[u8]) -> Result<Problem, ReadError> {
        text::admit_size(bytes, limits::PROBLEM_BYTES)?;
        let text = text::decode(bytes);
        let text = without_end_mark(&text);
        let prefers_strings = name.to_ascii_lowercase().ends_with(".srs");
        let as_written = || match format::is_wst(text) {
            true => wst::read(text, prefers_strings),
            false => ari::read(text),
        };
        let read = match wst::without_line_comments(text, prefers_strings) {
            // Any words are letters, so string rules would read their comments without an error.
            Some(rules) if prefers_strings => wst::read(&rules, true),
            Some(rules) => as_written().or_else(|_| wst::read(&rules, false)),
            None => as_written(),
        };
        let misplaced =
            |what: &str| ReadError::at(text, 0, format!("this is {what}, not a problem"));
        read.or_else(|error| match document::kind(text) {
            Some(Document::Problem | Document::Other) => xtc::read(bytes),
            Some(Document::Certificate) => Err(misplaced("a certificate")),
            Some(Document::Cpf) => Err(misplaced("a certificate in CPF")),
            None => integers::read_instead(text, error),
        })
    }

    /// Fails if the rules have no settled meaning under the strategy.
    #[doc(hidden)]
    pub fn admits(&self, strategy: Strategy) -> Result<(), ReadError> {
        match &self.extra_variable {
            Some(error) if strategy != Strategy::Full => Err(error.clone()),
            _ => Ok(()),
        }
    }

    /// The claim that would refute the file's `GOAL`, if it has one. `TERMINATION` asks for no
    /// claim in particular, since each of them refutes it.
    pub fn goal(&self) -> Option<Claim> {
        match self.goal? {
            Goal::Ast => Some(Claim::NotAst),
            Goal::Past | Goal::Sast => Some(Claim::NotPast),
            Goal::Termination => None,
        }
    }

    /// The file's `GOAL`, if it has one.
    #[doc(hidden)]
    pub fn stated_goal(&self) -> Option<Goal> {
        self.goal
    }

    /// The file's `STRATEGY`, if it has one.
    pub fn strategy(&self) -> Option<Strategy> {
        self.strategy
    }

    /// The file's `STARTTERM`, if it has one.
    pub fn start(&self) -> Option<&Start> {
        self.start.as_ref()
    }

    /// Where the file may be meant otherwise than it is read, for people to read.
    #[doc(hidden)]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    #[doc(hidden)]
    pub fn integers(&self) -> Option<&crate::integers::System> {
        self.integers.as_ref()
    }

    /// Its rules on terms. A system with [integers](Self::integers) has none.
    #[doc(hidden)]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }
}

/// Whether a file that starts with these bytes is meant to be XTC, even if it is broken.
pub fn is_xtc(start: &[u8]) -> bool {
    document::kind(&text::decode(start)) == Some(Document::Problem)
}

/// Some editors end a file with Ctrl-Z.
fn without_end_mark(text: &str) -> &str {
    (text.trim_end().strip_suffix('\u{1a}')).map_or(text, |text| text.trim_end_matches('\u{1a}'))
}
