//! `<exponentialValues>`: some kinds raise a counter, and others take `λⁿ` steps to use it up.

use super::syntax::{Element, Parsed, Parser, Syntax, Tag};
use crate::Rational;
use crate::certificate::values::{Bad, rational};

#[derive(Clone, Debug, PartialEq)]
pub struct Exponential {
    /// `λ`.
    pub base: Rational,
    /// For each kind, whether it pays or generates.
    pub pays: Vec<bool>,
}

fn pays(word: &str) -> Result<bool, Bad> {
    match word {
        "pay" => Ok(true),
        "generate" => Ok(false),
        _ => Err(Bad::Expected("pay or generate")),
    }
}

impl Syntax for Exponential {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Exponential> {
        Ok(Exponential {
            base: parser.attribute(element, "base", rational)?,
            pays: Vec::new(),
        })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn attributes(&self, start: Tag) -> Tag {
        start.with("base", &self.base)
    }

    fn read_kind(&mut self, parser: &mut Parser<'_>, kind: &mut Element) -> Parsed<()> {
        self.pays.push(parser.attribute(kind, "role", pays)?);
        Ok(())
    }

    fn kind_attributes(&self, kind: usize, start: Tag) -> Tag {
        let pays = self.pays.get(kind) == Some(&true);
        start.with("role", if pays { "pay" } else { "generate" })
    }
}
