//! What the problem formats share: weights, the conditions on a rule, and the question asked.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::weight::Weight;
use super::{Goal, Problem};
use crate::limits::{DIGITS, DIGITS_IN_ALL, MOST_NOTES};
use crate::term::TermPool;
use crate::text::{is_xml_char, quoted, unfit_character};
use crate::{Name, Outcome, Rational, ReadError, Rule, Start, Strategy, Term, integers, number};

pub type Parsed<T> = Result<T, ReadError>;

/// A word of the file and its byte offset.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Word<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

/// A problem while it is read.
pub struct Source<'a> {
    text: &'a str,
    pool: TermPool,
    problem: Problem,
    /// The variables of the rule being read, in order, with their offsets.
    variables: Vec<(Name, usize)>,
    digits_in_all: usize,
    /// Where a comment first says that rewriting is innermost.
    innermost_remark: Option<usize>,
    /// Where one first states a question that is not supported.
    unsupported_remark: Option<Word<'a>>,
    /// Where `STARTTERM` names a term.
    start_offset: usize,
    /// The notes so far, with their offsets.
    notes: Vec<(usize, String)>,
}

/// The decimal digits of the longer part.
fn digits(number: &Rational) -> usize {
    let longer = number.numer().max(number.denom());
    // A bit is a little more than 0.30102 digits, so this is too small by at most 2.
    let mut count = number::bits(number).saturating_sub(1) * 30_102 / 100_000;
    while *longer >= BigInt::from(10).pow(count as u32) {
        count += 1;
    }
    count
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Source<'a> {
        let problem = Problem {
            rules: Vec::new(),
            goal: None,
            strategy: None,
            start: None,
            extra_variable: None,
            notes: Vec::new(),
            integers: None,
        };
        Source {
            text,
            pool: TermPool::default(),
            problem,
            variables: Vec::new(),
            digits_in_all: 0,
            innermost_remark: None,
            unsupported_remark: None,
            start_offset: 0,
            notes: Vec::new(),
        }
    }

    /// The rules that have been read.
    pub fn rules(&self) -> &[Rule] {
        &self.problem.rules
    }

    /// Warns that the text at `offset` may be meant otherwise than it is read.
    pub fn note(&mut self, offset: usize, doubt: String) {
        self.notes.push((offset, doubt));
    }

    pub fn error(&self, offset: usize, cause: impl AsRef<str>) -> ReadError {
        ReadError::at(self.text, offset, cause)
    }

    pub fn unexpected(&self, offset: usize, expected: &str, found: Option<&str>) -> ReadError {
        let found = found.map_or("the end of the file".to_owned(), quoted);
        self.error(offset, format!("expected {expected}, found {found}"))
    }

    /// Refuses a question that is not the one Meander answers.
    pub fn refuse(&self, offset: usize, what: &str) -> ReadError {
        self.error(offset, format!("{what} is not supported"))
            .unsupported()
    }

    pub fn within_limit<T>(&self, offset: usize, result: Result<T, String>) -> Parsed<T> {
        result.map_err(|limit| self.error(offset, limit).unsupported())
    }

    /// Every name has to fit into a certificate.
    pub fn admit_name(&self, name: Word<'_>) -> Parsed<()> {
        match name.text.chars().find(|&c| !is_xml_char(c)) {
            Some(unfit) => Err(self.error(name.offset, unfit_character(unfit))),
            None => self.within_limit(name.offset, TermPool::admit_name(name.text)),
        }
    }

    pub fn variable(&mut self, name: Word<'_>) -> Term {
        let variable = self.pool.leaf(name.text, true);
        self.variables.push((variable.name().clone(), name.offset));
        variable
    }

    pub fn application(&mut self, name: Word<'_>, args: Vec<Term>) -> Parsed<Term> {
        let term = self.pool.app(name.text, args);
        self.within_limit(name.offset, term)
    }

    /// The sum of a rule's weights. It bounds the digits of the probabilities.
    fn total(&self, offset: usize, weighted: &[(Weight, Term)]) -> Parsed<Rational> {
        weighted
            .iter()
            .try_fold(Rational::zero(), |total, (weight, _)| {
                let total = number::sum(&total, &weight.value);

                if digits(&total) > DIGITS {
                    let cause = format!(
                        "the sum of this rule's weights exceeds the limit of {DIGITS} digits"
                    );
                    return Err(self.error(offset, cause).unsupported());
                }
                Ok(total)
            })
    }

    pub fn weight(&self, word: Word<'_>) -> Parsed<Weight> {
        // The denominator of a decimal has one digit more than its places.
        let length = |part: &str| part.trim().len() - usize::from(part.trim().starts_with("0."));
        if word.text.split('/').any(|part| length(part) > DIGITS) {
            let cause = format!("this number exceeds the limit of {DIGITS} digits");
            return Err(self.error(word.offset, cause).unsupported());
        }
        Weight::parse(word.text).ok_or_else(|| {
            let found = quoted(word.text);
            let cause = format!("a weight is a positive integer, fraction or decimal, not {found}");
            self.error(word.offset, cause)
        })
    }

    /// Adds the rule that starts at `offset`, dividing its weights by their sum.
    pub fn add_rule(
        &mut self,
        offset: usize,
        lhs: Term,
        weighted: Vec<(Weight, Term)>,
    ) -> Parsed<()> {
        if lhs.is_var() {
            let cause = format!("the left-hand side `{lhs}` is a variable");
            return Err(self.error(offset, cause));
        }
        if weighted.is_empty() {
            return Err(self.error(offset, "this rule has no outcome"));
        }
        let bound: HashSet<&str> = lhs.variables().map(Name::as_ref).collect();
        let extra = self
            .variables
            .drain(..)
            .find(|(name, _)| !bound.contains(&**name));
        if let (Some((name, offset)), None) = (extra, &self.problem.extra_variable) {
            let cause = format!(
                "the variable {} occurs only on the right of the rule for {lhs}, \
                 which only a plain TRS under full rewriting may have",
                quoted(&name)
            );
            self.problem.extra_variable = Some(self.error(offset, cause));
        }
        let total = self.total(offset, &weighted)?;
        if weighted.iter().any(|(weight, _)| weight.is_probability) && !total.is_one() {
            let total = number::reduced(total.numer(), total.denom());
            let cause = format!("the probabilities of this rule add up to {total}, not 1");
            return Err(self.error(offset, cause));
        }
        self.digits_in_all += weighted.len() * digits(&total);
        if self.digits_in_all > DIGITS_IN_ALL {
            let cause = format!(
                "the probabilities up to this rule exceed the limit of {DIGITS_IN_ALL} digits in all"
            );
            return Err(self.error(offset, cause).unsupported());
        }
        let outcome = |(weight, term): (Weight, Term)| Outcome {
            probability: number::reduced(
                &(weight.value.numer() * total.denom()),
                &(weight.value.denom() * total.numer()),
            ),
            term,
        };
        let outcomes = weighted.into_iter().map(outcome).collect();
        self.problem.rules.push(Rule { lhs, outcomes });
        Ok(())
    }

    /// Records a comment like `; @strategy innermost`. Tools skip it, but its author may rely on it.
    pub fn remark(&mut self, key: Word<'_>, value: Word<'a>) {
        let others = [
            "outermost",
            "contextsensitive",
            "basic",
            "constructor-based",
        ];
        if key.is("strategy") && value.is("innermost") {
            self.innermost_remark.get_or_insert(value.offset);
        } else if Self::is_setting(key) && others.iter().any(|other| value.is(other)) {
            self.unsupported_remark.get_or_insert(value);
        }
    }

    pub fn finish(mut self, probabilistic: bool) -> Parsed<Problem> {
        if let Some(Word { text, offset }) = self.unsupported_remark {
            let what = format!("the setting {} in this comment", quoted(text));
            return Err(self.refuse(offset, &what));
        }
        if let (Some(offset), None) = (self.innermost_remark, self.problem.strategy) {
            let cause = "a comment does not set the strategy: \
                         add `(STRATEGY INNERMOST)` or `(STRATEGY FULL)`";
            return Err(self.error(offset, cause));
        }
        if let (Some(error), true) = (&self.problem.extra_variable, probabilistic) {
            return Err(error.clone());
        }
        self.admit_start()?;
        self.problem.notes = self.first_notes();
        Ok(self.problem)
    }

    pub fn finish_with_integers(
        mut self,
        system: integers::System,
        start: Option<Start>,
    ) -> Problem {
        self.problem.integers = Some(system);
        self.problem.start = start;
        self.problem.notes = self.first_notes();
        self.problem
    }

    fn admit_start(&self) -> Parsed<()> {
        let Some(start @ Start::Term(text)) = &self.problem.start else {
            return Ok(());
        };
        let read = start.read_as_meant(&self.problem.rules);
        read.map(drop).map_err(|error| {
            let lines_before = text.split_inclusive('\n').take(error.line() - 1);
            let in_line = error.source_line().chars().take(error.column() - 1);
            let offset = lines_before
                .map(str::len)
                .chain(in_line.map(char::len_utf8));
            self.error(self.start_offset + offset.sum::<usize>(), error.cause())
        })
    }

    fn first_notes(&mut self) -> Vec<String> {
        self.notes.sort();
        let located = |(offset, doubt): &(usize, String)| {
            let place = self.error(*offset, doubt);
            let (line, column) = (place.line(), place.column());
            format!("line {line}, column {column}: {}", place.cause())
        };
        let mut notes: Vec<String> = self.notes.iter().take(MOST_NOTES).map(located).collect();
        if self.notes.len() > MOST_NOTES {
            notes.push(format!("and {} more", self.notes.len() - MOST_NOTES));
        }
        notes
    }

    /// Whether `(KEY VALUE)` is one of the settings that [`Self::set`] takes.
    pub fn is_setting(key: Word<'_>) -> bool {
        ["goal", "strategy", "startterm"]
            .iter()
            .any(|known| key.is(known))
    }

    pub fn set(&mut self, key: Word<'_>, value: Word<'_>) -> Parsed<()> {
        let (key_name, name) = (
            key.text.to_ascii_uppercase(),
            value.text.to_ascii_uppercase(),
        );
        let problem = &mut self.problem;
        let consistent = match (key_name.as_str(), name.as_str()) {
            ("GOAL", "AST") => settle(&mut problem.goal, Goal::Ast),
            ("GOAL", "PAST") => settle(&mut problem.goal, Goal::Past),
            ("GOAL", "SAST") => settle(&mut problem.goal, Goal::Sast),
            ("GOAL", "TERMINATION") => settle(&mut problem.goal, Goal::Termination),
            // As in XTC, the answer is still about termination, from the file's start terms.
            ("GOAL", "COMPLEXITY") => true,
            ("STRATEGY", "FULL") => settle(&mut problem.strategy, Strategy::Full),
            ("STRATEGY", "INNERMOST") => settle(&mut problem.strategy, Strategy::Innermost),
            ("STARTTERM", "ALL" | "FULL" | "UNRESTRICTED") => {
                settle(&mut problem.start, Start::All)
            }
            ("STARTTERM", "BASIC" | "CONSTRUCTOR-BASED") => {
                settle(&mut problem.start, Start::Basic)
            }
            ("STARTTERM", "AUTOMATON") => {
                return Err(self.refuse(value.offset, "STARTTERM `AUTOMATON`"));
            }
            ("STARTTERM", _) => {
                self.start_offset = value.offset;
                settle(&mut problem.start, Start::Term(value.text.to_owned()))
            }
            ("STRATEGY", "OUTERMOST") => {
                return Err(self.refuse(value.offset, "outermost rewriting"));
            }
            ("STRATEGY", "CONTEXTSENSITIVE") => {
                return Err(self.refuse(value.offset, "context-sensitive rewriting"));
            }
            _ => {
                return Err(
                    self.refuse(value.offset, &format!("{key_name} {}", quoted(value.text)))
                );
            }
        };
        if !consistent {
            return Err(self.error(
                value.offset,
                format!("this contradicts an earlier {key_name}"),
            ));
        }
        Ok(())
    }
}

/// Sets a setting, and tells whether it agrees with what was set before.
fn settle<T: Clone + PartialEq>(setting: &mut Option<T>, value: T) -> bool {
    *setting.get_or_insert_with(|| value.clone()) == value
}
