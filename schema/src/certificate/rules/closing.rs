//! `<closingSubstitution>`: a counter that grows at its far end.

use super::syntax::{Element, Markup, Parsed, Parser, Syntax};
use crate::{Substitution, Term};

#[derive(Clone, Debug, PartialEq)]
pub struct Closing {
    pub base: Term,
    /// `τ`, which ends the counter.
    pub closing: Substitution,
}

impl Syntax for Closing {
    fn read(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Closing> {
        Ok(Closing {
            base: parser.term_in("base")?,
            closing: parser.element("closing", Parser::entries)?,
        })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn write_preamble(&self, out: &mut Markup) {
        out.line().term_in("base", &self.base);
        out.line().entries("closing", &self.closing);
    }
}
