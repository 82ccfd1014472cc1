//! Gives flat terms their names back, for a certificate.

use std::collections::BTreeMap;

use meander_schema::{self as syntax, Name};
use rustc_hash::FxHashSet;

use super::System;
use super::term::{Substitution, Term, TermExt, Variable};

pub struct Namer<'a> {
    pub system: &'a System,
    symbols: FxHashSet<&'a Name>,
    variables: BTreeMap<Variable, Name>,
    names_tried: usize,
}

impl<'a> Namer<'a> {
    pub fn new(system: &'a System) -> Namer<'a> {
        Namer {
            system,
            symbols: system.symbol_names.iter().collect(),
            variables: BTreeMap::new(),
            names_tried: 0,
        }
    }

    /// `x`, `y`, `z`, `x1`, … in the order of first use, leaving out the names of symbols.
    pub fn variable(&mut self, variable: Variable) -> Name {
        while !self.variables.contains_key(&variable) {
            let letter = ["x", "y", "z"][self.names_tried % 3];
            let round = self.names_tried / 3;
            let name: Name = if round == 0 {
                letter.into()
            } else {
                format!("{letter}{round}").into()
            };
            self.names_tried += 1;
            if !self.symbols.contains(&name) {
                self.variables.insert(variable, name);
            }
        }
        self.variables[&variable].clone()
    }

    pub fn term(&mut self, term: &Term) -> syntax::Term {
        match (term[0].variable(), term[0].symbol()) {
            (Some(variable), _) => syntax::Term::var(self.variable(variable)),
            (None, symbol) => {
                let args = term
                    .arguments(0)
                    .map(|offset| self.term(term.at(offset)))
                    .collect();
                let name = &self.system.symbol_names[symbol.expect("it is no variable")];
                syntax::Term::app(name.clone(), args)
            }
        }
    }

    pub fn substitution(&mut self, substitution: &Substitution) -> syntax::Substitution {
        substitution
            .changes()
            .map(|(variable, image)| (self.variable(variable), self.term(image)))
            .collect()
    }
}
