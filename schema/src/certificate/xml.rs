//! A strict cursor over XML: each element and attribute is either asked for or refused.

use std::borrow::Cow;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::ReadError;
use crate::text::{is_xml_char, quoted, unfit_character};

pub type Parsed<T> = Result<T, ReadError>;

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// Far more than any element has; the check for repeated attributes is quadratic.
const MOST_ATTRIBUTES: usize = 32;

fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

/// Collapses white space, as XML Schema does for tokens.
pub fn collapse(text: &str) -> String {
    let words: Vec<&str> = text
        .split(is_blank)
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ")
}

/// The tag that comes next.
enum Ahead<'a> {
    Start(BytesStart<'a>),
    End,
    Eof,
}

/// An opened element, with the attributes that were not asked for yet.
pub struct Element {
    pub name: &'static str,
    pub offset: usize,
    attributes: Vec<(String, String)>,
    /// How many prefixes were bound outside this element.
    outer_prefixes: usize,
}

impl Element {
    pub fn take(&mut self, name: &str) -> Option<String> {
        let index = self.attributes.iter().position(|(key, _)| key == name)?;
        Some(self.attributes.swap_remove(index).1)
    }
}

pub struct Cursor<'a> {
    text: &'a str,
    start: usize,
    reader: Reader<&'a [u8]>,
    ahead: Ahead<'a>,
    /// Where `ahead` starts.
    offset: usize,
    /// The character data before `ahead`.
    data: Cow<'a, str>,
    open_elements: usize,
    /// The namespace prefixes in scope, each with whether it means XML Schema instances.
    prefixes: Vec<(String, bool)>,
}

impl<'a> Cursor<'a> {
    /// Reads the document that begins at byte `start` of `text`.
    pub fn new(text: &'a str, start: usize) -> Parsed<Cursor<'a>> {
        let suspect = |byte: u8| (byte < b' ' && byte != b'\n') || byte == 0xef;
        if text.bytes().fold(false, |any, byte| any | suspect(byte))
            && let Some((offset, unfit)) = text.char_indices().find(|&(_, c)| !is_xml_char(c))
        {
            return Err(ReadError::at(text, offset, unfit_character(unfit)));
        }
        if text[start..].starts_with('\u{feff}') {
            return Err(ReadError::at(
                text,
                start,
                "malformed XML: a second byte-order mark",
            ));
        }
        let mut reader = Reader::from_str(&text[start..]);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_comments = true;
        let mut cursor = Cursor {
            text,
            start,
            reader,
            ahead: Ahead::Eof,
            offset: 0,
            data: Cow::Borrowed(""),
            open_elements: 0,
            prefixes: Vec::new(),
        };
        cursor.advance()?;
        Ok(cursor)
    }

    pub fn error(&self, offset: usize, cause: impl AsRef<str>) -> ReadError {
        ReadError::at(self.text, offset, cause)
    }

    /// Where the next tag starts.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// An error at the tag that comes next.
    pub fn error_ahead(&self, cause: impl AsRef<str>) -> ReadError {
        self.error(self.offset, cause)
    }

    fn malformed(&self, cause: impl std::fmt::Display) -> ReadError {
        let cause: String = cause.to_string().chars().take(200).collect();
        self.error_ahead(format!("malformed XML: {cause}"))
    }

    /// Moves to the next tag, collecting the character data on the way.
    fn advance(&mut self) -> Parsed<()> {
        self.data = Cow::Borrowed("");
        self.ahead = loop {
            self.offset = self.start + self.reader.buffer_position() as usize;
            let inside = self.open_elements > 0;
            let data: Cow<'a, str> =
                match self.reader.read_event().map_err(|e| self.malformed(e))? {
                    Event::Start(tag) => {
                        self.open_elements += 1;
                        break Ahead::Start(tag);
                    }
                    Event::End(_) if inside => {
                        self.open_elements -= 1;
                        break Ahead::End;
                    }
                    Event::Eof => break Ahead::Eof,
                    Event::Text(text) if !text.contains("]]>") => text.into_inner(),
                    Event::CData(data) if inside => data.into_inner(),
                    Event::GeneralRef(reference) if inside => {
                        self.resolve(&reference)?.to_string().into()
                    }
                    Event::Comment(_) => continue,
                    Event::PI(instruction) if is_target(instruction.target()) => continue,
                    Event::Decl(declaration)
                        if self.offset == self.start && is_declaration(&declaration) =>
                    {
                        continue;
                    }
                    Event::DocType(_) => {
                        return Err(
                            self.error_ahead("a DTD is refused, and with it entity definitions")
                        );
                    }
                    _ => return Err(self.malformed("this is not allowed here")),
                };
            if self.data.is_empty() {
                self.data = data;
            } else {
                self.data.to_mut().push_str(&data);
            }
        };
        Ok(())
    }

    fn resolve(&self, reference: &BytesRef<'_>) -> Parsed<char> {
        let resolved = match &**reference {
            "lt" => Some('<'),
            "gt" => Some('>'),
            "amp" => Some('&'),
            "quot" => Some('"'),
            "apos" => Some('\''),
            _ => reference
                .resolve_char_ref()
                .ok()
                .flatten()
                .filter(|&c| is_xml_char(c)),
        };
        resolved.ok_or_else(|| self.malformed(format!("unknown reference {}", quoted(reference))))
    }

    /// The name of the element that starts next, if one does.
    pub fn peek(&self) -> Option<&str> {
        match &self.ahead {
            Ahead::Start(tag) => Some(tag.name().0),
            Ahead::End | Ahead::Eof => None,
        }
    }

    pub fn sees(&self, name: &str) -> bool {
        self.peek() == Some(name)
    }

    pub fn unexpected(&self, expected: &str) -> ReadError {
        let found = match &self.ahead {
            Ahead::Start(tag) => format!("the element {}", quoted(tag.name().0)),
            Ahead::End => "a closing tag".to_owned(),
            Ahead::Eof => "the end of the file".to_owned(),
        };
        self.error_ahead(format!("expected {expected}, found {found}"))
    }

    fn no_data(&self) -> Parsed<()> {
        if self.data.chars().all(is_blank) {
            return Ok(());
        }
        let stray = self.data.trim_start_matches(is_blank);
        let offset = self.offset.saturating_sub(stray.len());
        Err(self.error(
            offset,
            format!("unexpected text {}", quoted(stray.trim_end())),
        ))
    }

    pub fn open(&mut self, name: &'static str) -> Parsed<Element> {
        self.no_data()?;
        let mut element = match &self.ahead {
            Ahead::Start(tag) if tag.name().0 == name => Element {
                name,
                offset: self.offset,
                attributes: self.attributes(tag)?,
                outer_prefixes: self.prefixes.len(),
            },
            _ => return Err(self.unexpected(&format!("<{name}>"))),
        };
        self.skip_namespace_attributes(&mut element)?;
        self.advance()?;
        Ok(element)
    }

    fn attributes(&self, tag: &BytesStart<'_>) -> Parsed<Vec<(String, String)>> {
        let mut attributes: Vec<(String, String)> = Vec::new();
        if !attributes_are_separated(tag.attributes_raw()) {
            return Err(self.malformed("attributes need white space between them, and no `<`"));
        }
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|e| self.malformed(e))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|e| self.malformed(e))?;
            if !value.chars().all(is_xml_char) || attributes.len() == MOST_ATTRIBUTES {
                return Err(self.malformed("too many attributes, or a forbidden character in one"));
            }
            attributes.push((attribute.key.0.to_owned(), collapse(&value)));
        }
        Ok(attributes)
    }

    /// Drops what every schema allows: prefix bindings and hints at where the schema is.
    fn skip_namespace_attributes(&mut self, element: &mut Element) -> Parsed<()> {
        element
            .attributes
            .retain(|(key, value)| match key.strip_prefix("xmlns:") {
                Some(prefix) if is_name(prefix) && !value.is_empty() => {
                    self.prefixes
                        .push((prefix.to_owned(), value == SCHEMA_INSTANCE));
                    false
                }
                _ => key != "xmlns" || !value.is_empty(),
            });
        if self.prefixes.len() > MOST_ATTRIBUTES {
            return Err(self
                .error_ahead("too many namespace prefixes")
                .unsupported());
        }
        element
            .attributes
            .retain(|(key, _)| match key.split_once(':') {
                Some((prefix, "schemaLocation" | "noNamespaceSchemaLocation")) => {
                    let binding = self.prefixes.iter().rfind(|(bound, _)| bound == prefix);
                    !binding.is_some_and(|&(_, is_schema_instance)| is_schema_instance)
                }
                _ => true,
            });
        Ok(())
    }

    pub fn close(&mut self, element: Element) -> Parsed<()> {
        if let Some((key, _)) = element.attributes.first() {
            let cause = format!("<{}> has no attribute {}", element.name, quoted(key));
            return Err(self.error(element.offset, cause));
        }
        self.no_data()?;
        if !matches!(self.ahead, Ahead::End) {
            return Err(self.unexpected(&format!("</{}>", element.name)));
        }
        self.prefixes.truncate(element.outer_prefixes);
        self.advance()
    }

    /// Reads an element that holds only text, which is kept exactly.
    pub fn text(&mut self, name: &'static str) -> Parsed<Cow<'a, str>> {
        let element = self.open(name)?;
        let data = std::mem::take(&mut self.data);
        self.close(element)?;
        Ok(data)
    }

    /// Moves past the element that starts next, whatever it holds.
    pub fn skip(&mut self) -> Parsed<()> {
        self.no_data()?;
        let outside = self.open_elements.saturating_sub(1);
        while self.open_elements > outside {
            self.advance()?;
            if matches!(self.ahead, Ahead::Eof) {
                return Err(self.unexpected("a closing tag"));
            }
        }
        self.advance()
    }

    pub fn finish(self) -> Parsed<()> {
        self.no_data()?;
        match self.ahead {
            Ahead::Eof => Ok(()),
            _ => Err(self.unexpected("the end of the file")),
        }
    }
}

/// Two conditions of XML that quick-xml leaves to its caller.
fn attributes_are_separated(raw: &str) -> bool {
    let mut quote: Option<u8> = None;
    let mut just_closed = false;
    for byte in raw.bytes() {
        if byte == b'<' || (just_closed && !is_blank(byte.into())) {
            return false;
        }
        just_closed = quote == Some(byte);
        if just_closed {
            quote = None;
        } else if quote.is_none() && matches!(byte, b'"' | b'\'') {
            quote = Some(byte);
        }
    }
    true
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_-.:".contains(c))
}

/// Whether a processing instruction may have this target.
fn is_target(target: &str) -> bool {
    is_name(target) && !target.eq_ignore_ascii_case("xml")
}

/// Whether the text between `<?` and `?>` is an XML declaration.
fn is_declaration(content: &str) -> bool {
    let tag = BytesStart::from_content(content, "xml".len());
    let mut allowed = ["version", "encoding", "standalone"].into_iter();
    let mut has_version = false;
    let fits = tag.attributes().all(|attribute| {
        let Ok(attribute) = attribute else {
            return false;
        };
        let value: &str = &attribute.value;
        has_version |= attribute.key.0 == "version";
        allowed.any(|key| key == attribute.key.0)
            && match attribute.key.0 {
                "version" => value
                    .strip_prefix("1.")
                    .is_some_and(|minor| minor.parse::<u8>().is_ok()),
                "standalone" => value == "yes" || value == "no",
                _ => is_name(value),
            }
    });
    fits && has_version && attributes_are_separated(tag.attributes_raw())
}
