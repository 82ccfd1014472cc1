//! `<rank>`: the total cost of the pending calls into some cases does not rise on average.

use super::case::{Call, Removed};
use super::measure::Measure;
use crate::certificate::markup::{Markup, Tag};
use crate::certificate::parser::Parser;
use crate::certificate::values::indices;
use crate::certificate::xml::{Element, Parsed};

#[derive(Clone, Debug, PartialEq)]
pub struct Rank {
    /// `G`: live cases that no other live case calls.
    pub cases: Vec<usize>,
    /// At least the cases that may fire where a cost looks.
    pub usable: Vec<usize>,
    pub measure: Measure,
    /// At least the calls from `G` into `G`.
    pub calls: Vec<Call>,
    pub removed: Vec<Removed>,
}

impl Rank {
    pub(super) fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Rank> {
        Ok(Rank {
            cases: parser.attribute(element, "cases", indices)?,
            usable: parser.attribute(element, "usable", indices)?,
            measure: Measure::read(parser)?,
            calls: parser.repeated("call", 0, Call::read)?,
            removed: parser.repeated("removed", 0, Removed::read)?,
        })
    }

    pub(super) fn write(&self, start: Tag, out: &mut Markup) {
        out.block(
            start
                .with_indices("cases", &self.cases)
                .with_indices("usable", &self.usable),
            |out| {
                self.measure.write(out);
                self.calls
                    .iter()
                    .for_each(|call| out.line().empty(call.tag("call")));
                self.removed.iter().for_each(|removed| removed.write(out));
            },
        );
    }
}
