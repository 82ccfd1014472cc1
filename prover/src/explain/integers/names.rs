//! Polynomials of a graph, in the variable names of the user's rules.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::integers::{Function, Node};
use meander_schema::integers::{Call, Polynomial, Quotient, Quotients, Rule, System};

/// A polynomial with more symbols is not written out.
const MOST_SYMBOLS: usize = 200;
/// A quotient with more symbols keeps the name that the certificate gives it.
const MOST_SYMBOLS_OF_A_QUOTIENT: usize = 30;

#[derive(Clone, Default)]
pub struct Names(Quotients);

impl Names {
    /// As the first rule of the node's symbol has them.
    pub fn of_node(system: &System, node: &Node) -> Names {
        let rule = system.rules.iter().find(|it| it.symbol == node.call.symbol);
        rule.map_or_else(Names::default, |rule| Names::renaming(node, rule))
    }

    /// As this rule has them, with its quotients written out.
    pub fn of_rule(node: &Node, rule: &Rule) -> Names {
        let mut names = Names::default();
        let ranges = rule.outcomes.iter().flat_map(|outcome| &outcome.range);
        for quotient in rule
            .quotients
            .iter()
            .chain(ranges.flat_map(|it| &it.quotients))
        {
            names.define(quotient);
        }
        for (parameter, name) in renamings(node, rule) {
            names.0.rename(parameter, name);
        }
        names
    }

    fn renaming(node: &Node, rule: &Rule) -> Names {
        let mut names = Names::default();
        for (parameter, name) in renamings(node, rule) {
            names.0.rename(parameter, name);
        }
        names
    }

    pub fn define(&mut self, quotient: &Quotient) {
        let symbols = self.0.symbols(&quotient.dividend) + self.0.symbols(&quotient.divisor);
        if symbols <= MOST_SYMBOLS_OF_A_QUOTIENT {
            self.0.define(quotient);
        }
    }

    pub fn show(&self, polynomial: &Polynomial) -> String {
        match self.0.symbols(polynomial) <= MOST_SYMBOLS {
            true => self.0.show(polynomial),
            false => format!("(a polynomial of {} summands)", polynomial.0.len()),
        }
    }

    /// In parentheses, unless it is one number or name.
    pub fn operand(&self, polynomial: &Polynomial) -> String {
        match self.show(polynomial) {
            text if text.contains([' ', '/', '*']) => format!("({text})"),
            text => text,
        }
    }

    /// `0 < x < n`, or nothing.
    pub fn conditions(&self, at_least_zero: &[Polynomial]) -> String {
        self.0.show_conditions(at_least_zero)
    }

    pub fn call(&self, call: &Call) -> String {
        if call.arguments.is_empty() {
            return call.symbol.to_string();
        }
        let arguments = call.arguments.iter().map(|it| self.show(it)).join(", ");
        format!("{}({arguments})", call.symbol)
    }
}

/// A parameter that is an argument of the node's call takes the rule's name for that argument, unless
/// that would give two parameters one name.
fn renamings<'a>(node: &'a Node, rule: &'a Rule) -> Vec<(&'a Name, &'a Name)> {
    let renamed = |parameter: &'a Name| {
        let variable = Polynomial::variable(parameter.clone());
        let place = node.call.arguments.iter().position(|it| *it == variable);
        (
            parameter,
            place.map_or(parameter, |it| &rule.parameters[it]),
        )
    };
    let pairs: Vec<(&Name, &Name)> = node.parameters.iter().map(renamed).collect();
    match pairs.iter().map(|(_, name)| name).all_unique() {
        true => pairs,
        false => Vec::new(),
    }
}

/// The function's polynomial at a node.
pub fn value(function: &Function, node: usize) -> Polynomial {
    function.values.get(&node).cloned().unwrap_or_default()
}
