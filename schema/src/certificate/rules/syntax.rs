//! How a proof rule's element is read and written.

pub(super) use crate::certificate::markup::{Markup, Tag};
pub(super) use crate::certificate::parser::Parser;
pub(super) use crate::certificate::xml::{Element, Parsed};

/// The *preamble* is what stands in an element before its kinds, or in a kind before its pumps.
/// The provided methods are for a rule that has nothing in that place.
pub(in crate::certificate) trait Syntax {
    /// Reads the attributes and the preamble.
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Self>
    where
        Self: Sized;

    /// Whether its kinds and its entry are the common ones, which format 1 knows.
    fn has_plain_trees(&self) -> bool {
        true
    }

    /// Whether each kind has the attributes `weight` and `sum`.
    fn weighs_kinds(&self) -> bool;

    fn attributes(&self, start: Tag) -> Tag {
        start
    }

    fn write_preamble(&self, _: &mut Markup) {}

    /// Reads the next kind's further attributes and its preamble.
    fn read_kind(&mut self, _: &mut Parser<'_>, _: &mut Element) -> Parsed<()> {
        Ok(())
    }

    fn kind_attributes(&self, _kind: usize, start: Tag) -> Tag {
        start
    }

    fn write_kind_preamble(&self, _kind: usize, _: &mut Markup) {}
}
