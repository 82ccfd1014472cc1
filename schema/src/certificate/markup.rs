//! The pieces that every part of a certificate is written with, on quick-xml's writer.
//!
//! Its own indentation would put each symbol of a term on a line, so the lines are laid out here.

use std::fmt::Display;

use itertools::Itertools;
use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};

use crate::{Name, Position, Rule, Substitution, Term};

/// An opening tag.
pub struct Tag(BytesStart<'static>);

pub fn tag(name: &'static str) -> Tag {
    Tag(BytesStart::new(name))
}

impl Tag {
    pub fn with(mut self, name: &str, value: impl Display) -> Tag {
        self.0.push_attribute((name, value.to_string().as_str()));
        self
    }

    /// An index, which counts from 1 in the file.
    pub fn with_index(self, name: &str, index: usize) -> Tag {
        self.with(name, index + 1)
    }

    pub fn with_indices(self, name: &str, indices: &[usize]) -> Tag {
        self.with(name, indices.iter().map(|index| index + 1).join(" "))
    }

    pub fn with_position(self, name: &str, position: &Position) -> Tag {
        self.with_indices(name, &position.0)
    }
}

pub struct Markup {
    writer: Writer<Vec<u8>>,
    depth: usize,
}

impl Markup {
    /// A whole document.
    pub fn document(content: impl FnOnce(&mut Markup)) -> String {
        let mut out = Markup {
            writer: Writer::new(Vec::new()),
            depth: 0,
        };
        out.event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        content(&mut out);
        out.line();
        String::from_utf8(out.writer.into_inner()).expect("only text was written")
    }

    fn event(&mut self, event: Event<'_>) {
        self.writer
            .write_event(event)
            .expect("memory takes every write");
    }

    /// Starts a new line.
    pub fn line(&mut self) -> &mut Markup {
        let indent = format!("\n{}", "  ".repeat(self.depth));
        self.event(Event::Text(BytesText::from_escaped(indent)));
        self
    }

    pub fn empty(&mut self, tag: Tag) {
        self.event(Event::Empty(tag.0));
    }

    /// An element that goes on in the current line.
    pub fn element(&mut self, tag: Tag, content: impl FnOnce(&mut Markup)) {
        self.event(Event::Start(tag.0.borrow()));
        content(self);
        self.event(Event::End(tag.0.to_end()));
    }

    /// An element whose tags have lines of their own.
    pub fn block(&mut self, tag: Tag, content: impl FnOnce(&mut Markup)) {
        self.line().element(tag, |out| {
            out.depth += 1;
            content(out);
            out.depth -= 1;
            out.line();
        });
    }

    pub fn text(&mut self, name: &'static str, text: &str) {
        let mut escaped = partial_escape(text);
        // As references, these survive a change of line ends or indentation.
        for (blank, reference) in [('\t', "&#9;"), ('\n', "&#10;"), ('\r', "&#13;")] {
            if escaped.contains(blank) {
                escaped = escaped.replace(blank, reference).into();
            }
        }
        self.element(tag(name), |out| {
            out.event(Event::Text(BytesText::from_escaped(escaped)))
        });
    }

    pub fn term(&mut self, term: &Term) {
        if term.is_var() {
            return self.text("var", term.name());
        }
        self.element(tag("funapp"), |out| {
            out.text("name", term.name());
            term.args().iter().for_each(|arg| out.term(arg));
        });
    }

    pub fn term_in(&mut self, name: &'static str, term: &Term) {
        self.element(tag(name), |out| out.term(term));
    }

    /// A left-hand side and its outcomes.
    pub fn rule(&mut self, rule: &Rule) {
        self.line().term_in("lhs", &rule.lhs);
        for outcome in &rule.outcomes {
            let start = tag("outcome").with("probability", &outcome.probability);
            self.line().element(start, |out| out.term(&outcome.term));
        }
    }

    /// An element that starts with a `<variable>`.
    pub fn by_variable(&mut self, tag: Tag, variable: &Name, content: impl FnOnce(&mut Markup)) {
        self.element(tag, |out| {
            out.text("variable", variable);
            content(out);
        });
    }

    pub fn entries(&mut self, name: &'static str, substitution: &Substitution) {
        self.element(tag(name), |out| {
            for (variable, term) in substitution {
                out.by_variable(tag("substEntry"), variable, |out| out.term(term));
            }
        });
    }
}
