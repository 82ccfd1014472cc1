//! Hands out the names of parameters and variables.

use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed};
use meander_schema::{Name, Rule, Term};

use crate::trs::indexed::tower::variable;

const PARAMETERS: [&str; 4] = ["n", "m", "k", "j"];

pub struct Names<'a> {
    rules: &'a [Rule],
    /// Its variables are taken.
    term: &'a Indexed,
    parameters: usize,
    variables: usize,
}

impl<'a> Names<'a> {
    pub fn new(rules: &'a [Rule], term: &'a Indexed) -> Names<'a> {
        Names {
            rules,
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
        let mut parts = self
            .rules
            .iter()
            .map(|rule| &rule.lhs)
            .flat_map(Term::subterms);
        self.term.parts().any(
            |part| matches!(part.head(), Head::Variable(own) | Head::Symbol(own) if own == name),
        ) || parts.any(|part| !part.is_var() && part.name() == name)
    }

    pub fn variable(&mut self) -> Indexed {
        loop {
            let (letter, primes) = (["x", "y", "z"][self.variables % 3], self.variables / 3);
            let name: Name = format!("{letter}{}", "'".repeat(primes)).into();
            self.variables += 1;
            if !self.is_taken(&name) {
                return variable(&name);
            }
        }
    }
}
