//! The character encoding of an XML file.

use std::borrow::Cow;

use encoding_rs::Encoding;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::xml::Parsed;
use crate::ReadError;
use crate::text::{self, quoted};

/// The encoding that the XML declaration at the start of `text` names, in upper case.
fn declared(text: &str) -> Option<String> {
    match Reader::from_str(text).read_event().ok()? {
        Event::Decl(declaration) => Some(declaration.encoding()?.ok()?.to_ascii_uppercase()),
        _ => None,
    }
}

/// Decodes as the bytes show, or, where they leave it open, as the declaration says.
pub fn decode(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    let text = text::decode(bytes);
    let name = match declared(&text[text.find('<').unwrap_or(0)..]) {
        Some(name)
            if !matches!(
                &*name,
                "UTF-8" | "UTF8" | "UTF-16" | "UTF-16LE" | "UTF-16BE"
            ) =>
        {
            name
        }
        _ => return Ok(text),
    };
    let Some(encoding) =
        Encoding::for_label(name.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
    else {
        let cause = format!("the encoding {} is not supported: use UTF-8", quoted(&name));
        return Err(ReadError::at(&text, 0, cause).unsupported());
    };
    // The crate follows browsers, which take both ASCII and Latin-1 for Windows-1252.
    let decoded: Option<Cow<'_, str>> = match &*name {
        _ if text.is_ascii() => return Ok(text),
        _ if bytes.iter().take(2).any(|byte| !(1..0x80).contains(byte)) => None,
        "ASCII" | "US-ASCII" => None,
        "ISO-8859-1" | "LATIN1" => Some(encoding_rs::mem::decode_latin1(bytes)),
        _ => encoding.decode_without_bom_handling_and_without_replacement(bytes),
    };
    match decoded {
        Some(decoded) => Ok(text::decode(decoded.as_bytes()).into_owned().into()),
        None => Err(ReadError::at(
            &text,
            0,
            format!("the file is not in its declared encoding {}", quoted(&name)),
        )),
    }
}
