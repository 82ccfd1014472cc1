//! Reads a start term over the symbols of some rules.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;

use super::spelling::{is_near, is_numeral, is_successor, split_power};
use crate::limits::MOST_NOTES;
use crate::term::TermPool;
use crate::text::{is_xml_char, one_line, quoted, unfit_character};
use crate::{ReadError, Rule, Term};

pub struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// Whether it is written as in ARI, with the symbol inside the parentheses.
    is_prefix: bool,
    /// The arities that each name has in the rules.
    symbols: HashMap<&'a str, BTreeSet<usize>>,
    pool: TermPool,
    /// Each variable, and the text from there on.
    variables: Vec<(&'a str, &'a str)>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, rules: &'a [Rule]) -> Reader<'a> {
        let sides = rules.iter().flat_map(|rule| {
            let results = rule.outcomes.iter().map(|outcome| &outcome.term);
            results.chain([&rule.lhs])
        });
        let mut symbols: HashMap<&str, BTreeSet<usize>> = HashMap::new();
        for term in sides.flat_map(Term::subterms).filter(|term| !term.is_var()) {
            let arities = symbols.entry(term.name()).or_default();
            arities.insert(term.args().len());
        }
        let text = text.trim();
        Reader {
            text,
            rest: text,
            is_prefix: text.starts_with('('),
            symbols,
            pool: TermPool::default(),
            variables: Vec::new(),
        }
    }

    /// Reads the whole text.
    pub fn start(&mut self) -> Result<Term, ReadError> {
        let term = self.term(1)?;
        if !self.rest.is_empty() {
            return Err(self.unexpected("the end of the start term"));
        }
        if term.is_var() {
            let cause = format!(
                "the rules have no constant {}, and a start that is just a variable has no run{}",
                quoted(term.name()),
                self.suggestion(term.name(), 0)
            );
            return Err(self.error(self.text, cause));
        }
        Ok(term)
    }

    /// Says what each variable stands for, except `0`, which nobody takes for a variable. Fails
    /// for any other number.
    pub fn notes_on_variables(&self) -> Result<Vec<String>, ReadError> {
        let variables = self.variables.iter().filter(|(name, _)| *name != "0");
        if let Some((name, at)) = variables.clone().find(|(name, _)| is_numeral(name)) {
            return Err(self.error(at, self.missing_numeral(name)));
        }
        let note = |name: &str| {
            one_line(&format!(
                "the rules have no {}, so in the start it stands for one constant that no rule \
                 looks into, and not for every value: `--start basic` asks about all values{}",
                quoted(name),
                self.suggestion(name, 0)
            ))
        };
        let names = variables.map(|&(name, _)| name).unique();
        Ok(names.take(MOST_NOTES).map(note).collect())
    }

    fn missing_numeral(&self, name: &str) -> String {
        let unary = self.with_arity(1).filter(|name| is_successor(name));
        let successor = unary.min().unwrap_or("s");
        let count = name.parse::<usize>().unwrap_or(3);
        format!(
            "the rules have no constant {}, and terms have no numbers: \
             write `{successor}^{count}(0)` for `{successor}` applied {count} times to `0`",
            quoted(name)
        )
    }

    fn with_arity(&self, arity: usize) -> impl Iterator<Item = &'a str> {
        let symbols = self.symbols.iter();
        symbols.filter_map(move |(&name, arities)| arities.contains(&arity).then_some(name))
    }

    /// The end of a message that names the symbol for which `name` may be a slip, if any.
    fn suggestion(&self, name: &str, arity: usize) -> String {
        let near = (self.with_arity(arity)).filter(|known| is_near(name, known));
        (near.min()).map_or(String::new(), |it| {
            format!("; did you mean {}?", quoted(it))
        })
    }

    /// The symbol and the exponent of a name such as `s^16`, unless the rules have that name.
    fn power(&self, name: &'a str) -> Option<(&'a str, usize)> {
        let is_unary = |base: &str| self.symbols.get(base).is_some_and(|it| it.contains(&1));
        split_power(name).filter(|(base, _)| is_unary(base) && !self.symbols.contains_key(name))
    }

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
        if let (Some((base, times)), [argument]) = (self.power(name), &args[..]) {
            let reached = times.saturating_add(depth - 1 + argument.depth());
            let power = TermPool::admit_depth(reached).and_then(|()| {
                (0..times).try_fold(argument.clone(), |term, _| self.pool.app(base, vec![term]))
            });
            return power.map_err(|limit| self.error(at, limit));
        }
        let arities = self.symbols.get(name);
        if arities.is_some_and(|arities| arities.contains(&args.len())) {
            return self
                .pool
                .app(name, args)
                .map_err(|limit| self.error(at, limit));
        }
        match (arities.into_iter().flatten().join(" or "), quoted(name)) {
            (arities, _) if arities.is_empty() && !is_applied => {
                self.variables.push((name, at));
                Ok(self.pool.leaf(name, true))
            }
            (arities, shown) if arities.is_empty() => {
                let hint = self.suggestion(name, args.len());
                let cause = format!("the symbol {shown} does not occur in the rules{hint}");
                Err(self.error(at, cause))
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
