//! `<twoCounters>`: a walk in a quarter of the plane.

use super::syntax::{Element, Parsed, Parser, Syntax, Tag};
use crate::Rational;
use crate::certificate::values::rational;

const SUMS: [&str; 3] = ["firstSum", "secondSum", "productSum"];

#[derive(Clone, Debug, PartialEq)]
pub struct TwoCounters {
    /// The expectations of `d₁`, `d₂` and `d₁d₂`, as the certificate states them.
    pub moments: Box<[Rational; 3]>,
}

impl Syntax for TwoCounters {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<TwoCounters> {
        let [first, second, product] = SUMS.map(|name| parser.attribute(element, name, rational));
        Ok(TwoCounters {
            moments: Box::new([first?, second?, product?]),
        })
    }

    fn weighs_kinds(&self) -> bool {
        false
    }

    fn attributes(&self, start: Tag) -> Tag {
        let sums = SUMS.into_iter().zip(&*self.moments);
        sums.fold(start, |start, (name, sum)| start.with(name, sum))
    }
}
