//! `<growth>`: counters multiply as fast as tokens die. All that it needs is in the marks.

use super::syntax::{Element, Parsed, Parser, Syntax};

#[derive(Clone, Debug, PartialEq)]
pub struct Growth;

impl Syntax for Growth {
    fn read(_: &mut Parser<'_>, _: &mut Element) -> Parsed<Growth> {
        Ok(Growth)
    }

    fn weighs_kinds(&self) -> bool {
        true
    }
}
