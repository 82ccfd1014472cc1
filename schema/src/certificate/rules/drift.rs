//! `<drift>`: the total value of the tokens does not fall.

use super::syntax::{Element, Parsed, Parser, Syntax, Tag};
use crate::certificate::values::Bad;

#[derive(Clone, Debug, PartialEq)]
pub struct Drift {
    pub nesting: Nesting,
}

/// Whether a mark may lie below another, and which is then replayed first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nesting {
    None,
    InnerFirst,
    OuterFirst,
}

impl Nesting {
    pub(super) fn keyword(self) -> &'static str {
        match self {
            Nesting::None => "none",
            Nesting::InnerFirst => "inner-first",
            Nesting::OuterFirst => "outer-first",
        }
    }

    pub(super) fn read(word: &str) -> Result<Nesting, Bad> {
        let mut all = [Nesting::None, Nesting::InnerFirst, Nesting::OuterFirst].into_iter();
        let known = all.find(|nesting| nesting.keyword() == word);
        known.ok_or(Bad::Expected("none, inner-first or outer-first"))
    }
}

impl Syntax for Drift {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Drift> {
        let nesting = parser.attribute(element, "nesting", Nesting::read)?;
        Ok(Drift { nesting })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn attributes(&self, start: Tag) -> Tag {
        start.with("nesting", self.nesting.keyword())
    }
}
