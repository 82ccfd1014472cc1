//! `<duplication>`: a redex is copied as fast as tokens die.

use std::collections::BTreeMap;

use super::syntax::{Element, Markup, Parsed, Parser, Syntax};
use crate::Name;
use crate::certificate::markup::tag;
use crate::certificate::tree::Balance;

#[derive(Clone, Debug, PartialEq)]
pub struct Duplication {
    /// For each kind, its variables that have a weight.
    pub weights: Vec<BTreeMap<Name, Balance>>,
}

impl Syntax for Duplication {
    fn read(_: &mut Parser<'_>, _: &mut Element) -> Parsed<Duplication> {
        Ok(Duplication {
            weights: Vec::new(),
        })
    }

    fn weighs_kinds(&self) -> bool {
        false
    }

    fn read_kind(&mut self, parser: &mut Parser<'_>, _: &mut Element) -> Parsed<()> {
        self.weights
            .push(parser.by_variable("variableWeight", Parser::balance)?);
        Ok(())
    }

    fn write_kind_preamble(&self, kind: usize, out: &mut Markup) {
        for (variable, Balance { weight, sum }) in self.weights.get(kind).into_iter().flatten() {
            let start = tag("variableWeight")
                .with("weight", weight)
                .with("sum", sum);
            out.line().by_variable(start, variable, |_| {});
        }
    }
}
