//! Names, numbers and marks.

use std::collections::HashSet;

use crate::ReadError;
use crate::limits::INTEGER_TOKENS;
use crate::problem::source::{Parsed, Source, Word};
use crate::text::{is_hidden, is_xml_char, quoted, unfit_character};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Notation,
    Koat,
    /// A start on its own. It has the names of both formats, and no keywords.
    Start,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    /// `12`, `0.25`, or KoAT's `[1/3]`.
    Number,
    /// An operator, a keyword or punctuation, in its usual spelling.
    Mark(&'static str),
    Other,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub word: Word<'a>,
}

const KEYWORDS: [&str; 6] = ["if", "for", "in", "and", "or", "not"];

/// Each comes before those that it starts with.
const MARKS: [&str; 25] = [
    ":+:", ":|:", "->", "..", "//", "<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "^",
    "(", ")", "{", "}", "[", "]", ",", ":",
];

const SPELLINGS: [(&str, &str); 8] = [
    ("**", "^"),
    ("→", "->"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("−", "-"),
    ("·", "*"),
    ("×", "*"),
];

const KOAT_SPELLINGS: [(&str, &str); 4] =
    [("&&", "and"), ("/\\", "and"), ("||", "or"), ("\\/", "or")];

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.word.offset + self.word.text.len()
    }
}

fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphabetic() && !is_hidden(c)
}

/// Whether the line ends in `//` and words.
fn has_remark(line: &str) -> bool {
    let after = line.rsplit_once("//").map(|(_, after)| after);
    after.is_some_and(|it| it.ends_with(' ') && it.chars().all(|c| c == ' ' || is_letter(c)))
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

impl Dialect {
    fn name_length(self, text: &str) -> usize {
        let has_koat_names = self != Dialect::Notation;
        if text.starts_with("!=") || !text.starts_with(|c| is_letter(c) || c == '!') {
            return 0;
        }
        let is_in_name = |&(at, c): &(usize, char)| match c {
            '!' => has_koat_names,
            '.' => has_koat_names || text[at + 1..].starts_with(char::is_alphanumeric),
            _ => is_letter(c) || matches!(c, '0'..='9' | '₀'..='₉' | '\''),
        };
        let end = text.char_indices().find(|it| !is_in_name(it));
        end.map_or(text.len(), |(at, _)| at)
    }

    fn number_length(self, text: &str) -> usize {
        if let (Dialect::Koat, Some(inner)) = (self, text.strip_prefix('[')) {
            let above = digits(inner);
            let rest = inner[above..].strip_prefix('/').unwrap_or("");
            let below = digits(rest);
            let is_fraction = above > 0 && below > 0 && rest[below..].starts_with(']');
            return if is_fraction { above + below + 3 } else { 0 };
        }
        let whole = digits(text);
        match text[whole..].strip_prefix('.').map(digits) {
            Some(0) if self == Dialect::Koat && whole > 0 => whole + 1,
            Some(0) | None => whole,
            Some(places) => whole + 1 + places,
        }
    }

    /// The kind and length of the token that the text starts with.
    fn first_token(self, text: &str) -> (Kind, usize) {
        let Some(first) = text.chars().next() else {
            return (Kind::End, 0);
        };
        if let length @ 1.. = self.name_length(text) {
            let is_keyword = |it: &&str| self == Dialect::Notation && *it == &text[..length];
            let keyword = KEYWORDS.into_iter().find(is_keyword);
            return (keyword.map_or(Kind::Name, Kind::Mark), length);
        }
        if let length @ 1.. = self.number_length(text) {
            return (Kind::Number, length);
        }
        let mut marks = (KOAT_SPELLINGS.into_iter().filter(|_| self == Dialect::Koat))
            .chain(SPELLINGS)
            .chain(MARKS.map(|mark| (mark, mark)))
            .chain([("=", "==")]);
        match marks.find(|(spelling, _)| text.starts_with(spelling)) {
            Some((spelling, mark)) => (Kind::Mark(mark), spelling.len()),
            None if text.starts_with("&&") || text.starts_with("||") => (Kind::Other, 2),
            None => (Kind::Other, first.len_utf8()),
        }
    }

    /// The first token from this offset on, past blanks and comments.
    fn scan(self, text: &str, from: usize) -> Token<'_> {
        let mut rest = text[from..].trim_start();
        while rest.starts_with('#') {
            rest = (rest.split_once('\n')).map_or("", |(_, below)| below.trim_start());
        }
        let (kind, length) = self.first_token(rest);
        let word = Word {
            text: &rest[..length],
            offset: text.len() - rest.len(),
        };
        Token { kind, word }
    }
}

pub struct Parser<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub source: Source<'a>,
    /// The next token.
    pub token: Token<'a>,
    /// Every name so far.
    pub names: HashSet<&'a str>,
    /// How deep the expression being read is nested.
    pub depth: usize,
    previous_end: usize,
    count: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Parser<'a> {
        Parser {
            text,
            dialect,
            source: Source::new(text),
            token: dialect.scan(text, 0),
            names: HashSet::new(),
            depth: 0,
            previous_end: 0,
            count: 0,
        }
    }

    pub fn offset(&self) -> usize {
        self.token.word.offset
    }

    pub fn after(&self, token: Token<'a>) -> Token<'a> {
        self.dialect.scan(self.text, token.end())
    }

    pub fn skip_to(&mut self, offset: usize) {
        self.previous_end = offset;
        self.token = self.dialect.scan(self.text, offset);
    }

    pub fn advance(&mut self) -> Parsed<Word<'a>> {
        let token = self.token;
        self.count += 1;
        if self.count > INTEGER_TOKENS {
            let cause =
                format!("the file exceeds the limit of {INTEGER_TOKENS} names, numbers and marks");
            return Err(self.source.error(self.offset(), cause).unsupported());
        }
        self.skip_to(token.end());
        Ok(token.word)
    }

    pub fn is_at(&self, mark: &'static str) -> bool {
        self.token.kind == Kind::Mark(mark)
    }

    /// Whether the next token is in the line of the last one.
    pub fn is_in_line(&self) -> bool {
        !self.text[self.previous_end..self.offset()].contains('\n')
    }

    pub fn take(&mut self, mark: &'static str) -> Parsed<bool> {
        let is_there = self.is_at(mark);
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    pub fn expect(&mut self, mark: &'static str, expected: &str) -> Parsed<()> {
        match self.take(mark)? {
            true => Ok(()),
            false => Err(self.unexpected(expected)),
        }
    }

    pub fn name(&mut self, expected: &str) -> Parsed<Word<'a>> {
        if self.token.kind != Kind::Name {
            return Err(self.unexpected(expected));
        }
        let name = self.advance()?;
        self.source.admit_name(name)?;
        if name.text.starts_with('!') {
            // KoAT allows it, but it is more often meant as a negation.
            return Err(self
                .source
                .refuse(name.offset, "a name that starts with `!`"));
        }
        self.names.insert(name.text);
        if name.text.ends_with('!') && self.is_at("==") && self.offset() == self.previous_end {
            let doubt = format!(
                "as in KoAT, {} is a name, and this is an equation: for `!=`, put a blank before it",
                quoted(name.text)
            );
            self.source.note(name.offset, doubt);
        }
        Ok(name)
    }

    pub fn unexpected(&self, expected: &str) -> ReadError {
        let Word { text, offset } = self.token.word;
        if let Some(unfit) = text.chars().find(|&c| !is_xml_char(c)) {
            return self.source.error(offset, unfit_character(unfit));
        }
        if text.is_empty() {
            let whole = match self.dialect {
                Dialect::Start => "start",
                Dialect::Notation | Dialect::Koat => "file",
            };
            let cause = format!("expected {expected}, found the end of the {whole}");
            return self.source.error(self.previous_end, cause);
        }
        let error = self.source.unexpected(offset, expected, Some(text));
        match (self.dialect, text) {
            (Dialect::Notation, "&&" | "&" | "∧") => error.hint("write `and`"),
            (Dialect::Notation, "||" | "|" | "∨" | ":|:" | ":+:" | "[") => {
                error.hint("a rule looks like `f(x) -> {1: f(x - 1), 2: done} if x > 0 or x < -9`")
            }
            (Dialect::Notation, "!" | "¬") => error.hint("write `not`"),
            (Dialect::Notation, "for") => {
                error.hint("a range follows an outcome in braces, as in `{1: f(k) for k in 0..n}`")
            }
            (_, "//" | "%" | ";") => error.hint("a comment starts with `#`"),
            (_, "²" | "³") => error.hint("write a power as `x^2`"),
            _ if self.text[..offset]
                .rsplit('\n')
                .next()
                .is_some_and(has_remark) =>
            {
                error.hint("`//` divides, and a comment starts with `#`")
            }
            _ => error,
        }
    }
}
