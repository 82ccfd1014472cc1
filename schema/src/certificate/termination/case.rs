//! Cases, their calls, and `<unfolding>`, which replaces one case by others.

use crate::certificate::markup::{Markup, Tag, tag};
use crate::certificate::parser::Parser;
use crate::certificate::values::{index, position};
use crate::certificate::xml::{Element, Parsed};
use crate::{Position, Rule, Term};

/// The steps of this form in which the listed terms are normal forms.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub rule: Rule,
    pub normal: Vec<Term>,
}

/// A subterm of an outcome of a case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Call {
    pub case: usize,
    pub outcome: usize,
    pub position: Position,
}

/// A case that a stage removes.
#[derive(Clone, Debug, PartialEq)]
pub struct Removed {
    pub case: usize,
    /// The outcome in which the measure falls. Without one, it falls on average.
    pub outcome: Option<usize>,
}

/// Takes the call's step at once. Its case gives way to those listed, which get the next indices.
#[derive(Clone, Debug, PartialEq)]
pub struct Unfolding {
    pub call: Call,
    pub cases: Vec<Case>,
}

/// A rule, as the case that lists no normal term.
impl From<&Rule> for Case {
    fn from(rule: &Rule) -> Case {
        Case {
            rule: rule.clone(),
            normal: Vec::new(),
        }
    }
}

impl Call {
    pub(super) fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Call> {
        Ok(Call {
            case: parser.attribute(element, "case", index)?,
            outcome: parser.attribute(element, "outcome", index)?,
            position: parser.attribute(element, "position", position)?,
        })
    }

    pub(super) fn tag(&self, name: &'static str) -> Tag {
        tag(name)
            .with_index("case", self.case)
            .with_index("outcome", self.outcome)
            .with_position("position", &self.position)
    }
}

impl Removed {
    pub(super) fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Removed> {
        Ok(Removed {
            case: parser.attribute(element, "case", index)?,
            outcome: parser.optional(element, "outcome", index)?,
        })
    }

    pub(super) fn write(&self, out: &mut Markup) {
        let start = tag("removed").with_index("case", self.case);
        out.line()
            .empty(self.outcome.iter().fold(start, |start, &outcome| {
                start.with_index("outcome", outcome)
            }));
    }
}

impl Unfolding {
    pub(super) fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Unfolding> {
        let call = Call::read(parser, element)?;
        let cases = parser.repeated("case", 0, |parser, element| {
            Ok(Case {
                rule: parser.rule(element)?,
                normal: parser.repeated("normal", 0, |parser, _| parser.term(1))?,
            })
        })?;
        Ok(Unfolding { call, cases })
    }

    pub(super) fn write(&self, out: &mut Markup) {
        out.block(self.call.tag("unfolding"), |out| {
            for case in &self.cases {
                out.block(tag("case"), |out| {
                    out.rule(&case.rule);
                    case.normal
                        .iter()
                        .for_each(|term| out.line().term_in("normal", term));
                });
            }
        });
    }
}
