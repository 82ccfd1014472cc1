//! `<contextPumping>`: a walk on the height of a tower.

use super::syntax::{Element, Markup, Parsed, Parser, Syntax, Tag};
use crate::certificate::values::{counter, position};
use crate::{Position, Term};

/// The root is `height` copies of a context around `base`. What stands in the hole is ignored.
#[derive(Clone, Debug, PartialEq)]
pub struct ContextPumping {
    pub context: Term,
    pub hole: Position,
    pub base: Term,
    pub height: i32,
}

impl Syntax for ContextPumping {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<ContextPumping> {
        Ok(ContextPumping {
            hole: parser.attribute(element, "hole", position)?,
            height: parser.attribute(element, "height", counter)?,
            context: parser.term_in("context")?,
            base: parser.term_in("base")?,
        })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn attributes(&self, start: Tag) -> Tag {
        start
            .with_position("hole", &self.hole)
            .with("height", self.height)
    }

    fn write_preamble(&self, out: &mut Markup) {
        out.line().term_in("context", &self.context);
        out.line().term_in("base", &self.base);
    }
}
