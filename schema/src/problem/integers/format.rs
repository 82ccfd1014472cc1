//! Whether a file has rules with integers, and in which format.

use super::tokens::Dialect;
use crate::problem::format::keyword;
use crate::problem::wst::balanced_end;

/// Only sections count that are outside all parentheses and comments.
pub fn dialect(text: &str) -> Option<Dialect> {
    let mut found: Option<Dialect> = None;
    let mut open: usize = 0;
    let mut rest = text;
    while let Some(at) = rest.find(['(', ')', '#', ';']) {
        let mark = rest.as_bytes()[at];
        rest = &rest[at + 1..];
        match mark {
            b')' => open = open.saturating_sub(1),
            b'(' if open > 0 => open += 1,
            b'(' => {
                open = 1;
                let name = keyword(rest);
                let content = rest[name.offset + name.text.len()..].trim_start();
                if name.is("THEORY") && is_just(content, "Ints") {
                    return Some(Dialect::Notation);
                } else if name.is("format") && !content.starts_with('(') {
                    // ARI's constrained systems have a `(theory Ints)` too.
                    return None;
                } else if name.is("COMMENT") {
                    let Some(end) = balanced_end(rest) else {
                        return rest
                            .contains("(THEORY Ints)")
                            .then_some(Dialect::Notation)
                            .or(found);
                    };
                    rest = &rest[end..];
                } else if name.is("STARTTERM") && lists_symbols(content) {
                    found = Some(Dialect::Koat);
                }
            }
            _ => rest = rest.split_once('\n').map_or("", |(_, below)| below),
        }
    }
    found
}

fn is_just(content: &str, value: &str) -> bool {
    let word = keyword(content);
    word.is(value) && content[word.text.len()..].trim_start().starts_with(')')
}

fn lists_symbols(content: &str) -> bool {
    (content.strip_prefix('(')).is_some_and(|inner| keyword(inner).is("FUNCTIONSYMBOLS"))
}
