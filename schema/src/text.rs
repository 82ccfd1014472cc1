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

/// Escapes control characters, so that text from a file cannot fake a line of output.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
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
