//! The terms that a question is about.

use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::term::TermPool;
use crate::text::{is_xml_char, quoted, unfit_character};
use crate::{ReadError, Rule, Term};

/// Where runs start. It reads and prints as `all`, `basic` or a term.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// Every term.
    #[default]
    All,
    /// Every call of a function on data: a defined symbol at the top, and none below.
    Basic,
    /// One term, written as `main`, `f(s(0),nil)` or `(f (s 0) nil)`. A name that the rules do not
    /// have is a variable, which stands for a constant of its own.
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
        let text = match self {
            Start::All => return Ok(StartTerms::All),
            Start::Basic => return Ok(StartTerms::Basic),
            Start::Term(text) => text.trim(),
        };
        let sides = rules.iter().flat_map(|rule| {
            rule.outcomes
                .iter()
                .map(|outcome| &outcome.term)
                .chain([&rule.lhs])
        });
        let mut symbols: HashMap<&str, BTreeSet<usize>> = HashMap::new();
        for term in sides.flat_map(Term::subterms).filter(|term| !term.is_var()) {
            let arities = symbols.entry(term.name()).or_default();
            arities.insert(term.args().len());
        }
        let mut reader = Reader {
            text,
            rest: text,
            is_prefix: text.starts_with('('),
            symbols,
            pool: TermPool::default(),
        };
        let term = reader.term(1)?;
        if !reader.rest.is_empty() {
            return Err(reader.unexpected("the end of the start term"));
        } else if term.is_var() {
            let cause = format!(
                "the rules have no constant {}, and a start that is just a variable has no run",
                quoted(term.name())
            );
            return Err(ReadError::at(text, 0, cause));
        }
        Ok(StartTerms::One(term))
    }
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// Whether it is written as in ARI, with the symbol inside the parentheses.
    is_prefix: bool,
    /// The arities that each name has in the rules.
    symbols: HashMap<&'a str, BTreeSet<usize>>,
    pool: TermPool,
}

impl<'a> Reader<'a> {
    fn error(&self, at: &str, cause: String) -> ReadError {
        ReadError::at(self.text, self.text.len() - at.len(), cause)
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        let found = if self.rest.is_empty() {
            "its end".to_owned()
        } else {
            quoted(self.rest)
        };
        self.error(self.rest, format!("expected {expected}, found {found}"))
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest
            .strip_prefix(mark)
            .map(|rest| self.rest = rest.trim_start())
            .is_some()
    }

    fn name(&mut self) -> Result<&'a str, ReadError> {
        let rest = self.rest;
        let ends = |c: char| c.is_whitespace() || "()".contains(c) || (c == ',' && !self.is_prefix);
        let bare = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        let is_known = self.symbols.contains_key(bare.0);
        let (name, after) = match rest
            .strip_prefix('|')
            .and_then(|inside| inside.split_once('|'))
        {
            Some(quoted) if !is_known => quoted,
            _ if bare.0.is_empty() => return Err(self.unexpected("a name")),
            _ => bare,
        };
        let unfit = name.chars().find(|&c| !is_xml_char(c)).map(unfit_character);
        unfit
            .map_or(TermPool::admit_name(name), Err)
            .map_err(|cause| self.error(rest, cause))?;
        self.rest = after.trim_start();
        Ok(name)
    }

    fn term(&mut self, depth: usize) -> Result<Term, ReadError> {
        TermPool::admit_depth(depth).map_err(|limit| self.error(self.rest, limit))?;
        let opened = self.is_prefix && self.take('(');
        let (at, name, mut args) = (self.rest, self.name()?, Vec::new());
        let is_applied = opened || (!self.is_prefix && self.take('('));
        while is_applied && !self.take(')') {
            if self.rest.is_empty() || !(self.is_prefix || args.is_empty() || self.take(',')) {
                return Err(self.unexpected(if self.is_prefix { "`)`" } else { "`,` or `)`" }));
            }
            args.push(self.term(depth + 1)?);
        }
        let arities = self.symbols.get(name);
        if arities.is_some_and(|arities| arities.contains(&args.len())) {
            return self
                .pool
                .app(name, args)
                .map_err(|limit| self.error(at, limit));
        }
        match (arities.into_iter().flatten().join(" or "), quoted(name)) {
            (arities, _) if arities.is_empty() && !is_applied => Ok(self.pool.leaf(name, true)),
            (arities, name) if arities.is_empty() => {
                Err(self.error(at, format!("the symbol {name} does not occur in the rules")))
            }
            (arities, name) => Err(self.error(
                at,
                format!(
                    "{name} has arity {arities} in the rules, but {} here",
                    args.len()
                ),
            )),
        }
    }
}
