//! Systems and terms from text, for the unit tests.

use meander_schema::Strategy;
use meander_schema::problem::Problem;

use super::System;
use super::term::{Term, TermBuf, TermExt};

/// A system in WST format, with the variables `x`, `y` and `z`.
pub fn system(rules: &str) -> System {
    let problem = Problem::read(format!("(VAR x y z) (RULES {rules})").as_bytes()).unwrap();
    System::new(problem.rules(), Strategy::Full)
}

/// Terms that share their variables, separated by commas, and a system that knows their symbols.
pub fn terms(list: &str) -> (System, Vec<TermBuf>) {
    let system = system(&format!("top(x,y,z) -> all({list})"));
    let all = &system.rules[0].outcomes[0].term;
    let terms = all.arguments(0).map(|at| all.at(at).to_vec()).collect();
    (system, terms)
}

/// Variables print as their numbers.
pub fn shown(system: &System, term: &Term) -> String {
    let Some(symbol) = term[0].symbol() else {
        return term[0].variable().unwrap().to_string();
    };
    let arguments: Vec<String> = term
        .arguments(0)
        .map(|at| shown(system, term.at(at)))
        .collect();
    match arguments.is_empty() {
        true => system.symbol_names[symbol].to_string(),
        false => format!("{}({})", system.symbol_names[symbol], arguments.join(",")),
    }
}
