//! Notes on rules that are well formed, but may be meant otherwise than they are read.
//!
//! Most are for the paper's notation, which people write by hand and without declarations.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::arithmetic::{self, Likeness};
use super::variables::{self, WILDCARD};
use super::{Parser, line_comments};
use crate::start::{is_numeral, is_slip_for, is_successor};
use crate::text::quoted;
use crate::{Rule, Term};

/// Words that people mean as constants.
const CONSTANTS: [&str; 16] = [
    "nil", "true", "false", "zero", "one", "empty", "leaf", "none", "null", "unit", "tt", "ff",
    "heads", "tails", "bot", "top",
];

/// Misspellings are looked for among at most this many symbols, as every two are compared.
const MOST_SYMBOLS_COMPARED: usize = 500;

/// The first use of a function symbol.
pub struct Use {
    pub offset: usize,
    /// Whether it is declared, or somewhere written as `a()`, which leaves no doubt.
    pub is_explicit: bool,
}

/// A name and an arity.
type Symbol<'a> = (&'a str, usize);

fn symbol(term: &Term) -> Symbol<'_> {
    (term.name(), term.args().len())
}

fn right_subterms(rule: &Rule) -> impl Iterator<Item = &Term> {
    (rule.outcomes.iter()).flat_map(|outcome| outcome.term.subterms())
}

fn is_constant(term: &Term) -> bool {
    !term.is_var() && term.args().is_empty()
}

/// How the rules use their symbols.
#[derive(Default)]
struct Roles<'a> {
    /// At the root of a left-hand side.
    defined: HashSet<Symbol<'a>>,
    /// Below the root of a left-hand side.
    matched: HashSet<Symbol<'a>>,
    /// Constants on both sides of a rule.
    copied: HashSet<&'a str>,
    /// Constants on the right of a rule and not on its left.
    created: HashSet<&'a str>,
    /// Constants in an argument where a left-hand side also has another symbol.
    alternatives: HashSet<&'a str>,
    /// Constants that a successor is applied to.
    counted: HashSet<&'a str>,
}

impl<'a> Roles<'a> {
    fn of(rules: &'a [Rule]) -> Roles<'a> {
        let mut roles = Roles::default();
        let mut cases: HashMap<(Symbol<'a>, usize), HashSet<Symbol<'a>>> = HashMap::new();
        for rule in rules {
            roles.defined.insert(symbol(&rule.lhs));
            let mut left: HashSet<&str> = HashSet::new();
            for parent in rule.lhs.subterms() {
                let arguments = parent.args().iter().enumerate();
                for (index, argument) in arguments.filter(|(_, it)| !it.is_var()) {
                    roles.matched.insert(symbol(argument));
                    let case = cases.entry((symbol(parent), index)).or_default();
                    case.insert(symbol(argument));
                    left.extend(is_constant(argument).then_some(&**argument.name()));
                }
            }
            for constant in right_subterms(rule).filter(|it| is_constant(it)) {
                match left.contains(&**constant.name()) {
                    true => roles.copied.insert(constant.name()),
                    false => roles.created.insert(constant.name()),
                };
            }
            for term in rule.lhs.subterms().chain(right_subterms(rule)) {
                if let ([argument], true) = (term.args(), is_successor(term.name())) {
                    (roles.counted).extend(is_constant(argument).then_some(&**argument.name()));
                }
            }
        }
        let distinctions = cases.into_values().filter(|case| case.len() > 1);
        let constants = distinctions.flatten().filter(|&(_, arity)| arity == 0);
        roles.alternatives = constants.map(|(name, _)| name).collect();
        roles
    }

    /// How many of three signs of a variable a constant shows: rules pass it on, none creates it,
    /// and none tells it from another symbol.
    fn signs_of_a_variable(&self, name: &str) -> usize {
        if !self.matched.contains(&(name, 0)) || self.defined.contains(&(name, 0)) {
            return 0;
        }
        usize::from(self.copied.contains(name))
            + usize::from(!self.created.contains(name))
            + usize::from(!self.alternatives.contains(name))
    }
}

/// The rules of a file, and what the notes need to know about them.
struct Review<'a> {
    parser: &'a Parser<'a>,
    roles: Roles<'a>,
    /// A symbol with which the rules may count.
    successor: Option<&'a str>,
}

impl Parser<'_> {
    /// The notes on the rules that were read, with their offsets.
    pub(super) fn doubts(&self) -> Vec<(usize, String)> {
        let is_by_hand = self.paper_notation || self.variables.is_none();
        let roles = Roles::of(if is_by_hand { self.source.rules() } else { &[] });
        let unary = self.uses.keys().filter(|&&(name, arity)| {
            let is_pattern = roles.matched.contains(&(name, 1));
            arity == 1 && (is_pattern || is_successor(name)) && !roles.defined.contains(&(name, 1))
        });
        let successor = (unary.map(|&(name, _)| name)).min_by_key(|it| (!is_successor(it), *it));
        let review = Review {
            parser: self,
            roles,
            successor,
        };
        let mut doubts: Vec<(usize, String)> = Vec::new();
        let mut arities: HashMap<&str, usize> = HashMap::new();
        for (&symbol, first) in self.uses.iter().sorted_by_key(|(_, first)| first.offset) {
            let other_arity = arities.insert(symbol.0, symbol.1);
            let doubt = match other_arity {
                Some(other) if self.is_bare => Some(two_arities(symbol, other)),
                _ if first.is_explicit => None,
                _ => review.doubt(symbol),
            };
            doubts.extend(doubt.map(|doubt| (first.offset, doubt)));
        }
        doubts
    }
}

fn two_arities((name, arity): Symbol<'_>, other: usize) -> String {
    format!(
        "{} has two arities, {arity} here and {other} elsewhere, and so is two unrelated symbols: \
         is an argument missing?",
        quoted(name)
    )
}

impl Review<'_> {
    fn doubt(&self, symbol @ (name, arity): Symbol<'_>) -> Option<String> {
        let parser = self.parser;
        let shown = || quoted(name);
        match parser.likeness_to_arithmetic(name, arity) {
            Likeness::Certain => return Some(arithmetic::doubt(name)),
            Likeness::Possible if parser.paper_notation => return Some(arithmetic::doubt(name)),
            Likeness::Possible | Likeness::None => {}
        }
        let is_defined = self.roles.defined.contains(&symbol);
        if parser.is_bare && is_defined && line_comments::starts_with_mark(name) {
            return Some(format!(
                "this is a rule for the symbol {}, not a comment: for a comment, put `# ` before it",
                shown()
            ));
        }
        if parser.is_bare && symbol == (WILDCARD, 0) {
            let doubt = "`_` is a constant, as it is also used outside the arguments of \
                         left-hand sides: to pass a value on, name it, as in `f(x) -> g(x)`";
            return Some(doubt.to_owned());
        }
        if arity == 0 && is_numeral(name) {
            return self.numeral(name);
        }
        if arity == 0 && self.may_be_a_variable(name) {
            return Some(format!(
                "{} is a constant, which matches only itself: for a variable, list it and all \
                 other variables first, as in `(VAR {name})`; for a constant, write `{name}()`",
                shown()
            ));
        }
        let meant = self.misspelt(symbol)?;
        Some(format!(
            "{} has no rules: did you mean {}?",
            shown(),
            quoted(meant)
        ))
    }

    fn numeral(&self, name: &str) -> Option<String> {
        let successor = self.successor?;
        let is_meant = self.roles.defined.contains(&(name, 0))
            || (self.roles.matched.contains(&(name, 0)) && !is_successor(successor));
        if !self.parser.paper_notation || name == "0" || is_meant {
            return None;
        }
        Some(format!(
            "{} is a constant, not a number of `{successor}`: write numbers out, as \
             `{successor}({successor}(0))` for 2",
            quoted(name)
        ))
    }

    fn may_be_a_variable(&self, name: &str) -> bool {
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if !is_word || CONSTANTS.iter().any(|it| it.eq_ignore_ascii_case(name)) {
            return false;
        }
        let signs = self.roles.signs_of_a_variable(name);
        match (self.parser.paper_notation, &self.parser.variables) {
            (false, _) => variables::is_variable(name) && signs == 3,
            (true, _) if matches!(variables::letter(name), Some('a'..='e')) => {
                signs == 3 && self.roles.counted.contains(name)
            }
            (true, Some(_)) => signs == 3,
            (true, None) => signs >= 2,
        }
    }

    /// A defined symbol for which this one, which no left-hand side has, may be a slip.
    fn misspelt(&self, symbol @ (name, arity): Symbol<'_>) -> Option<&str> {
        let Roles {
            defined, matched, ..
        } = &self.roles;
        let is_known = defined.contains(&symbol) || matched.contains(&symbol);
        if !self.parser.is_bare || is_known || self.parser.uses.len() > MOST_SYMBOLS_COMPARED {
            return None;
        }
        let near = (defined.iter()).filter(|it| it.1 == arity && is_slip_for(name, it.0));
        near.map(|&(name, _)| name).min()
    }
}
