//! `<product>`: a bound on the probability that a start term ends. A kind's weight is its `q`.

use super::drift::Nesting;
use super::syntax::{Element, Parsed, Parser, Syntax, Tag};
use crate::Rational;
use crate::certificate::values::rational;

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub nesting: Nesting,
    /// `z`, what each unit of a counter multiplies by.
    pub base: Rational,
}

impl Syntax for Product {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Product> {
        Ok(Product {
            nesting: parser.attribute(element, "nesting", Nesting::read)?,
            base: parser.attribute(element, "base", rational)?,
        })
    }

    fn weighs_kinds(&self) -> bool {
        true
    }

    fn attributes(&self, start: Tag) -> Tag {
        start
            .with("nesting", self.nesting.keyword())
            .with("base", &self.base)
    }
}
