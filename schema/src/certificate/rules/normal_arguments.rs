//! `<normalArguments>`: drift without nesting, on tokens whose arguments are normal forms.

use super::syntax::{Element, Parsed, Parser, Syntax, Tag};
use crate::certificate::values::counter;

#[derive(Clone, Debug, PartialEq)]
pub struct NormalArguments {
    /// The counter of the first token, which is of the first kind.
    pub start: i32,
}

impl Syntax for NormalArguments {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<NormalArguments> {
        let start = parser.attribute(element, "start", counter)?;
        Ok(NormalArguments { start })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn attributes(&self, start: Tag) -> Tag {
        start.with("start", self.start)
    }
}
