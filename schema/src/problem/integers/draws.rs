//! KoAT's distributions, as outcomes, ranges and helper symbols.
//!
//! Each distribution in an argument is an independent *draw*, with a variable of its own. An outcome
//! lists the values of its finite draws, and has a range for one uniform draw. It leaves the others
//! to a helper symbol of cost 0. So `f(x) -> g(x + GEOMETRIC(0.5)) :|: x < 9` becomes
//!
//! ```text
//! f(x) -> draw1(x, 1)   if x < 9
//! draw1(x, k1) -> {1: g(x + k1), 1: draw1(x, k1 + 1)}   if x < 9 and k1 > 0   cost 0
//! ```
//!
//! Helpers add a bounded expected number of steps to each step, so they change no verdict. That also
//! holds if all calls are starts: a helper's guard is all that is known where it is called, so each
//! call of it that is not finished is reached from a call of the file's own symbol.

use std::collections::HashSet;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::arithmetic::whole;
use super::expression::Expression;
use super::guard::{Conjunction, Guard};
use super::scope::{Place, Scope};
use crate::integers::{Call, Outcome, Polynomial, Range, Rule};
use crate::problem::source::{Parsed, Word};
use crate::text::quoted;
use crate::{Name, Rational};

/// Several draws are listed together in at most this many outcomes. A helper makes the others.
const MOST_LISTED: usize = 64;

/// Each with its parameters.
const DISTRIBUTIONS: [(&str, &[&str]); 5] = [
    ("UNIFORM", &["a", "b"]),
    ("BERNOULLI", &["p"]),
    ("BINOMIAL", &["n", "p"]),
    ("GEOMETRIC", &["p"]),
    ("HYPERGEOMETRIC", &["N", "K", "n"]),
];

pub fn is_distribution(name: &str) -> bool {
    DISTRIBUTIONS.iter().any(|(known, _)| *known == name)
}

#[derive(Clone)]
pub struct Draw {
    variable: Name,
    offset: usize,
    distribution: Distribution,
}

/// Consecutive values, each with its positive probability.
type Table = Vec<(BigInt, Polynomial)>;

#[derive(Clone)]
enum Distribution {
    /// With its first and last value, and their number.
    Uniform([Polynomial; 2], Polynomial),
    Finite(Table),
    /// The trials up to and including the first success, whose probability is above 0 and below 1.
    Geometric(Rational),
}

/// Calls, and the draws that they depend on.
pub struct Target {
    calls: Vec<Call>,
    draws: Vec<Draw>,
}

fn variables(calls: &[Call]) -> impl Iterator<Item = &Name> {
    (calls.iter().flat_map(|call| &call.arguments)).flat_map(Polynomial::variables)
}

impl Target {
    pub fn new(calls: Vec<Call>, mut draws: Vec<Draw>) -> Target {
        let used: HashSet<&Name> = variables(&calls).collect();
        draws.retain(|draw| used.contains(&draw.variable));
        Target { calls, draws }
    }
}

impl Draw {
    /// Its values, if they are constant and fit into the room.
    fn table(&self, room: usize) -> Option<Table> {
        match &self.distribution {
            Distribution::Finite(table) if table.len() <= room => Some(table.clone()),
            Distribution::Uniform([first, _], count) => {
                let first = first.as_constant()?.to_integer();
                let count = count.as_constant()?;
                let length = count.to_integer().to_usize().filter(|it| *it <= room)?;
                let probability = Polynomial::constant(count.recip());
                Some(
                    (0..length)
                        .map(|it| (&first + it, probability.clone()))
                        .collect(),
                )
            }
            Distribution::Finite(_) | Distribution::Geometric(_) => None,
        }
    }
}

/// From the text to draws.
impl<'a> Scope<'_, 'a> {
    /// Records a draw, and returns its variable.
    pub fn draw(&mut self, name: Word<'a>, arguments: &[Expression<'a>]) -> Parsed<Polynomial> {
        let distribution = match (name.text, arguments) {
            ("UNIFORM", [first, last]) => self.uniform(first, last)?,
            ("BERNOULLI", [chance]) => {
                let chance = self.chance(chance)?;
                self.binomial(&BigInt::one(), chance)?
            }
            ("BINOMIAL", [trials, chance]) => {
                let trials = self.count(name, trials)?;
                let chance = self.chance(chance)?;
                self.binomial(&trials, chance)?
            }
            ("GEOMETRIC", [written]) => match self.chance(written)? {
                chance if chance.is_zero() => {
                    return Err(self.error(written.offset, "this probability must be above 0"));
                }
                chance if chance.is_one() => return Ok(whole(1)),
                chance => Distribution::Geometric(chance),
            },
            ("HYPERGEOMETRIC", [all, marked, drawn]) => {
                let all = self.count(name, all)?;
                let marked = self.count(name, marked)?;
                let drawn = self.count(name, drawn)?;
                if marked > all || drawn > all {
                    let cause = "`HYPERGEOMETRIC(N,K,n)` needs `K <= N` and `n <= N`";
                    return Err(self.error(name.offset, cause));
                }
                self.hypergeometric(&all, &marked, &drawn)?
            }
            _ => {
                let known = DISTRIBUTIONS.iter().filter(|it| it.0 == name.text);
                let parameters = known.flat_map(|it| it.1).join(",");
                let cause = format!("expected `{}({parameters})`", name.text);
                return Err(self.error(name.offset, cause));
            }
        };
        let variable = self.fresh_variable()?;
        self.draws.push(Draw {
            variable: variable.clone(),
            offset: name.offset,
            distribution,
        });
        self.admit_variables()?;
        Ok(Polynomial::variable(variable))
    }

    fn uniform(&mut self, first: &Expression<'a>, last: &Expression<'a>) -> Parsed<Distribution> {
        let ends = [
            self.polynomial(first, Place::Elsewhere)?,
            self.polynomial(last, Place::Elsewhere)?,
        ];
        let count = self.reader.arithmetic.difference(&ends[1], &ends[0], 1)?;
        if count.as_constant().is_some_and(|it| !it.is_positive()) {
            return Err(self.error(first.offset, "`UNIFORM(a,b)` needs `a <= b`"));
        }
        Ok(Distribution::Uniform(ends, count))
    }

    fn chance(&mut self, written: &Expression<'a>) -> Parsed<Rational> {
        let value = self.polynomial(written, Place::Probability)?.as_constant();
        let cause = "expected a constant probability here, from 0 to 1";
        (value.filter(|it| !it.is_negative() && it.numer() <= it.denom()))
            .ok_or_else(|| self.error(written.offset, cause))
    }

    fn count(&mut self, name: Word<'_>, written: &Expression<'a>) -> Parsed<BigInt> {
        match self.polynomial(written, Place::Elsewhere)?.as_constant() {
            Some(count) if count.is_negative() => {
                Err(self.error(written.offset, "this number must be at least 0"))
            }
            Some(count) => Ok(count.to_integer()),
            // A loop over the trials could turn a system that is PAST into one that is not.
            None => {
                let what = format!("{} with a variable parameter", quoted(name.text));
                Err(self.reader.source.refuse(written.offset, &what))
            }
        }
    }

    /// The binomial coefficients "`all` choose 0" to "`all` choose `most`".
    fn choices(&mut self, all: &BigInt, most: &BigInt) -> Parsed<Vec<Polynomial>> {
        let most = most.to_usize().unwrap_or(usize::MAX);
        self.reader.admit_outcomes(most.saturating_add(1))?;
        let mut row: Vec<Polynomial> = vec![whole(1)];
        for chosen in 0..most {
            let factor = Polynomial::constant(Rational::new(all - chosen, (chosen + 1).into()));
            row.push(self.reader.arithmetic.product(&row[chosen], &factor)?);
        }
        Ok(row)
    }

    fn binomial(&mut self, trials: &BigInt, chance: Rational) -> Parsed<Distribution> {
        let ways = self.choices(trials, trials)?;
        let failure = Polynomial::constant(Rational::one() - &chance);
        let success = Polynomial::constant(chance);
        let arithmetic = &mut self.reader.arithmetic;
        let mut probabilities: Vec<Polynomial> = Vec::new();
        for (hits, count) in ways.iter().enumerate() {
            let successes = arithmetic.power(&success, hits as u32)?;
            let failures = arithmetic.power(&failure, (ways.len() - 1 - hits) as u32)?;
            let one_way = arithmetic.product(&successes, &failures)?;
            probabilities.push(arithmetic.product(count, &one_way)?);
        }
        Ok(finite(probabilities))
    }

    fn hypergeometric(
        &mut self,
        all: &BigInt,
        marked: &BigInt,
        drawn: &BigInt,
    ) -> Parsed<Distribution> {
        let of_marked = self.choices(marked, drawn)?;
        let of_others = self.choices(&(all - marked), drawn)?;
        // As `drawn <= all`, there is at least one way.
        let ways = self
            .choices(all, drawn)?
            .pop()
            .and_then(|it| it.as_constant());
        let share = Polynomial::constant(ways.map_or_else(Rational::zero, |it| it.recip()));
        let arithmetic = &mut self.reader.arithmetic;
        let mut probabilities: Vec<Polynomial> = Vec::new();
        for (hits, misses) in of_marked.iter().zip(of_others.iter().rev()) {
            let count = arithmetic.product(hits, misses)?;
            probabilities.push(arithmetic.product(&count, &share)?);
        }
        Ok(finite(probabilities))
    }

    /// Like KoAT, assumes `a <= b` for `UNIFORM(a,b)`.
    pub fn with_ordered_ends(&mut self, guard: Guard, draw: &Draw) -> Parsed<Guard> {
        let Distribution::Uniform([first, last], _) = &draw.distribution else {
            return Ok(guard);
        };
        let ordered = self.comparison(first, "<=", last)?;
        if !guard.iter().all(|it| it.implies(&ordered)) {
            let doubt = format!("this rule applies only where `{first} <= {last}`");
            self.reader.source.note(draw.offset, doubt);
        }
        self.both(&guard, &ordered)
    }
}

/// From the probabilities of 0, 1, 2 and so on.
fn finite(probabilities: Vec<Polynomial>) -> Distribution {
    let possible = probabilities
        .into_iter()
        .enumerate()
        .filter(|(_, it)| !it.0.is_empty());
    Distribution::Finite(possible.map(|(value, it)| (value.into(), it)).collect())
}

/// From draws to outcomes.
impl Scope<'_, '_> {
    /// The outcomes of a target, in a rule where `known` holds. Their constant weights add up to 1.
    /// Only if the target `is_alone` in its rule may they have a range of variable length, and
    /// then they add up to that length.
    pub fn resolve(
        &mut self,
        target: &Target,
        known: &Conjunction,
        is_alone: bool,
    ) -> Parsed<Vec<Outcome>> {
        let mut draws = target.draws.clone();
        // The range goes to a draw of variable length if possible, and else to the longest.
        let lengths =
            draws
                .iter()
                .enumerate()
                .filter_map(|(place, draw)| match &draw.distribution {
                    Distribution::Uniform(_, count) => match count.as_constant() {
                        Some(count) => Some((false, count.to_integer(), place)),
                        None if is_alone => Some((true, BigInt::zero(), place)),
                        None => None,
                    },
                    Distribution::Finite(_) | Distribution::Geometric(_) => None,
                });
        let ranged: Option<Draw> = lengths.max().map(|(_, _, place)| draws.remove(place));
        let mut made: Vec<Draw> = Vec::from_iter(ranged.clone());
        let mut tables: Vec<(Name, Table)> = Vec::new();
        let mut later: Vec<Draw> = Vec::new();
        let mut room = MOST_LISTED;
        for draw in draws {
            let is_first =
                tables.is_empty() && matches!(draw.distribution, Distribution::Finite(_));
            match draw.table(if is_first { usize::MAX } else { room }) {
                Some(table) => {
                    room /= table.len();
                    tables.push((draw.variable.clone(), table));
                    made.push(draw);
                }
                None => later.push(draw),
            }
        }
        let calls = match later.is_empty() {
            true => target.calls.clone(),
            false => vec![self.helper(Target::new(target.calls.clone(), later), known, &made)?],
        };
        let mut outcomes = vec![Outcome {
            weight: whole(1),
            range: None,
            calls,
        }];
        for (variable, table) in &tables {
            outcomes = self.listed(&outcomes, variable, table)?;
        }
        if let Some(draw) = &ranged {
            for (place, outcome) in outcomes.iter_mut().enumerate() {
                let variable = match place {
                    0 => draw.variable.clone(),
                    _ => self.fresh_variable()?,
                };
                self.add_range(outcome, draw, variable)?;
            }
        }
        Ok(outcomes)
    }

    fn substitute(
        &mut self,
        calls: &mut [Call],
        variable: &Name,
        value: &Polynomial,
    ) -> Parsed<()> {
        for argument in calls.iter_mut().flat_map(|call| &mut call.arguments) {
            *argument = self
                .reader
                .arithmetic
                .substitute(argument, variable, value)?;
        }
        Ok(())
    }

    /// Each outcome with each value of the variable.
    fn listed(
        &mut self,
        outcomes: &[Outcome],
        variable: &Name,
        table: &Table,
    ) -> Parsed<Vec<Outcome>> {
        let mut all: Vec<Outcome> = Vec::new();
        for (outcome, (value, probability)) in outcomes.iter().cartesian_product(table) {
            let mut next = outcome.clone();
            next.weight = self
                .reader
                .arithmetic
                .product(&outcome.weight, probability)?;
            self.substitute(&mut next.calls, variable, &whole(value.clone()))?;
            all.push(next);
        }
        Ok(all)
    }

    fn add_range(&mut self, outcome: &mut Outcome, draw: &Draw, variable: Name) -> Parsed<()> {
        if let Distribution::Uniform([first, last], count) = &draw.distribution {
            if let Some(count) = count.as_constant() {
                let share = Polynomial::constant(count.recip());
                outcome.weight = self.reader.arithmetic.product(&outcome.weight, &share)?;
            }
            let renamed = Polynomial::variable(variable.clone());
            self.substitute(&mut outcome.calls, &draw.variable, &renamed)?;
            outcome.range = Some(Range {
                variable,
                first: first.clone(),
                last: last.clone(),
                quotients: Vec::new(),
            });
        }
        Ok(())
    }

    /// Adds that the variable of each draw has a value of positive probability.
    fn with_supports(&mut self, known: &Conjunction, draws: &[Draw]) -> Parsed<Conjunction> {
        let mut guard: Guard = vec![known.clone()];
        for draw in draws {
            let end = |entry: Option<&(BigInt, Polynomial)>| entry.map(|it| whole(it.0.clone()));
            let ends = match &draw.distribution {
                Distribution::Uniform(ends, _) => ends.clone().map(Some),
                Distribution::Finite(table) => [end(table.first()), end(table.last())],
                Distribution::Geometric(_) => [Some(whole(1)), None],
            };
            let value = Polynomial::variable(draw.variable.clone());
            for (operator, end) in [">=", "<="].into_iter().zip(ends) {
                if let Some(end) = end {
                    let next = self.comparison(&value, operator, &end)?;
                    guard = self.both(&guard, &next)?;
                }
            }
        }
        // The variables are new and each has a value, so there is no contradiction.
        Ok(guard.pop().unwrap_or_else(|| known.clone()))
    }

    /// Adds the rule of a new symbol that makes the target's draws, and returns the call to it.
    fn helper(&mut self, mut target: Target, known: &Conjunction, made: &[Draw]) -> Parsed<Call> {
        let symbol = self.reader.helper_symbol()?;
        let geometric =
            target
                .draws
                .iter()
                .enumerate()
                .find_map(|(place, draw)| match &draw.distribution {
                    Distribution::Geometric(chance) => Some((place, chance.clone())),
                    Distribution::Uniform(..) | Distribution::Finite(_) => None,
                });
        let counter = geometric.map(|(place, chance)| (target.draws.remove(place), chance));
        let mut known = self.with_supports(known, made)?;
        if let Some((draw, _)) = &counter {
            known = self.with_supports(&known, std::slice::from_ref(draw))?;
        }
        let guard = known.polynomials();
        for polynomial in &guard {
            self.reader.arithmetic.pay_for(polynomial)?;
        }
        let parameters = self.needed_variables(&target, &guard);
        self.reader.admit_variables(parameters.len())?;
        let mut call = [Call {
            symbol: symbol.clone(),
            arguments: parameters
                .iter()
                .cloned()
                .map(Polynomial::variable)
                .collect(),
        }];
        let mut outcomes = self.resolve(&target, &known, counter.is_none())?;
        if let Some((draw, chance)) = counter {
            let arithmetic = &mut self.reader.arithmetic;
            let failure = Polynomial::constant(Rational::one() - &chance);
            let success = Polynomial::constant(chance);
            for outcome in &mut outcomes {
                outcome.weight = arithmetic.product(&outcome.weight, &success)?;
            }
            let next = arithmetic.plus(&Polynomial::variable(draw.variable.clone()), 1)?;
            let mut again = call.to_vec();
            self.substitute(&mut again, &draw.variable, &next)?;
            outcomes.push(Outcome {
                weight: failure,
                range: None,
                calls: again,
            });
            self.substitute(&mut call, &draw.variable, &whole(1))?;
        }
        let weights = outcomes.iter_mut().map(|it| &mut it.weight).collect();
        self.reader.arithmetic.scale(weights)?;
        self.reader.add(Rule {
            symbol,
            parameters,
            free: Vec::new(),
            quotients: Vec::new(),
            guard,
            cost: whole(0),
            outcomes,
        })?;
        let [call] = call;
        Ok(call)
    }

    /// The variables of a target and a guard, but for its draws. The rule's parameters come first.
    fn needed_variables(&self, target: &Target, guard: &[Polynomial]) -> Vec<Name> {
        let ends = target
            .draws
            .iter()
            .flat_map(|draw| match &draw.distribution {
                Distribution::Uniform(ends, _) => &ends[..],
                Distribution::Finite(_) | Distribution::Geometric(_) => &[],
            });
        let all = variables(&target.calls)
            .chain(guard.iter().chain(ends).flat_map(Polynomial::variables));
        let place = |name: &Name| self.parameters.iter().position(|it| it == name);
        (all.unique())
            .filter(|name| target.draws.iter().all(|draw| draw.variable != **name))
            .sorted_by_cached_key(|name| place(name).unwrap_or(usize::MAX))
            .cloned()
            .collect()
    }
}
