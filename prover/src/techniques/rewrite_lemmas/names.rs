//! Fresh names for parameters and variables, chosen to read well in an explanation.

use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed};
use rustc_hash::FxHashSet;

use crate::trs::indexed::tower::variable;

const PARAMETERS: [&str; 4] = ["n", "m", "k", "j"];

pub struct Names<'a> {
    /// The function symbols. These names are taken, and so are those in `term`.
    symbols: &'a FxHashSet<Name>,
    term: &'a Indexed,
    parameters: usize,
    variables: usize,
}

impl<'a> Names<'a> {
    pub fn new(symbols: &'a FxHashSet<Name>, term: &'a Indexed) -> Names<'a> {
        Names {
            symbols,
            term,
            parameters: 0,
            variables: 0,
        }
    }

    pub fn first_parameter() -> Expression {
        Expression::parameter(&PARAMETERS[0].into())
    }

    /// `None` once there are too many to try.
    pub fn parameter(&mut self) -> Option<Expression> {
        self.parameters += 1;
        PARAMETERS
            .get(self.parameters - 1)
            .map(|&name| Expression::parameter(&name.into()))
    }

    fn is_taken(&self, name: &Name) -> bool {
        let has_name = |part: &Indexed| match part.head() {
            Head::Variable(own) | Head::Symbol(own) => own == name,
            Head::Hole | Head::Power(_) => false,
        };
        self.symbols.contains(name) || self.term.parts().any(has_name)
    }

    pub fn variable(&mut self) -> Indexed {
        loop {
            let letter = ["x", "y", "z"][self.variables % 3];
            let primes = self.variables / 3;
            let name: Name = format!("{letter}{}", "'".repeat(primes)).into();
            self.variables += 1;
            if !self.is_taken(&name) {
                return variable(&name);
            }
        }
    }
}
