//! Tells XML files apart by their first two elements, even if they are broken further on.

use quick_xml::Reader;
use quick_xml::events::Event;

#[derive(Clone, Copy, PartialEq)]
pub enum Document {
    /// XTC, or XML that breaks before it shows what it is.
    Problem,
    Certificate,
    /// A proof in the format of other tools.
    Cpf,
    Other,
}

/// What may come first in XTC's `<problem>`.
const PARTS: [&str; 7] = [
    "trs",
    "rules",
    "strategy",
    "startterm",
    "comment",
    "status",
    "metainformation",
];

fn first_elements(text: &str) -> Vec<String> {
    let mut reader = Reader::from_str(text);
    let mut names: Vec<String> = Vec::new();
    while names.len() < 2 {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => names.push(tag.name().0.to_owned()),
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    names
}

/// A rule may start with `<` too, as in `<(x,y)` or `<=(x,y)`.
fn starts_as_xml(text: &str) -> bool {
    let after = text.trim_start().strip_prefix('<');
    after.is_some_and(|after| after.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c)))
}

/// `None` for what is no XML. A proof may follow an answer line.
pub fn kind(text: &str) -> Option<Document> {
    let is_xml = starts_as_xml(text);
    let xml = match is_xml {
        true => text,
        false => Some(text.trim_start().split_once('\n')?.1).filter(|rest| starts_as_xml(rest))?,
    };
    let names = first_elements(xml);
    match names.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        ["certificate", ..] => Some(Document::Certificate),
        ["certificationProblem", ..] => Some(Document::Cpf),
        ["problem"] | [_, "trs"] => Some(Document::Problem),
        ["problem", first] if PARTS.contains(&first) => Some(Document::Problem),
        [] => is_xml.then_some(Document::Problem),
        _ => is_xml.then_some(Document::Other),
    }
}
