//! Which format a file is in. Each reader refuses the other's keywords, so a wrong guess is an error.

use super::{ari, wst};
use crate::problem::source::{Source, Word};

/// The letters and hyphens that the text starts with, after any blanks.
pub fn keyword(text: &str) -> Word<'_> {
    let rest = text.trim_start();
    let length = rest
        .find(|c: char| !c.is_ascii_alphabetic() && c != '-')
        .unwrap_or(rest.len());
    Word {
        text: &rest[..length],
        offset: text.len() - rest.len(),
    }
}

/// Whether the `(` at `offset` stands where a section could: first in its line, or after a `)`.
pub fn stands_alone(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end();
    before.ends_with(')') || text[before.len()..offset].contains('\n')
}

/// The first form that is no setting decides.
pub fn is_wst(text: &str) -> bool {
    let mut rest = text.trim_start();
    loop {
        let end = match rest.strip_prefix('(').map(keyword) {
            Some(word) if Source::is_setting(word) => ')',
            Some(word) if ari::is_keyword(word) => return false,
            Some(word) => return wst::is_section(word) || wst::has_rules_section(rest),
            None if rest.starts_with(';') => '\n',
            None => break,
        };
        rest = rest.split_once(end).unwrap_or_default().1.trim_start();
    }
    let is_xml = rest.starts_with('<') && rest.trim_end().ends_with('>');
    let is_ari = (rest.split('(').skip(1)).any(|form| keyword(form).is("format"));
    !is_xml && !is_ari && wst::find_arrow(rest).is_some()
}
