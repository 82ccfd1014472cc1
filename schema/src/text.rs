//! From a file's bytes to text, however it was saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::ReadError;

/// Stands for bytes that decode to nothing. XML forbids it, so no name can hold it.
pub(crate) const UNDECODABLE: char = '\u{ffff}';

/// Reads a file, or standard input for `-`. It stops one byte past `limit`, which the readers
/// then refuse, so an endless input ends too.
pub fn read_file(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let most = limit as u64 + 1;
    let mut bytes: Vec<u8> = Vec::new();
    if path == Path::new("-") {
        io::stdin().lock().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub(crate) fn admit_size(bytes: &[u8], limit: usize) -> Result<(), ReadError> {
    if bytes.len() > limit {
        let cause = format!("the file exceeds the size limit of {} MiB", limit >> 20);
        return Err(ReadError::at("", 0, cause).unsupported());
    }
    Ok(())
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark and turns every line end into `\n`.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text: Cow<'_, str> = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes).into(),
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        _ => utf8(bytes),
    };
    if text.contains('\r') {
        return text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    text
}

fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| UNDECODABLE));
    }
    text.into()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes
        .chunks(2)
        .map(|pair| pair.try_into().map_or(0xffff, unit));
    char::decode_utf16(units)
        .map(|c| c.unwrap_or(UNDECODABLE))
        .collect()
}

/// Whether XML 1.0 can hold the character, and so whether a name can.
pub(crate) fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Why a character that is no [`is_xml_char`] is refused.
pub(crate) fn unfit_character(c: char) -> String {
    match c {
        UNDECODABLE => "this is not valid UTF-8 or UTF-16: save the file as UTF-8".to_owned(),
        _ => format!("the character U+{:04X} is not allowed here", u32::from(c)),
    }
}

/// Whether a reader cannot see the character, or cannot tell it from a plain space. These are Unicode's
/// categories Cc, Cf, Co, Zl, Zp and Zs without the space, its default-ignorable code points, some
/// noncharacters, and symbols that are drawn blank, such as the empty Braille pattern.
/// `checker/verified/program/text.ml` has the same table.
pub(crate) fn is_hidden(c: char) -> bool {
    matches!(
        u32::from(c),
        0x0..=0x1f
            | 0x7f..=0xa0
            | 0xad
            | 0x34f
            | 0x600..=0x605
            | 0x61c
            | 0x6dd
            | 0x70f
            | 0x890..=0x891
            | 0x8e2
            | 0x115f..=0x1160
            | 0x1680
            | 0x17b4..=0x17b5
            | 0x180b..=0x180f
            | 0x2000..=0x200f
            | 0x2028..=0x202f
            | 0x205f..=0x206f
            | 0x2800
            | 0x3000
            | 0x3164
            | 0xe000..=0xf8ff
            | 0xfdd0..=0xfdef
            | 0xfe00..=0xfe0f
            | 0xfeff
            | 0xffa0
            | 0xfff0..=0xfffc
            | 0xfffe..=0xffff
            | 0x110bd
            | 0x110cd
            | 0x13430..=0x13442
            | 0x16fe4
            | 0x1bca0..=0x1bca3
            | 0x1d159
            | 0x1d173..=0x1d17a
            | 0xe0000..=0x10ffff
    )
}

/// Escapes control, invisible and bidirectional characters and unusual blanks, as `\n` or `\u{200b}`,
/// so that text from a file cannot fake a line of output or pass for other text. Escaping twice
/// changes nothing more.
pub fn one_line(text: &str) -> String {
    escape(text, is_hidden)
}

/// Escapes only what could end a line, for text that is also a value in JSON or CSV.
pub fn without_controls(text: &str) -> String {
    escape(text, |c| {
        c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
    })
}

fn escape(text: &str, is_escaped: impl Fn(char) -> bool) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if is_escaped(c) {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

/// Input quoted in a message, cut to a readable length.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_seen_is_escaped() {
        assert_eq!(one_line("a\n\t\r\0\u{1b}"), r"a\n\t\r\u{0}\u{1b}");
        let blanks = "\u{a0}\u{2003}\u{2028}\u{2800}\u{3000}\u{3164}";
        let invisible = "\u{ad}\u{34f}\u{200b}\u{2060}\u{fe0f}\u{feff}\u{e0041}\u{e0100}";
        let bidirectional = "\u{61c}\u{200f}\u{202e}\u{2066}";
        let spaces = (char::MIN..=char::MAX).filter(|&c| c != ' ' && c.is_whitespace());
        for c in [blanks, invisible, bidirectional]
            .concat()
            .chars()
            .chain(spaces)
        {
            let escaped = one_line(&c.to_string());
            assert_eq!(escaped, c.escape_default().to_string());
            assert_eq!(one_line(&escaped), escaped);
        }
    }

    #[test]
    fn what_can_be_seen_stays() {
        let text = "f(x', \"ä\") \\ e\u{301} ⟨κ⟩ … 漢 א 😀 \u{fffd}";
        assert_eq!(one_line(text), text);
    }

    #[test]
    fn a_value_loses_only_its_controls() {
        assert_eq!(without_controls("a\n\u{a0}\u{200b}"), "a\\n\u{a0}\u{200b}");
    }
}
