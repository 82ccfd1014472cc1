//! `<descent>`: some cases have no infinite chain of calls, whatever chance decides.

use super::case::Call;
use super::measure::Measure;
use crate::Name;
use crate::certificate::markup::{Markup, Tag, tag};
use crate::certificate::parser::Parser;
use crate::certificate::values::{count, index, indices, truth};
use crate::certificate::xml::{Element, Parsed};

#[derive(Clone, Debug, PartialEq)]
pub struct Descent {
    /// `G`: live cases that no other live case calls. The stage removes them all.
    pub cases: Vec<usize>,
    pub steps: Vec<DescentStep>,
}

/// Compares some pairs that no other remaining pair leads to, and removes the strict ones.
#[derive(Clone, Debug, PartialEq)]
pub struct DescentStep {
    pub order: Order,
    pub pairs: Vec<Pair>,
}

/// A case with one of its calls.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    pub call: Call,
    /// Whether the step removes it.
    pub strict: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Order {
    /// The pairs are size-change terminating, so that any of them may be strict.
    SizeChange,
    /// One argument of each symbol is a subterm of the one before.
    Subterm(Vec<Projection>),
    /// The cost does not rise, and no outcome of a usable case has a larger size.
    Cost {
        measure: Measure,
        usable: Vec<usize>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    pub name: Name,
    pub arity: usize,
    pub argument: usize,
}

impl Descent {
    pub(super) fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Descent> {
        let cases = parser.attribute(element, "cases", indices)?;
        let mut steps: Vec<DescentStep> = Vec::new();
        while let Some(name) = ["sizeChange", "subterm", "byCost"]
            .into_iter()
            .find(|name| parser.xml.sees(name))
        {
            steps.push(parser.element(name, DescentStep::read)?);
        }
        Ok(Descent { cases, steps })
    }

    pub(super) fn write(&self, start: Tag, out: &mut Markup) {
        out.block(start.with_indices("cases", &self.cases), |out| {
            self.steps.iter().for_each(|step| step.write(out))
        });
    }
}

impl DescentStep {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<DescentStep> {
        let order = match element.name {
            "sizeChange" => Order::SizeChange,
            "subterm" => Order::Subterm(parser.repeated("projection", 0, |parser, element| {
                let name = parser.name("name")?;
                Ok(Projection {
                    name: parser.pool.name(&name),
                    arity: parser.attribute(element, "arity", count)?,
                    argument: parser.attribute(element, "argument", index)?,
                })
            })?),
            _ => Order::Cost {
                usable: parser.attribute(element, "usable", indices)?,
                measure: Measure::read(parser)?,
            },
        };
        let pairs = parser.repeated("pair", 0, |parser, element| {
            Ok(Pair {
                call: Call::read(parser, element)?,
                strict: parser.attribute(element, "strict", truth)?,
            })
        })?;
        Ok(DescentStep { order, pairs })
    }

    fn write(&self, out: &mut Markup) {
        let start = match &self.order {
            Order::SizeChange => tag("sizeChange"),
            Order::Subterm(_) => tag("subterm"),
            Order::Cost { usable, .. } => tag("byCost").with_indices("usable", usable),
        };
        out.block(start, |out| {
            match &self.order {
                Order::SizeChange => {}
                Order::Subterm(projections) => {
                    for Projection {
                        name,
                        arity,
                        argument,
                    } in projections
                    {
                        let start = tag("projection")
                            .with("arity", arity)
                            .with_index("argument", *argument);
                        out.line().element(start, |out| out.text("name", name));
                    }
                }
                Order::Cost { measure, .. } => measure.write(out),
            }
            for pair in &self.pairs {
                out.line()
                    .empty(pair.call.tag("pair").with("strict", pair.strict));
            }
        });
    }
}
