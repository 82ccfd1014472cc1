//! Where a comment ends. Its parentheses need not balance, so there may be several readings. They
//! must agree on the sections that matter.
//!
//! Every function takes text from inside the comment to the end of the file, and an end is the
//! offset of a closing parenthesis in it.

use super::find_arrow;
use super::sections::{Section, classify, named};
use crate::problem::format::{keyword, stands_alone};

pub struct Comment {
    pub end: usize,
    /// Whether finding the end may have taken a pass over the rest of the file.
    pub is_unbalanced: bool,
}

/// Why a comment has no clear end: the offset of the section that it may or may not hold, if any.
pub struct Unclear(pub Option<usize>);

/// `is_bare` tells that rules may follow it with no section around them.
pub fn read(text: &str, is_bare: bool) -> Result<Comment, Unclear> {
    let (balanced, prose) = (balanced_end(text), prose_end(text));
    let is_possible = |end: &usize| {
        let after = text[end + 1..].trim_start();
        after.is_empty() || after.starts_with('(') || (is_bare && balanced == prose)
    };
    let disputed = |one: usize, other: usize| {
        let from = one.min(other);
        let section = sections_in(text, from, one.max(other)).next();
        section.map_or(Ok(()), |at| Err(Unclear(Some(at))))
    };
    let end = match (balanced.filter(is_possible), prose) {
        (Some(end), Some(other)) if other < end || is_possible(&other) => {
            disputed(end, other)?;
            end
        }
        (Some(end), _) => end,
        (None, Some(end)) if is_possible(&end) => end,
        (None, _) => end_before_a_section(text, balanced)?,
    };
    match swallowed_section(text, end) {
        Some(at) => Err(Unclear(Some(at))),
        None => Ok(Comment {
            end,
            is_unbalanced: balanced != Some(end) || prose != Some(end),
        }),
    }
}

/// The end if every parenthesis counts.
pub fn balanced_end(text: &str) -> Option<usize> {
    let mut open: usize = 1;
    text.bytes().position(|byte| {
        open = open + usize::from(byte == b'(') - usize::from(byte == b')');
        open == 0
    })
}

/// The end if parentheses in quotation marks and in smileys do not count.
fn prose_end(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut open, mut at): (usize, usize) = (1, 0);
    loop {
        let skipped = match bytes[at..] {
            [] => return None,
            [b'"', ..] => text[at + 1..].find('"').map_or(0, |length| length + 1),
            [b'\'' | b'`', b'(' | b')', b'\'' | b'`', ..] => 2,
            [b' ' | b'\t' | b'\n', b':' | b';', ..] => smiley_mouth(&bytes[at + 2..]),
            [b'(', ..] => {
                open += 1;
                0
            }
            [b')', ..] if open == 1 => return Some(at),
            [b')', ..] => {
                open -= 1;
                0
            }
            _ => 0,
        };
        at += skipped + 1;
    }
}

/// The length of a smiley, given what follows its eyes, or 0. There is none in `:(x,y)`.
fn smiley_mouth(after_eyes: &[u8]) -> usize {
    match after_eyes {
        [b'(', next, ..] if next.is_ascii_alphanumeric() => 0,
        [b'(' | b')', ..] => 2,
        [b'-', b'(' | b')', ..] => 3,
        _ => 0,
    }
}

fn matters(text: &str, parenthesis: usize) -> bool {
    classify(&text[parenthesis + 1..]).1 != Section::Free
}

/// The parentheses between two offsets that could start a section that matters.
fn sections_in(text: &str, from: usize, to: usize) -> impl Iterator<Item = usize> {
    (text[from..to].match_indices('('))
        .map(move |(at, _)| from + at)
        .filter(|&at| stands_alone(text, at) && matters(text, at))
}

/// A section from which the file could be read on: only sections follow it, up to a comment that
/// could own the parenthesis at `end`. One that is followed by prose is a mere mention.
fn swallowed_section(text: &str, end: usize) -> Option<usize> {
    let mut from: usize = 0;
    loop {
        let first = sections_in(text, from, end).next()?;
        from = first;
        while text[from..].starts_with('(') {
            let length = balanced_end(&text[from + 1..end]).filter(|_| matters(text, from));
            let Some(close) = length.map(|length| from + 1 + length) else {
                return Some(first);
            };
            if sections_in(text, from + 1, close).next().is_some() {
                return Some(first);
            }
            from = text.len() - text[close + 1..].trim_start().len();
        }
        if text[from..].starts_with(';') {
            return Some(first);
        }
    }
}

/// The first end that a known section follows. Such a guess must pass over nothing that matters.
fn end_before_a_section(text: &str, balanced: Option<usize>) -> Result<usize, Unclear> {
    let is_known = |after: &str| named(keyword(after)).is_some();
    let mut ends = text.match_indices(')').map(|(at, _)| at);
    let end = ends
        .find(|end| {
            let after = text[end + 1..].trim_start();
            after.is_empty() || after.strip_prefix('(').is_some_and(is_known)
        })
        .ok_or(Unclear(None))?;
    let mut openings = text[..end].match_indices('(').map(|(at, _)| at);
    if let Some(at) = openings
        .find(|&at| is_known(&text[at + 1..]) || (stands_alone(text, at) && matters(text, at)))
    {
        return Err(Unclear(Some(at)));
    }
    // After the balanced end there may be rules, or a section that lacks its `(`.
    let surplus = balanced.and_then(|at| text.get(at + 1..end)).unwrap_or("");
    let shouts = |line: &str| is_known(line) && !keyword(line).text.contains(char::is_lowercase);
    if find_arrow(surplus).is_some() || surplus.lines().any(shouts) {
        return Err(Unclear(None));
    }
    Ok(end)
}
