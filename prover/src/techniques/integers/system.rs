//! The system in the search's own terms, with numbered symbols and variables.
//!
//! A rule's variables are numbered from 0: its symbol's parameters, then [`RESIDUES`] that are kept
//! for further parameters of nodes, and then its own.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use meander_schema::{Name, integers};
use rustc_hash::FxHashMap;

use crate::math::polynomial::{Monomial, Polynomial, Variable};
use crate::math::scc::components;

/// How many parameters of a symbol its nodes may tell apart by their residues.
pub const RESIDUES: Variable = 2;

pub type Substitution = BTreeMap<Variable, Polynomial>;

pub struct System {
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    pub starts: Vec<Start>,
    /// Whether every call is a start.
    pub starts_anywhere: bool,
}

pub struct Symbol {
    pub name: Name,
    /// As its first rule calls them.
    pub parameters: Vec<Name>,
    pub rules: Vec<usize>,
    /// The parameters that some condition or cost depends on, now or later.
    pub live: Vec<Variable>,
    /// The first variable that none of its rules has.
    pub unused: Variable,
    /// Symbols that call each other share this. No symbol calls one with a greater number.
    pub component: usize,
}

#[derive(Clone)]
pub struct Rule {
    pub index: usize,
    pub symbol: usize,
    /// Those of its own variables.
    pub names: Vec<Name>,
    pub free: Vec<Variable>,
    pub quotients: Vec<Quotient>,
    /// All under which it applies, rounded: the guard, and those on divisors, weights and ranges.
    pub conditions: Vec<Polynomial>,
    pub cost: Polynomial,
    pub outcomes: Vec<Outcome>,
    /// The variables that a condition, the cost or a live argument depends on.
    pub live: BTreeSet<Variable>,
}

#[derive(Clone)]
pub struct Quotient {
    pub variable: Variable,
    pub dividend: Polynomial,
    pub divisor: Polynomial,
}

#[derive(Clone)]
pub struct Outcome {
    pub weight: Polynomial,
    pub range: Option<Range>,
    /// Those that depend on the range's variable.
    pub quotients: Vec<Quotient>,
    pub calls: Vec<Call>,
}

#[derive(Clone)]
pub struct Range {
    pub variable: Variable,
    pub first: Polynomial,
    pub last: Polynomial,
}

#[derive(Clone)]
pub struct Call {
    pub symbol: usize,
    pub arguments: Vec<Polynomial>,
}

pub struct Start {
    pub written: integers::Call,
    pub variables: Vec<Name>,
    pub call: Call,
}

impl Symbol {
    pub fn arity(&self) -> Variable {
        self.parameters.len() as Variable
    }

    /// The first variable that is no parameter of any of its nodes.
    pub fn width(&self) -> Variable {
        self.arity() + RESIDUES
    }
}

impl Quotient {
    /// The two inequalities that define it.
    pub fn bounds(&self) -> [Polynomial; 2] {
        let remainder = &self.dividend - &(&self.divisor * &Polynomial::variable(self.variable));
        [(&self.divisor - &remainder).plus(-1), remainder]
    }
}

/// Like the checker, it replaces a quotient of constants by its value, and adds that to `values`.
fn substituted_quotients(quotients: &[Quotient], values: &mut Substitution) -> Vec<Quotient> {
    let mut kept: Vec<Quotient> = Vec::new();
    for quotient in quotients {
        let dividend = substituted(&quotient.dividend, values);
        let divisor = substituted(&quotient.divisor, values);
        match (dividend.as_constant(), divisor.as_constant()) {
            (Some(dividend), Some(divisor)) if divisor.is_positive() => {
                values.insert(quotient.variable, (&dividend / &divisor).floor().into());
            }
            _ => kept.push(Quotient {
                variable: quotient.variable,
                dividend,
                divisor,
            }),
        }
    }
    kept
}

fn substituted(polynomial: &Polynomial, values: &Substitution) -> Polynomial {
    polynomial.substituted(|variable| values.get(&variable))
}

impl Range {
    pub fn length(&self) -> Polynomial {
        (&self.last - &self.first).plus(1)
    }

    pub fn between(&self, first: Polynomial, last: Polynomial) -> Range {
        Range {
            variable: self.variable,
            first,
            last,
        }
    }
}

impl Outcome {
    /// Its weight, counted once for each value of its range.
    pub fn mass(&self) -> Polynomial {
        match &self.range {
            Some(range) => &self.weight * &range.length(),
            None => self.weight.clone(),
        }
    }

    pub fn substituted(&self, mut values: Substitution) -> Outcome {
        let quotients = substituted_quotients(&self.quotients, &mut values);
        let apply = |polynomial: &Polynomial| substituted(polynomial, &values);
        let calls = self.calls.iter().map(|call| Call {
            symbol: call.symbol,
            arguments: call.arguments.iter().map(apply).collect(),
        });
        Outcome {
            weight: apply(&self.weight),
            range: (self.range.as_ref()).map(|it| it.between(apply(&it.first), apply(&it.last))),
            quotients,
            calls: calls.collect(),
        }
    }
}

impl Rule {
    pub fn total_weight(&self) -> Polynomial {
        self.outcomes.iter().map(Outcome::mass).sum()
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.outcomes.iter().flat_map(|outcome| &outcome.calls)
    }

    pub fn live_quotients(&self) -> impl Iterator<Item = &Quotient> {
        (self.quotients.iter()).filter(|quotient| self.live.contains(&quotient.variable))
    }

    pub fn substituted(&self, mut values: Substitution) -> Rule {
        let quotients = substituted_quotients(&self.quotients, &mut values);
        let conditions = self.conditions.iter();
        let conditions = conditions.map(|it| substituted(it, &values).rounded());
        let is_trivial = |it: &Polynomial| it.as_constant().is_some_and(|it| !it.is_negative());
        let outcomes = self.outcomes.iter();
        Rule {
            quotients,
            conditions: conditions.filter(|it| !is_trivial(it)).unique().collect(),
            cost: substituted(&self.cost, &values),
            outcomes: outcomes.map(|it| it.substituted(values.clone())).collect(),
            ..self.clone()
        }
    }

    fn live_variables(&self, symbols: &[Symbol]) -> BTreeSet<Variable> {
        let arguments = self.calls().flat_map(|call| {
            let live = symbols[call.symbol].live.iter();
            live.map(|&place| &call.arguments[usize::from(place)])
        });
        let ranges = self.outcomes.iter().flat_map(|outcome| &outcome.range);
        let ends = ranges.flat_map(|range| [&range.first, &range.last]);
        let weights = self.outcomes.iter().map(|outcome| &outcome.weight);
        let used = (self.conditions.iter().chain([&self.cost])).chain(ends.chain(weights));
        let mut live = BTreeSet::from_iter(used.chain(arguments).flat_map(Polynomial::variables));
        let inner = self.outcomes.iter().flat_map(|outcome| &outcome.quotients);
        for quotient in self.quotients.iter().chain(inner).rev() {
            if live.contains(&quotient.variable) {
                live.extend((quotient.dividend.variables()).chain(quotient.divisor.variables()));
            }
        }
        live
    }
}

impl System {
    /// Fails if the start is no call of the system.
    pub fn new(system: &integers::System, start: &integers::Start) -> Option<System> {
        let firsts = system.rules.iter().unique_by(|rule| &rule.symbol);
        let mut symbols: Vec<Symbol> = firsts
            .map(|rule| Symbol {
                name: rule.symbol.clone(),
                parameters: rule.parameters.clone(),
                rules: Vec::new(),
                live: Vec::new(),
                unused: 0,
                component: 0,
            })
            .collect();
        let numbers = symbols.iter().map(|it| it.name.clone()).zip(0..).collect();
        let mut rules: Vec<Rule> = Vec::new();
        for (index, written) in system.rules.iter().enumerate() {
            let rule = Numbering::new(&numbers, &written.parameters).rule(index, written)?;
            let symbol = &mut symbols[rule.symbol];
            symbol.rules.push(index);
            symbol.unused = (symbol.unused).max(symbol.width() + rule.names.len() as Variable);
            rules.push(rule);
        }
        let written = match start {
            integers::Start::One(call) => vec![call.clone()],
            integers::Start::All => symbols.iter().map(most_general_call).collect(),
        };
        let starts = written.into_iter().map(|written| {
            let variables = written.arguments.iter().flat_map(|it| it.variables());
            let variables: Vec<Name> = variables.unique().cloned().collect();
            Some(Start {
                call: Numbering::new(&numbers, &variables).call(&written)?,
                written,
                variables,
            })
        });
        let mut system = System {
            symbols,
            rules,
            starts: starts.collect::<Option<_>>()?,
            starts_anywhere: *start == integers::Start::All,
        };
        system.find_components();
        system.find_live_variables();
        Some(system)
    }

    fn find_components(&mut self) {
        let rules = self.rules.iter();
        let edges = rules.flat_map(|rule| rule.calls().map(|call| (rule.symbol, call.symbol)));
        for (number, members) in components(self.symbols.len(), edges).iter().enumerate() {
            for &symbol in members {
                self.symbols[symbol].component = number;
            }
        }
    }

    fn find_live_variables(&mut self) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in self.rules.iter_mut().rev() {
                rule.live = rule.live_variables(&self.symbols);
                let symbol = &mut self.symbols[rule.symbol];
                for &parameter in rule.live.range(..symbol.arity()) {
                    if let Err(place) = symbol.live.binary_search(&parameter) {
                        symbol.live.insert(place, parameter);
                        has_grown = true;
                    }
                }
            }
        }
    }

    /// Whether the rule's symbol may be called again after this call.
    pub fn may_return(&self, rule: &Rule, call: &Call) -> bool {
        self.symbols[call.symbol].component == self.symbols[rule.symbol].component
    }

    /// Whether every rule costs 1.
    pub fn counts_steps(&self) -> bool {
        (self.rules.iter()).all(|rule| rule.cost == Polynomial::from(1))
    }
}

fn most_general_call(symbol: &Symbol) -> integers::Call {
    let parameters = symbol.parameters.iter().cloned();
    integers::Call {
        symbol: symbol.name.clone(),
        arguments: parameters.map(integers::Polynomial::variable).collect(),
    }
}

/// Numbers the names in one rule or start.
struct Numbering<'a> {
    symbols: &'a FxHashMap<Name, usize>,
    parameters: &'a [Name],
    own: Vec<Name>,
}

impl<'a> Numbering<'a> {
    fn new(symbols: &'a FxHashMap<Name, usize>, parameters: &'a [Name]) -> Numbering<'a> {
        Numbering {
            symbols,
            parameters,
            own: Vec::new(),
        }
    }

    fn variable(&mut self, name: &Name) -> Variable {
        if let Some(place) = self.parameters.iter().position(|it| it == name) {
            return place as Variable;
        }
        let place = self.own.iter().position(|it| it == name);
        let place = place.unwrap_or_else(|| {
            self.own.push(name.clone());
            self.own.len() - 1
        });
        (self.parameters.len() + place) as Variable + RESIDUES
    }

    fn polynomial(&mut self, written: &integers::Polynomial) -> Polynomial {
        let terms = written.0.iter().map(|(powers, coefficient)| {
            let variables = powers.iter().flat_map(|(name, &exponent)| {
                std::iter::repeat_n(self.variable(name), exponent as usize)
            });
            (Monomial::from_iter(variables), coefficient.into())
        });
        terms.collect()
    }

    fn call(&mut self, written: &integers::Call) -> Option<Call> {
        let arguments = written.arguments.iter();
        Some(Call {
            symbol: *self.symbols.get(&written.symbol)?,
            arguments: arguments.map(|it| self.polynomial(it)).collect(),
        })
    }

    fn quotients(&mut self, written: &[integers::Quotient]) -> Vec<Quotient> {
        let quotients = written.iter().map(|quotient| Quotient {
            variable: self.variable(&quotient.name),
            dividend: self.polynomial(&quotient.dividend),
            divisor: self.polynomial(&quotient.divisor),
        });
        quotients.collect()
    }

    fn outcome(&mut self, written: &integers::Outcome) -> Option<Outcome> {
        let range = written.range.as_ref();
        Some(Outcome {
            weight: self.polynomial(&written.weight),
            range: range.map(|range| Range {
                variable: self.variable(&range.variable),
                first: self.polynomial(&range.first),
                last: self.polynomial(&range.last),
            }),
            quotients: self.quotients(range.map_or(&[], |range| &range.quotients)),
            calls: (written.calls.iter().map(|it| self.call(it))).collect::<Option<_>>()?,
        })
    }

    fn rule(mut self, index: usize, written: &integers::Rule) -> Option<Rule> {
        let mut rule = Rule {
            index,
            symbol: *self.symbols.get(&written.symbol)?,
            free: written.free.iter().map(|it| self.variable(it)).collect(),
            quotients: self.quotients(&written.quotients),
            conditions: written.guard.iter().map(|it| self.polynomial(it)).collect(),
            cost: self.polynomial(&written.cost),
            outcomes: (written.outcomes.iter().map(|it| self.outcome(it)))
                .collect::<Option<_>>()?,
            live: BTreeSet::new(),
            names: self.own,
        };
        let inner = rule.outcomes.iter().flat_map(|outcome| &outcome.quotients);
        let divisors = rule.quotients.iter().chain(inner);
        (rule.conditions).extend(divisors.map(|it| it.divisor.plus(-1)));
        for outcome in &rule.outcomes {
            rule.conditions.push(outcome.weight.clone());
            (rule.conditions).extend(outcome.range.iter().map(Range::length));
        }
        rule.conditions.push(rule.total_weight().plus(-1));
        Some(rule.substituted(Substitution::new()))
    }
}
