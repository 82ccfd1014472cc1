//! Comments in bare rules, from `#` or `//` to the end of the line.
//!
//! Both marks are also names. So a mark starts a comment only where no term and no rule could.

use super::{balanced_end, find_arrow, has_rules_section, strings};
use crate::problem::format::is_wst;

pub fn starts_with_mark(text: &str) -> bool {
    text.starts_with('#') || text.starts_with("//")
}

/// The text with blanks in place of its comments, if it is bare rules and has any.
pub fn without_line_comments(text: &str, prefers_strings: bool) -> Option<String> {
    if !text.contains('#') && !text.contains("//") {
        return None;
    }
    let blanked = match prefers_strings.then(|| blank(text, is_comment_on_strings)) {
        Some(blanked) if has_only_string_rules(&blanked) => blanked,
        _ => blank(text, is_comment_on_terms),
    };
    (blanked != text && is_wst(&blanked) && !has_rules_section(&blanked)).then_some(blanked)
}

fn has_only_string_rules(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some(length) = section_length(rest) {
        rest = rest[length..].trim_start();
    }
    strings::may_be_strings(rest)
}

fn section_length(text: &str) -> Option<usize> {
    Some(balanced_end(text.strip_prefix('(')?)? + "()".len())
}

/// A mark at the start of a word.
struct Mark<'a> {
    /// The text before it, without comments and trailing blanks.
    before: &'a str,
    is_in_parentheses: bool,
    /// From the mark to the end of its line.
    line: &'a str,
    /// The text after that line.
    below: &'a str,
}

/// Keeps every offset, so that errors point at the right place.
fn blank(text: &str, is_comment: fn(&Mark<'_>) -> bool) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut end_of_last_word: usize = 0;
    let mut open: usize = 0;
    let mut is_before_rules = true;
    let mut end_of_line: usize = 0;
    while let Some(next) = text[kept.len()..].chars().next() {
        let (at, rest) = (kept.len(), &text[kept.len()..]);
        let ends_word = |last: char| last.is_whitespace() || "(),{}".contains(last);
        if starts_with_mark(rest) && kept.chars().next_back().is_none_or(ends_word) {
            if end_of_line <= at {
                end_of_line = at + rest.find('\n').unwrap_or(rest.len());
            }
            let mark = Mark {
                before: &kept[..end_of_last_word],
                is_in_parentheses: open > 0,
                line: &text[at..end_of_line],
                below: &text[end_of_line..],
            };
            if is_comment(&mark) {
                kept.extend(std::iter::repeat_n(' ', end_of_line - at));
                continue;
            }
        }
        if let Some(length) = is_before_rules.then(|| section_length(rest)).flatten() {
            kept.push_str(&rest[..length]);
        } else {
            kept.push(next);
            open = (open + usize::from(next == '(')).saturating_sub(usize::from(next == ')'));
            is_before_rules &= next.is_whitespace();
        }
        if !next.is_whitespace() {
            end_of_last_word = kept.len();
        }
    }
    kept
}

/// Any word is a letter, so a comment is a line without an arrow between two rules.
fn is_comment_on_strings(mark: &Mark<'_>) -> bool {
    let is_between_rules = mark.before.is_empty() || mark.before.ends_with([',', ')']);
    is_between_rules && find_arrow(mark.line).is_none()
}

fn is_comment_on_terms(mark: &Mark<'_>) -> bool {
    let name_ends = |c: char| c.is_whitespace() || "(),{}".contains(c);
    let (name, after) = (mark.line).split_at(mark.line.find(name_ends).unwrap_or(mark.line.len()));
    if mark.is_in_parentheses {
        let follows_a_term = !mark.before.ends_with(['(', ',']);
        return follows_a_term || after.trim_start().starts_with(char::is_alphanumeric);
    }
    let precedes_a_term = ["->", "→", ":", "||"];
    if precedes_a_term.iter().any(|it| mark.before.ends_with(it)) {
        return false;
    }
    // A rule for `#` with a slip in its arguments must get an error.
    let is_applied_mark = matches!(name, "#" | "//") && after.starts_with('(');
    let after_term = after.trim_start();
    let after_term = after_term[section_length(after_term).unwrap_or(0)..].trim_start();
    let next = match after_term.is_empty() {
        true => mark.below.trim_start(),
        false => after_term,
    };
    let is_rule = next.starts_with("->")
        || next.starts_with('→')
        || find_arrow(if is_applied_mark { mark.line } else { name }).is_some();
    !is_rule
}
