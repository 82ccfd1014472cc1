//! The text that an ARI file may hold beside its problem. None of it may hide a form.

use super::is_keyword;
use crate::problem::format::{keyword, stands_alone};
use crate::problem::source::{Parsed, Source, Word};
use crate::text::quoted;

/// What ends a line in some editors and not in others.
const DOUBTFUL_LINE_ENDS: [char; 6] =
    ['\u{b}', '\u{c}', '\u{1a}', '\u{85}', '\u{2028}', '\u{2029}'];

/// The offset after the blanks and `;` comments at `offset`.
pub fn skip_blanks<'a>(source: &mut Source<'a>, text: &'a str, offset: usize) -> Parsed<usize> {
    let mut rest = text[offset..].trim_start();
    while rest.starts_with(';') {
        let start = text.len() - rest.len();
        let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
        for (at, end) in line.match_indices(DOUBTFUL_LINE_ENDS) {
            let mut next_line = line[at + end.len()..]
                .chars()
                .take_while(|c| !DOUBTFUL_LINE_ENDS.contains(c));
            if next_line
                .find(|c| !c.is_whitespace())
                .is_some_and(|c| c != ';')
            {
                let cause = "it is not clear whether this character ends the comment: \
                             remove it, or start a new line";
                return Err(source.error(start + at, cause));
            }
        }
        if let Some(meta) = line.trim_start_matches([';', ' ', '\t']).strip_prefix('@') {
            let key = keyword(meta);
            let value = &meta[key.offset + key.text.len()..];
            let text = keyword(value.trim_start_matches(|c: char| !c.is_alphanumeric())).text;
            source.remark(
                key,
                Word {
                    text,
                    offset: start,
                },
            );
        }
        rest = after.trim_start();
    }
    Ok(text.len() - rest.len())
}

/// Fails if the quoted text closes `open` parentheses and goes on with a form. Then its quotation
/// marks may not have been meant as a pair.
pub fn admit_quotation(source: &Source<'_>, quotation: Word<'_>, mut open: usize) -> Parsed<()> {
    let text = quotation.text;
    let mut has_left = false;
    for (at, parenthesis) in text.match_indices(['(', ')']) {
        if parenthesis == ")" {
            open = open.saturating_sub(1);
            has_left |= open == 0;
            continue;
        }
        open += 1;
        let word = keyword(&text[at + 1..]);
        if has_left && is_keyword(word) && stands_alone(text, at) {
            let cause = format!(
                "it is not clear whether this quotation is meant to take in the {} after it",
                quoted(word.text)
            );
            return Err(source.error(quotation.offset, cause));
        }
    }
    Ok(())
}

/// The length of the `"string"` or `|name|` that the text starts with. A `\"` does not end a
/// string, except before the `)` that ends its line or its form, as in `"C:\")`.
fn quotation_length(text: &str) -> Option<usize> {
    if let Some(name) = text.strip_prefix('|') {
        return Some(name.find('|')? + 2);
    }
    let mut ends = text.match_indices('"').skip(1).map(|(at, _)| at);
    let end = ends.find(|&at| {
        let backslashes = at - text[..at].trim_end_matches('\\').len();
        let after = &text[at + 1..];
        let beyond = after.trim_start_matches([')', ' ']);
        backslashes.is_multiple_of(2)
            || (after.starts_with(')') && (beyond.is_empty() || beyond.starts_with(['\n', '('])))
    });
    Some(end? + 1)
}

/// The offset after the `(meta-info …)` at `start`, which alone may hold strings.
pub fn skip_meta_info<'a>(source: &mut Source<'a>, text: &'a str, start: usize) -> Parsed<usize> {
    let (mut offset, mut open): (usize, usize) = (start + 1, 1);
    while open > 0 {
        offset = skip_blanks(source, text, offset)?;
        let rest = &text[offset..];
        offset += match rest.chars().next() {
            None => return Err(source.error(start, "this parenthesis is never closed")),
            Some('(') => {
                let word = keyword(&rest[1..]);
                if is_keyword(word) && (open == 1 || stands_alone(text, offset)) {
                    let cause = format!(
                        "this {} is inside a `meta-info`: close that first, or quote this",
                        quoted(word.text)
                    );
                    return Err(source.error(offset, cause));
                }
                open += 1;
                1
            }
            Some(')') => {
                open -= 1;
                1
            }
            Some(mark @ ('"' | '|')) => {
                let length = quotation_length(rest).ok_or_else(|| {
                    source.error(offset, format!("this `{mark}` is never closed"))
                })?;
                let text = &rest[..length];
                admit_quotation(source, Word { text, offset }, open)?;
                length
            }
            Some(_) => rest
                .find(|c: char| "();\"".contains(c) || c.is_whitespace())
                .unwrap_or(rest.len()),
        };
    }
    Ok(offset)
}
