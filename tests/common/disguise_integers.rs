//! The same system with integers under other names, and with its rules and outcomes in another order.

use std::collections::BTreeMap;

use fastrand::Rng;
use meander_check::Problem;
use meander_schema::Name;
use meander_schema::integers::{Call, Outcome, Polynomial, Quotient, Rule, Start};

struct Disguise {
    random: Rng,
    /// The new name of each symbol and of each variable, by whether it is a symbol.
    names: BTreeMap<(bool, Name), String>,
    /// Those of the current rule and outcome, written out.
    quotients: BTreeMap<Name, String>,
}

fn applied(symbol: String, arguments: &[String]) -> String {
    match arguments.is_empty() {
        true => symbol,
        false => format!("{symbol}({})", arguments.join(", ")),
    }
}

impl Disguise {
    fn name(&mut self, is_symbol: bool, name: &Name) -> String {
        let fresh = format!("{}{}", self.random.lowercase(), self.names.len());
        self.names
            .entry((is_symbol, name.clone()))
            .or_insert(fresh)
            .clone()
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> String {
        let mut text = "0".to_owned();
        for (monomial, coefficient) in &polynomial.0 {
            text += &format!(" + ({coefficient})");
            for (name, exponent) in monomial {
                let quotient = self.quotients.get(name).cloned();
                text += &format!(
                    "*{}^{exponent}",
                    quotient.unwrap_or_else(|| self.name(false, name))
                );
            }
        }
        text
    }

    /// Writes the quotients out. One that nothing mentions still asks for a positive divisor.
    fn define(&mut self, quotients: &[Quotient], guard: &mut Vec<String>) {
        for quotient in quotients {
            let divisor = self.polynomial(&quotient.divisor);
            let text = format!("(({}) // ({divisor}))", self.polynomial(&quotient.dividend));
            self.quotients.insert(quotient.name.clone(), text);
            guard.push(format!("{divisor} >= 1"));
        }
    }

    fn call(&mut self, call: &Call) -> String {
        let arguments: Vec<String> = call
            .arguments
            .iter()
            .map(|it| self.polynomial(it))
            .collect();
        applied(self.name(true, &call.symbol), &arguments)
    }

    fn outcome(&mut self, outcome: &Outcome, guard: &mut Vec<String>) -> String {
        let mut draws = String::new();
        if let Some(range) = &outcome.range {
            self.define(&range.quotients, guard);
            let [first, last] = [&range.first, &range.last].map(|end| self.polynomial(end));
            draws = format!(
                " for {} in {first}..{last}",
                self.name(false, &range.variable)
            );
        }
        let mut calls: Vec<String> = outcome.calls.iter().map(|call| self.call(call)).collect();
        self.random.shuffle(&mut calls);
        let calls = applied(format!("all{}", calls.len()), &calls);
        format!("{}: {calls}{draws}", self.polynomial(&outcome.weight))
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let mut guard: Vec<String> = Vec::new();
        self.quotients.clear();
        self.define(&rule.quotients, &mut guard);
        guard.extend(
            rule.guard
                .iter()
                .map(|it| format!("{} >= 0", self.polynomial(it))),
        );
        let mut outcomes: Vec<String> = rule
            .outcomes
            .iter()
            .map(|it| self.outcome(it, &mut guard))
            .collect();
        self.random.shuffle(&mut outcomes);
        self.random.shuffle(&mut guard);
        let parameters: Vec<String> = rule
            .parameters
            .iter()
            .map(|it| self.name(false, it))
            .collect();
        let left = applied(self.name(true, &rule.symbol), &parameters);
        let mut text = format!("{left} -> {{{}}}", outcomes.join(", "));
        if !guard.is_empty() {
            text += &format!(" if {}", guard.join(" and "));
        }
        format!("{text} cost {}\n", self.polynomial(&rule.cost))
    }
}

/// The problem, with its own start, in the notation of `(THEORY Ints)`.
pub fn disguised(problem: &Problem, seed: u64) -> String {
    let system = problem.integers().expect("it has integers");
    let mut disguise = Disguise {
        random: Rng::with_seed(seed),
        names: BTreeMap::new(),
        quotients: BTreeMap::new(),
    };
    let start = match system
        .read_start(&problem.start().cloned().unwrap_or_default())
        .expect("its own start")
    {
        Start::All => String::new(),
        Start::One(call) => format!("(STARTTERM {})\n", disguise.call(&call)),
    };
    let mut rules: Vec<String> = system
        .rules
        .iter()
        .map(|rule| disguise.rule(rule))
        .collect();
    disguise.random.shuffle(&mut rules);
    format!("(THEORY Ints)\n{start}{}", rules.concat())
}
