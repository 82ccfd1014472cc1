//! Which names are variables in the paper's notation, when no `(VAR …)` says so.

use std::collections::HashSet;

use crate::Term;
use crate::problem::source::Word;
use crate::text::quoted;

/// The letter of a name such as `x`, `y2`, `x_1`, `z'` or `xs`.
fn letter(name: &str) -> Option<char> {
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
