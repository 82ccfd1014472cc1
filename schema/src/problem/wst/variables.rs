//! Which names are variables in the paper's notation, when no `(VAR …)` says so.

use std::collections::HashSet;

use super::Parser;
use crate::Term;
use crate::problem::source::Word;
use crate::text::quoted;

/// In bare rules, this matches any term.
pub const WILDCARD: &str = "_";

/// Names the variable that each wildcard stands for: `_1`, `_2` and so on.
pub struct Wildcards<'a> {
    taken: HashSet<&'a str>,
    count: usize,
}

impl<'a> Wildcards<'a> {
    /// Leaves out the names that the parser has seen.
    pub fn avoiding(parser: &Parser<'a>) -> Wildcards<'a> {
        let symbols = parser.uses.keys().map(|&(name, _)| name);
        let variables = parser.variables.iter().flatten().copied();
        Wildcards {
            taken: symbols.chain(variables).collect(),
            count: 0,
        }
    }

    pub fn fresh_name(&mut self) -> String {
        loop {
            self.count += 1;
            let name = format!("{WILDCARD}{}", self.count);
            if !self.taken.contains(&*name) {
                return name;
            }
        }
    }
}

impl Parser<'_> {
    /// Whether `_` was read as a constant, but stands only in arguments of left-hand sides.
    pub(super) fn has_wildcards(&self) -> bool {
        let is_wildcard = |term: &Term| term.args().is_empty() && &**term.name() == WILDCARD;
        let is_used = (self.uses.get(&(WILDCARD, 0))).is_some_and(|first| !first.is_explicit);
        self.is_bare
            && is_used
            && self.source.rules().iter().all(|rule| {
                let mut right = rule.outcomes.iter().flat_map(|it| it.term.subterms());
                !is_wildcard(&rule.lhs) && !right.any(is_wildcard)
            })
    }
}

/// The letter of a name such as `x`, `y2`, `x_1`, `z'` or `xs`.
pub fn letter(name: &str) -> Option<char> {
    let is_index = |c: char| c.is_numeric() || "_'′’".contains(c);
    match name.trim_end_matches(is_index).as_bytes() {
        [letter] | [letter, b's' | b'S'] if letter.is_ascii_alphabetic() => Some((*letter).into()),
        _ => None,
    }
}

pub fn is_variable(name: &str) -> bool {
    matches!(letter(name), Some('u'..='z'))
}

/// The first of a rule's names without parentheses that its author may have meant otherwise than
/// [`is_variable`] has it, and what to do about that.
pub fn doubt(lhs: &Term, left: &[Word<'_>], right: &[Word<'_>]) -> Option<(usize, String)> {
    let bound: HashSet<&str> = lhs.variables().map(AsRef::as_ref).collect();
    let on_the_left = left.iter().find(|name| match letter(name.text) {
        // A lone `z` is often zero.
        _ if name.text == "z" => !(bound.contains("x") && bound.contains("y")),
        Some('a'..='e') => name.text.contains('s') && !lhs.args().is_empty(),
        Some('u'..='z') | None => false,
        Some(_) => !lhs.args().is_empty(),
    });
    let unbound = |name: &&Word<'_>| is_variable(name.text) && !bound.contains(name.text);
    let name = on_the_left.or_else(|| right.iter().find(unbound))?;
    let cause = format!(
        "it is not clear whether {} is a variable: list the variables first, as in `(VAR x y)`",
        quoted(name.text)
    );
    Some((name.offset, cause))
}
