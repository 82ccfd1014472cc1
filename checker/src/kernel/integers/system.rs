//! The checker's own view of the rules: that they are well formed, and when one applies.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::Name;
use meander_schema::integers::{self, Call, Outcome, Quotient, Rule, Start};
use num_traits::Signed;

use super::polynomial::{Polynomial, Sum};
use super::scope::Scope;
use crate::kernel::Meter;
use crate::refusal::{Fault, Result, ensure, reject, within};

pub struct System<'a> {
    pub rules: &'a [Rule],
    by_symbol: BTreeMap<&'a Name, Vec<usize>>,
    pub meter: &'a Meter,
}

impl<'a> System<'a> {
    pub fn new(stated: &'a integers::System, meter: &'a Meter) -> Result<Self> {
        let mut system = System {
            rules: &stated.rules,
            by_symbol: BTreeMap::new(),
            meter,
        };
        for (index, rule) in stated.rules.iter().enumerate() {
            system
                .by_symbol
                .entry(&rule.symbol)
                .or_default()
                .push(index);
        }
        for (index, rule) in stated.rules.iter().enumerate() {
            within("rule", index, system.require_well_formed(rule))?;
        }
        Ok(system)
    }

    /// Each variable is made once and before its use, and all coefficients are whole.
    fn require_well_formed(&self, rule: &Rule) -> Result {
        self.rules_of(&rule.symbol, rule.parameters.len())?;
        let mut scope = Scope::new(rule.parameters.iter().chain(&rule.free), self.meter)?;
        for quotient in &rule.quotients {
            scope.read_whole(&quotient.dividend)?;
            scope.read_whole(&quotient.divisor)?;
            scope.declare(&quotient.name, None)?;
        }
        scope.read_all(&rule.guard)?;
        scope.read_whole(&rule.cost)?;
        for outcome in &rule.outcomes {
            scope.read_whole(&outcome.weight)?;
            let mut inner = scope.clone();
            if let Some(range) = &outcome.range {
                scope.read_whole(&range.first)?;
                scope.read_whole(&range.last)?;
                inner.declare(&range.variable, None)?;
                for quotient in &range.quotients {
                    inner.read_whole(&quotient.dividend)?;
                    scope.read_whole(&quotient.divisor)?;
                    inner.declare(&quotient.name, None)?;
                }
            }
            for call in &outcome.calls {
                self.arguments(call, &inner)?;
            }
        }
        Ok(())
    }

    /// The indices of a symbol's rules. It must have some, and their arity.
    pub fn rules_of(&self, symbol: &Name, arity: usize) -> Result<&[usize]> {
        let Some(rules) = self.by_symbol.get(symbol) else {
            reject!(Fault::NoRules(symbol));
        };
        let expected = self.rules[rules[0]].parameters.len();
        ensure!(
            arity == expected,
            Fault::Count("arguments", arity, expected)
        );
        Ok(rules)
    }

    /// The arguments of a well-formed call.
    pub fn arguments(&self, call: &Call, scope: &Scope<'_>) -> Result<Vec<Polynomial>> {
        self.rules_of(&call.symbol, call.arguments.len())?;
        scope.read_all(&call.arguments)
    }

    /// The calls whose instances are the start.
    pub fn start_calls(&self, start: &Start) -> Vec<Call> {
        if let Start::One(call) = start {
            return vec![call.clone()];
        }
        let firsts: BTreeSet<usize> = self.by_symbol.values().map(|rules| rules[0]).collect();
        let general = |rule: &Rule| Call {
            symbol: rule.symbol.clone(),
            arguments: (rule.parameters.iter().cloned())
                .map(integers::Polynomial::variable)
                .collect(),
        };
        firsts.iter().map(|&it| general(&self.rules[it])).collect()
    }
}

pub fn variables(call: &Call) -> BTreeSet<&Name> {
    let arguments = call.arguments.iter();
    arguments.flat_map(|it| it.variables()).collect()
}

/// A proof assumes that a rule applies. A disproof has to show it.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Proof,
    Disproof,
}

/// A rule at a call. The rule's variables are kept apart from those of the scope.
pub struct Instance<'a> {
    pub rule: &'a Rule,
    pub scope: Scope<'a>,
    side: Side,
    values: BTreeMap<&'a Name, Polynomial>,
}

impl<'a> Instance<'a> {
    /// Gives the rule's parameters and free variables their values, and makes its quotients.
    pub fn new(
        rule: &'a Rule,
        (symbol, arguments): (&Name, &[Polynomial]),
        free: Vec<Polynomial>,
        scope: Scope<'a>,
        side: Side,
    ) -> Result<Self> {
        ensure!(
            rule.symbol == *symbol,
            Fault::OtherSymbol(&rule.symbol, symbol)
        );
        let expected = rule.free.len();
        ensure!(
            free.len() == expected,
            Fault::Count("free values", free.len(), expected)
        );
        arguments.iter().try_for_each(|it| scope.meter.visit(it))?;
        let names = rule.parameters.iter().chain(&rule.free);
        let values = names.zip(arguments.iter().cloned().chain(free)).collect();
        let mut instance = Instance {
            rule,
            scope,
            side,
            values,
        };
        for quotient in &rule.quotients {
            instance.divisor(quotient)?;
            instance.divide(quotient)?;
        }
        Ok(instance)
    }

    /// The value of one of the rule's polynomials.
    pub fn value(&self, stated: &integers::Polynomial) -> Result<Polynomial> {
        (self.scope.meter).evaluate(stated, |name| self.values.get(name))
    }

    pub fn arguments(&self, call: &Call) -> Result<Vec<Polynomial>> {
        call.arguments.iter().map(|it| self.value(it)).collect()
    }

    fn condition(&mut self, value: &Polynomial, least: i32, what: &str) -> Result {
        if self.side == Side::Disproof {
            self.scope.require(value, &least.into(), what)?;
        }
        self.scope.assume(value, &least.into())
    }

    fn divisor(&mut self, quotient: &Quotient) -> Result {
        let divisor = self.value(&quotient.divisor)?;
        self.condition(&divisor, 1, "a divisor must be at least 1")
    }

    fn divide(&mut self, quotient: &'a Quotient) -> Result {
        let dividend = self.value(&quotient.dividend)?;
        let divisor = self.value(&quotient.divisor)?;
        let value = match (dividend.as_constant(), divisor.as_constant()) {
            (Some(above), Some(below)) if below.is_positive() => {
                let floor = self.scope.meter.product(&above, &below.recip())?.floor();
                self.scope.declare(&quotient.name, Some(floor.into()))?
            }
            _ => self.scope.divide(&quotient.name, &dividend, &divisor)?,
        };
        self.values.insert(&quotient.name, value);
        Ok(())
    }

    /// The first value of an outcome's range, and the one past its last: 0 and 1 without a range.
    pub fn ends(&self, outcome: &Outcome) -> Result<[Polynomial; 2]> {
        let Some(range) = &outcome.range else {
            return Ok([0.into(), 1.into()]);
        };
        let past = self.scope.meter.offset(&self.value(&range.last)?, 1)?;
        Ok([self.value(&range.first)?, past])
    }

    /// Assumes or shows all other conditions under which the rule applies. Returns the total weight.
    pub fn apply(&mut self) -> Result<Polynomial> {
        let meter = self.scope.meter;
        for guard in &self.rule.guard {
            self.condition(&self.value(guard)?, 0, "the guard must hold")?;
            // Most rules fail here at a node of a finite chain. In an absurd scope any total will do.
            if self.scope.is_absurd() {
                return Ok(1.into());
            }
        }
        let mut total = Sum::default();
        for outcome in &self.rule.outcomes {
            for quotient in outcome.range.iter().flat_map(|range| &range.quotients) {
                self.divisor(quotient)?;
            }
            let weight = self.value(&outcome.weight)?;
            self.condition(&weight, 0, "a weight must be at least 0")?;
            let [first, past] = self.ends(outcome)?;
            let count = meter.combine(&past, -1, &first)?;
            self.condition(&count, 0, "a range must have first ≤ last + 1")?;
            total.add(&weight, &count, meter)?;
        }
        let total = total.total();
        self.condition(&total, 1, "the total weight must be at least 1")?;
        Ok(total)
    }

    /// Enters an outcome, with the variable of its range from `first` to `last`. Also returns the
    /// scope before the range's quotients are made.
    pub fn enter(
        &self,
        outcome: &'a Outcome,
        first: &Polynomial,
        last: &Polynomial,
    ) -> Result<(Instance<'a>, Scope<'a>)> {
        (self.values.values()).try_for_each(|it| self.scope.meter.visit(it))?;
        let mut inner = Instance {
            scope: self.scope.clone(),
            values: self.values.clone(),
            ..*self
        };
        inner
            .scope
            .assume(&self.value(&outcome.weight)?, &1.into())?;
        if let Some(range) = &outcome.range {
            let only = (first == last).then(|| first.clone());
            let k = inner.scope.declare(&range.variable, only)?;
            inner.scope.assume(&k, first)?;
            inner.scope.assume(last, &k)?;
            inner.values.insert(&range.variable, k);
        }
        let before_quotients = inner.scope.clone();
        for quotient in outcome.range.iter().flat_map(|range| &range.quotients) {
            inner.divide(quotient)?;
        }
        Ok((inner, before_quotients))
    }
}
