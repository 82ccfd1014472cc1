//! `<measure>`: polynomials that give each term a size, and each call a cost.

use crate::certificate::markup::{Markup, tag};
use crate::certificate::parser::Parser;
use crate::certificate::values::{count, index, rational, truth};
use crate::certificate::xml::{Element, Parsed};
use crate::limits::DIMENSION;
use crate::{Name, Rational};

/// A symbol that is not listed has size 0 and cost 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    /// The number of components of a size.
    pub dimension: usize,
    /// Whether a size or a cost is the greatest of 0 and its polynomials, which may subtract.
    pub maxima: bool,
    pub symbols: Vec<Meaning>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Meaning {
    pub name: Name,
    pub arity: usize,
    /// One polynomial for each component, or those of a maximum.
    pub size: Vec<Polynomial>,
    /// One polynomial, or those of a maximum.
    pub cost: Vec<Polynomial>,
}

/// A sum. Its monomials need not differ.
pub type Polynomial = Vec<Monomial>;

#[derive(Clone, Debug, PartialEq)]
pub struct Monomial {
    pub coefficient: Rational,
    pub factors: Vec<Factor>,
}

/// One component of the size of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    pub argument: usize,
    pub component: usize,
}

fn read_polynomial(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Polynomial> {
    parser.repeated("monomial", 0, |parser, element| {
        let coefficient = parser.attribute(element, "coefficient", rational)?;
        let factors = parser.repeated("factor", 0, |parser, element| {
            Ok(Factor {
                argument: parser.attribute(element, "argument", index)?,
                component: parser.attribute(element, "component", index)?,
            })
        })?;
        Ok(Monomial {
            coefficient,
            factors,
        })
    })
}

fn write_polynomial(name: &'static str, polynomial: &Polynomial, out: &mut Markup) {
    out.line().element(tag(name), |out| {
        for Monomial {
            coefficient,
            factors,
        } in polynomial
        {
            out.element(tag("monomial").with("coefficient", coefficient), |out| {
                for factor in factors {
                    out.empty(
                        tag("factor")
                            .with_index("argument", factor.argument)
                            .with_index("component", factor.component),
                    );
                }
            });
        }
    });
}

impl Measure {
    pub(super) fn read(parser: &mut Parser<'_>) -> Parsed<Measure> {
        parser.element("measure", |parser, element| {
            let dimension = parser.attribute(element, "dimension", index)? + 1;
            if dimension > DIMENSION {
                let cause = format!("this exceeds the limit of {DIMENSION} components");
                return Err(parser.xml.error(element.offset, cause).unsupported());
            }
            let maxima = parser.optional(element, "maxima", truth)?.unwrap_or(false);
            let symbols = parser.repeated("symbol", 0, |parser, element| {
                let (arity, name) = (
                    parser.attribute(element, "arity", count)?,
                    parser.name("name")?,
                );
                Ok(Meaning {
                    name: parser.pool.name(&name),
                    arity,
                    size: parser.repeated("size", 1, read_polynomial)?,
                    cost: match parser.xml.sees("cost") {
                        true => parser.repeated("cost", 1, read_polynomial)?,
                        false => vec![Polynomial::new()],
                    },
                })
            })?;
            Ok(Measure {
                dimension,
                maxima,
                symbols,
            })
        })
    }

    pub(super) fn write(&self, out: &mut Markup) {
        let mut start = tag("measure").with("dimension", self.dimension);
        if self.maxima {
            start = start.with("maxima", true);
        }
        out.block(start, |out| {
            for symbol in &self.symbols {
                out.block(tag("symbol").with("arity", symbol.arity), |out| {
                    out.line().text("name", &symbol.name);
                    symbol
                        .size
                        .iter()
                        .for_each(|size| write_polynomial("size", size, out));
                    for cost in symbol.cost.iter().filter(|cost| !cost.is_empty()) {
                        write_polynomial("cost", cost, out);
                    }
                });
            }
        });
    }
}
