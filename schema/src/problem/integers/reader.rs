//! A system while it is read: which symbols have rules, and the rules so far.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::arithmetic::{Arithmetic, whole};
use super::expression::{Expression, Form};
use super::tokens::{Dialect, Parser};
use crate::integers::{Outcome, Polynomial, Rule, System};
use crate::limits::{OUTCOMES, VARIABLES};
use crate::problem::Problem;
use crate::problem::source::{Parsed, Source, Word};
use crate::start::is_slip_for;
use crate::text::quoted;
use crate::{Name, Start};

/// Misspellings are looked for among at most this many symbols, as every two are compared.
const MOST_SYMBOLS_COMPARED: usize = 500;

pub struct Reader<'a> {
    pub dialect: Dialect,
    pub source: Source<'a>,
    pub arithmetic: Arithmetic<'a>,
    /// Each symbol that has rules, with the parameters of its first.
    pub symbols: HashMap<Name, Vec<Name>>,
    /// All names in the file.
    names: HashSet<&'a str>,
    /// The symbols without rules that have been met.
    constructors: HashSet<&'a str>,
    noted: HashSet<String>,
    helpers: usize,
    rules: Vec<Rule>,
}

/// Whether a name that means nothing may be a slip for one that does.
pub fn is_misspelt(name: &str, known: &str) -> bool {
    name.eq_ignore_ascii_case(known) || is_slip_for(name, known)
}

impl<'a> Reader<'a> {
    pub fn new(parser: Parser<'a>) -> Reader<'a> {
        Reader {
            dialect: parser.dialect,
            source: parser.source,
            arithmetic: Arithmetic::new(parser.text),
            symbols: HashMap::new(),
            names: parser.names,
            constructors: HashSet::new(),
            noted: HashSet::new(),
            helpers: 0,
            rules: Vec::new(),
        }
    }

    /// Gives a note, unless an earlier one says the same.
    pub fn note_once(&mut self, offset: usize, doubt: String) {
        if self.noted.insert(doubt.clone()) {
            self.source.note(offset, doubt);
        }
    }

    /// The stem with the next number after `count` that makes no name of the file.
    pub fn fresh_name(&mut self, stem: &str, count: &mut usize) -> Parsed<Name> {
        loop {
            self.arithmetic.spend(1)?;
            *count += 1;
            let name = format!("{stem}{count}");
            if !self.names.contains(&*name) {
                return Ok(name.into());
            }
        }
    }

    pub fn helper_symbol(&mut self) -> Parsed<Name> {
        let mut count = self.helpers;
        let symbol = self.fresh_name("draw", &mut count);
        self.helpers = count;
        symbol
    }

    /// The symbol and the parameters of a left-hand side.
    pub fn head(&mut self, left: &Expression<'a>) -> Parsed<(Word<'a>, Vec<Name>)> {
        let Some((symbol, arguments)) = left.as_term() else {
            return Err(self.source.error(left.offset, "expected a symbol"));
        };
        self.arithmetic.offset = left.offset;
        self.admit_variables(arguments.len())?;
        let mut parameters: Vec<Name> = Vec::new();
        for argument in arguments {
            let cause = match argument.form {
                Form::Name(name) if parameters.iter().all(|it| **it != *name.text) => {
                    parameters.push(name.text.into());
                    continue;
                }
                Form::Name(name) => format!("{} occurs twice on the left", quoted(name.text)),
                _ => "a left-hand side has only variables as arguments".to_owned(),
            };
            let error = self.source.error(argument.offset, cause);
            return Err(error.hint("write a new variable here, and compare it in the guard"));
        }
        Ok((symbol, parameters))
    }

    pub fn admit_variables(&self, count: usize) -> Parsed<()> {
        (self.arithmetic).admit(count, VARIABLES, "variables in a rule")
    }

    pub fn admit_outcomes(&self, count: usize) -> Parsed<()> {
        (self.arithmetic).admit(count, OUTCOMES, "outcomes of a rule")
    }

    /// Records that a symbol has rules.
    pub fn define(&mut self, left: &Expression<'a>, listed: Option<&HashSet<&str>>) -> Parsed<()> {
        let (symbol, parameters) = self.head(left)?;
        let is_unlisted = |name: &&Name| listed.is_some_and(|it| !it.contains(&***name));
        if let Some(name) = parameters.iter().find(is_unlisted) {
            let cause = format!(
                "`VAR` does not list {}, but all arguments on the left are variables: \
                 list it, or leave `VAR` out",
                quoted(name)
            );
            return Err(self.source.error(left.offset, cause));
        }
        if !self.is_call(symbol, parameters.len())? {
            self.symbols.insert(symbol.text.into(), parameters);
        }
        Ok(())
    }

    /// Whether the symbol has rules. If so, it must have their arity.
    pub fn is_call(&self, symbol: Word<'_>, arity: usize) -> Parsed<bool> {
        let Some(parameters) = self.symbols.get(symbol.text) else {
            return Ok(false);
        };
        if parameters.len() == arity {
            return Ok(true);
        }
        let arguments = |count: usize| match count {
            0 => "no arguments".to_owned(),
            1 => "1 argument".to_owned(),
            _ => format!("{count} arguments"),
        };
        let cause = format!(
            "{} has {} here, but {} in its first rule",
            quoted(symbol.text),
            arguments(arity),
            arguments(parameters.len())
        );
        Err(self.source.error(symbol.offset, cause))
    }

    /// A symbol with rules for which this one may be a slip.
    pub fn meant_symbol(&self, name: &str, arity: usize) -> Option<&Name> {
        let near = |(known, parameters): &(&Name, &Vec<Name>)| {
            parameters.len() == arity && is_misspelt(name, known)
        };
        self.symbols.iter().filter(near).map(|it| it.0).min()
    }

    /// Gives a note if a symbol without rules is nearly one that has some.
    pub fn doubt_constructor(&mut self, symbol: Word<'a>, arity: usize) {
        let is_new = self.constructors.insert(symbol.text);
        if !is_new || self.constructors.len() + self.symbols.len() > MOST_SYMBOLS_COMPARED {
            return;
        }
        if let Some(meant) = self.meant_symbol(symbol.text, arity) {
            let name = quoted(symbol.text);
            let doubt = format!("{name} has no rules: did you mean {}?", quoted(meant));
            self.source.note(symbol.offset, doubt);
        }
    }

    /// Adds the rule, without the quotients and free variables that have no effect.
    pub fn add(&mut self, mut rule: Rule) -> Parsed<()> {
        for polynomial in rule.polynomials() {
            self.arithmetic.pay_for(polynomial)?;
        }
        let calls: usize = rule.outcomes.iter().map(|it| it.calls.len()).sum();
        (self.arithmetic).spend(rule.parameters.len() + rule.free.len() + calls)?;
        remove_unused(&mut rule);
        let ranges = rule.outcomes.iter().flat_map(|it| &it.range);
        let in_ranges: usize = ranges.map(|range| 1 + range.quotients.len()).sum();
        let others = rule.parameters.len() + rule.free.len() + rule.quotients.len();
        self.admit_variables(in_ranges + others)?;
        self.admit_outcomes(rule.outcomes.len())?;
        self.rules.push(rule);
        Ok(())
    }

    pub fn finish(mut self, start: Option<Start>) -> Problem {
        // Its guards never hold, but a symbol that has rules in the file is still a call.
        for rule in &self.rules {
            self.symbols.remove(&rule.symbol);
        }
        let never_applies = |(symbol, parameters): (Name, Vec<Name>)| Rule {
            symbol,
            parameters,
            free: Vec::new(),
            quotients: Vec::new(),
            guard: vec![whole(-1)],
            cost: whole(1),
            outcomes: vec![Outcome {
                weight: whole(1),
                range: None,
                calls: Vec::new(),
            }],
        };
        (self.rules).extend(self.symbols.into_iter().sorted().map(never_applies));
        (self.source).finish_with_integers(System { rules: self.rules }, start)
    }
}

/// A quotient has an effect if it is mentioned, or if its divisor may be below 1.
fn remove_unused(rule: &mut Rule) {
    let mut used: HashSet<Name> = (rule.polynomials_outside_quotients())
        .flat_map(Polynomial::variables)
        .cloned()
        .collect();
    let ranges = rule.outcomes.iter_mut().flat_map(|it| &mut it.range);
    for quotients in (ranges.map(|it| &mut it.quotients)).chain([&mut rule.quotients]) {
        for place in (0..quotients.len()).rev() {
            let quotient = &quotients[place];
            if used.contains(&quotient.name) || !quotient.has_positive_constant_divisor() {
                let parts = [&quotient.dividend, &quotient.divisor];
                used.extend(parts.into_iter().flat_map(Polynomial::variables).cloned());
            } else {
                quotients.remove(place);
            }
        }
    }
    rule.free.retain(|name| used.contains(name));
}
