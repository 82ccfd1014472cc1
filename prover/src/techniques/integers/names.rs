//! Gives the numbered variables their names, for the certificate.

use std::cell::RefCell;
use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::integers as certificate;
use meander_schema::{Name, integers};

use super::constraints::Function;
use super::graph::Graph;
use super::system::{RESIDUES, System};
use crate::math::polynomial::{Polynomial, Variable};

/// The names of the variables in one tree, or in one of its cases.
pub struct Names {
    /// Those that are not given yet are made when they are needed.
    given: RefCell<BTreeMap<Variable, Name>>,
    /// The variables of the symbol's rules.
    reserved: Vec<Name>,
}

impl Names {
    pub fn of_start(variables: &[Name]) -> Names {
        Names {
            given: RefCell::new((0..).zip(variables.iter().cloned()).collect()),
            reserved: Vec::new(),
        }
    }

    /// They agree for all rules, but for the rule's own variables.
    pub fn of_symbol(system: &System, symbol: usize, rule: Option<usize>) -> Names {
        let symbol = &system.symbols[symbol];
        let rules = symbol.rules.iter().map(|&rule| &system.rules[rule]);
        let names = Names {
            given: RefCell::default(),
            reserved: rules.flat_map(|rule| rule.names.clone()).collect(),
        };
        let residues = (1..=RESIDUES).map(|number| Name::from(format!("m{number}")));
        for (variable, name) in (0..).zip(symbol.parameters.iter().cloned().chain(residues)) {
            names.give(variable, &name);
        }
        let own = rule
            .iter()
            .flat_map(|&rule| system.rules[rule].names.clone());
        (names.given.borrow_mut()).extend((symbol.width()..).zip(own));
        names
    }

    fn give(&self, variable: Variable, wanted: &str) -> Name {
        let mut given = self.given.borrow_mut();
        let mut name = Name::from(wanted);
        while self.reserved.contains(&name) || given.values().contains(&name) {
            name = format!("{name}_").into();
        }
        given.insert(variable, name.clone());
        name
    }

    pub fn name(&self, variable: Variable) -> Name {
        let known = self.given.borrow().get(&variable).cloned();
        known.unwrap_or_else(|| self.give(variable, &format!("q{variable}")))
    }

    pub fn polynomial(&self, polynomial: &Polynomial) -> integers::Polynomial {
        let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.variables().iter().dedup_with_count();
            let powers = powers.map(|(exponent, &it)| (self.name(it), exponent as u32));
            (powers.collect(), coefficient.to_rational())
        });
        integers::Polynomial(terms.collect())
    }

    pub fn polynomials(&self, polynomials: &[Polynomial]) -> Vec<integers::Polynomial> {
        polynomials.iter().map(|it| self.polynomial(it)).collect()
    }
}

impl Graph {
    pub fn names(&self, node: usize, rule: Option<usize>) -> Names {
        Names::of_symbol(&self.system, self.nodes[node].symbol, rule)
    }

    pub fn written(&self, function: &Function<Polynomial>) -> certificate::Function {
        let values = function.values.iter().filter(|(_, value)| !value.is_zero());
        let values = values.map(|(&node, value)| (node, self.names(node, None).polynomial(value)));
        let estimates = function.estimates.iter().map(|(&branch, estimate)| {
            let case = &self.cases[branch.0];
            (
                branch,
                self.names(case.node, Some(case.rule)).polynomial(estimate),
            )
        });
        certificate::Function {
            values: values.collect(),
            estimates: estimates.collect(),
        }
    }
}
