//! Whether two systems are the same, and whether one call is an instance of another.
//!
//! Both tests are sufficient, and may miss a match that needs a rare renaming or a hard equation.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::Name;
use meander_schema::integers::{self, Call, Quotient, Rule};

use super::polynomial::Polynomial;
use super::system::{System, variables};
use crate::kernel::Meter;
use crate::refusal::{Fault, Result, ensure};

/// The most renamings that are tried for one rule or call: all of them, for up to six variables.
const RENAMINGS: usize = 720;

type Values<'a> = BTreeMap<&'a Name, Polynomial>;

/// Each rule of either system is one of the other, up to the names of its variables and the order
/// of its conditions, outcomes and calls.
pub fn require_same_system(stated: &System<'_>, problem: &System<'_>) -> Result {
    let mut forms = Forms {
        quotients: BTreeMap::new(),
        meter: stated.meter,
    };
    for (one, other, lacking, having) in [
        (stated, problem, "problem", "certificate"),
        (problem, stated, "certificate", "problem"),
    ] {
        let mut known: BTreeSet<String> = BTreeSet::new();
        for rule in other.rules {
            let sorted: BTreeSet<&Name> = rule.free.iter().collect();
            known.insert(forms.of(rule, &Vec::from_iter(&rule.free))?);
            known.insert(forms.of(rule, &Vec::from_iter(sorted))?);
        }
        for (index, rule) in one.rules.iter().enumerate() {
            let is_known = any_order(&rule.free, &mut |free| {
                Ok(known.contains(&forms.of(rule, free)?))
            })?;
            ensure!(
                is_known,
                Fault::MissingRule(lacking, having, index + 1, &rule.symbol)
            );
        }
    }
    Ok(())
}

/// Tries the names as they come, and then in alphabetical order and its permutations.
fn any_order<'n>(
    names: impl IntoIterator<Item = &'n Name>,
    fits: &mut dyn FnMut(&[&'n Name]) -> Result<bool>,
) -> Result<bool> {
    let mut order: Vec<&Name> = names.into_iter().collect();
    if fits(&order)? {
        return Ok(true);
    }
    order.sort();
    for _ in 0..RENAMINGS {
        if fits(&order)? {
            return Ok(true);
        }
        let Some(pivot) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else {
            break;
        };
        order[pivot + 1..].reverse();
        let next = order[pivot + 1..].partition_point(|name| *name < order[pivot]);
        order.swap(pivot, pivot + 1 + next);
    }
    Ok(false)
}

/// Writes rules in a form without their own names. Rules with the same form mean the same.
struct Forms<'a> {
    /// A number for each division, by its dividend and divisor.
    quotients: BTreeMap<[String; 2], usize>,
    meter: &'a Meter,
}

fn numbered(sort: char, number: usize) -> Polynomial {
    Polynomial::variable(&format!("{sort}{number}").into())
}

impl Forms<'_> {
    /// For a well-formed rule, with its free variables in this order.
    fn of<'r>(&mut self, rule: &'r Rule, free: &[&'r Name]) -> Result<String> {
        let names = rule.parameters.iter().chain(free.iter().copied());
        let mut values: Values<'r> = names.zip((0..).map(|it| numbered('x', it))).collect();
        self.meter.spend(values.len() + rule.symbol.len())?;
        let mut divisors: BTreeSet<String> = BTreeSet::new();
        self.divide(&rule.quotients, &mut values, &mut divisors)?;
        let mut outcomes: Vec<String> = Vec::new();
        for outcome in &rule.outcomes {
            let mut head = vec![self.text(&outcome.weight, &values)?];
            if let Some(range) = &outcome.range {
                head.extend(self.texts([&range.first, &range.last], &values)?);
                values.insert(&range.variable, numbered('k', 0));
                self.divide(&range.quotients, &mut values, &mut divisors)?;
            }
            let mut calls: Vec<(&Name, Vec<String>)> = Vec::new();
            for call in &outcome.calls {
                self.meter.spend(call.symbol.len())?;
                calls.push((&call.symbol, self.texts(&call.arguments, &values)?));
            }
            calls.sort();
            outcomes.push(format!("{head:?} {calls:?}"));
        }
        outcomes.sort();
        let guard = BTreeSet::from_iter(self.texts(&rule.guard, &values)?);
        let cost = self.text(&rule.cost, &values)?;
        let head = (&rule.symbol, rule.parameters.len(), free.len());
        Ok(format!(
            "{head:?} {guard:?} {divisors:?} {cost:?} {outcomes:?}"
        ))
    }

    fn divide<'r>(
        &mut self,
        quotients: &'r [Quotient],
        values: &mut Values<'r>,
        divisors: &mut BTreeSet<String>,
    ) -> Result {
        for quotient in quotients {
            let divisor = self.text(&quotient.divisor, values)?;
            divisors.insert(divisor.clone());
            let division = [self.text(&quotient.dividend, values)?, divisor];
            let fresh = self.quotients.len();
            let number = *self.quotients.entry(division).or_insert(fresh);
            values.insert(&quotient.name, numbered('q', number));
        }
        Ok(())
    }

    fn text(&self, stated: &integers::Polynomial, values: &Values<'_>) -> Result<String> {
        self.meter.spend(1)?;
        Ok(self
            .meter
            .evaluate(stated, |it| values.get(it))?
            .to_string())
    }

    fn texts<'p>(
        &self,
        stated: impl IntoIterator<Item = &'p integers::Polynomial>,
        values: &Values<'_>,
    ) -> Result<Vec<String>> {
        stated.into_iter().map(|it| self.text(it, values)).collect()
    }
}

/// Whether each integer instance of `special` is one of `general`. Values for the latter's variables
/// are read off or tried, and then checked.
pub fn includes(general: &Call, special: &Call, meter: &Meter) -> Result<bool> {
    meter.spend(1)?;
    if general.symbol != special.symbol || general.arguments.len() != special.arguments.len() {
        return Ok(false);
    }
    let own = variables(special).into_iter();
    let own: Values<'_> = own.map(|name| (name, Polynomial::variable(name))).collect();
    let targets = (special.arguments.iter()).map(|it| meter.evaluate(it, |name| own.get(name)));
    let targets = targets.collect::<Result<Vec<Polynomial>>>()?;
    let pairs = || general.arguments.iter().zip(&targets);
    let fits = |values: &Values<'_>| -> Result<bool> {
        for (pattern, target) in pairs() {
            if !pattern
                .variables()
                .all(|it| values.get(it).is_some_and(Polynomial::is_whole))
                || meter.evaluate(pattern, |name| values.get(name))? != *target
            {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let mut values = Values::new();
    for _ in 0..variables(general).len() {
        pairs().try_for_each(|(pattern, target)| read_off(pattern, target, &mut values, meter))?;
    }
    if fits(&values)? {
        return Ok(true);
    }
    any_order(variables(general), &mut |names| {
        meter.spend(names.len())?;
        fits(&names.iter().copied().zip(own.values().cloned()).collect())
    })
}

/// If the pattern is `a·x` plus what has a value already, gives `x` the value that meets the target.
fn read_off<'a>(
    pattern: &'a integers::Polynomial,
    target: &Polynomial,
    values: &mut Values<'a>,
    meter: &Meter,
) -> Result {
    meter.spend(1 + pattern.variables().count())?;
    let open: Vec<&Name> = (pattern.variables().filter(|it| !values.contains_key(it))).collect();
    if let [name] = open[..]
        && let Some(slope) = pattern.0.get(&[(name.clone(), 1)].into())
    {
        values.insert(name, 0.into());
        let rest = meter.evaluate(pattern, |name| values.get(name))?;
        let value = meter.multiply(&meter.combine(target, -1, &rest)?, &slope.recip().into())?;
        values.insert(name, value);
    }
    Ok(())
}
