//! `<interpretation>`: the size of the whole term does not rise on average.

use super::case::Removed;
use super::measure::Measure;
use crate::certificate::markup::{Markup, Tag};
use crate::certificate::parser::Parser;
use crate::certificate::xml::{Element, Parsed};

#[derive(Clone, Debug, PartialEq)]
pub struct Interpretation {
    /// Its costs play no part.
    pub measure: Measure,
    pub removed: Vec<Removed>,
}

impl Interpretation {
    pub(super) fn read(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Interpretation> {
        Ok(Interpretation {
            measure: Measure::read(parser)?,
            removed: parser.repeated("removed", 0, Removed::read)?,
        })
    }

    pub(super) fn write(&self, start: Tag, out: &mut Markup) {
        out.block(start, |out| {
            self.measure.write(out);
            self.removed.iter().for_each(|removed| removed.write(out));
        });
    }
}
