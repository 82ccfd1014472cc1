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

fn has_format(text: &str) -> bool {
    (text.split('(').skip(1)).any(|form| keyword(form).is("format"))
}

/// Whether the text starts with WST's `(FUN f : o -> o)` rather than ARI's `(fun f 1)`.
fn declares_a_type(text: &str) -> bool {
    let form = text.split(')').next().unwrap_or_default();
    let is_typed = form.contains(": ") || wst::find_arrow(form).is_some();
    keyword(&text[1..]).is("fun") && is_typed && !has_format(text)
}

/// The first form that is no setting decides. Text that starts with no form is bare rules.
pub fn is_wst(text: &str) -> bool {
    let mut rest = text.trim_start();
    loop {
        let end = match rest.strip_prefix('(').map(keyword) {
            Some(word) if Source::is_setting(word) => {
                wst::balanced_end(&rest[1..]).map(|at| at + 1)
            }
            Some(word) if ari::is_keyword(word) => return declares_a_type(rest),
            Some(word) => return wst::is_section(word) || wst::has_rules_section(rest),
            None if rest.starts_with(';') => rest.find('\n'),
            None => break,
        };
        rest = end.map_or("", |end| rest[end + 1..].trim_start());
    }
    let is_xml = rest.starts_with('<') && rest.trim_end().ends_with('>');
    !rest.is_empty() && !is_xml && !has_format(rest)
}
