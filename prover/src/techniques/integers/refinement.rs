//! The predicates that cut each symbol into nodes, beyond its own guards.
//!
//! A polynomial has to serve a whole node, so finer nodes prove more and cost more.

use std::cmp::Reverse;
use std::collections::VecDeque;

use itertools::Itertools;

use super::graph::Graph;
use super::strategy::Strategy;
use super::system::{Call, RESIDUES, Rule, System};
use crate::math::polynomial::{Polynomial, Variable};
use crate::work::Budget;

/// From here on a counter is large.
const LARGE: i64 = 128;
/// What a guard has to spare where it has room.
const ROOM: i64 = 30;
/// The widest range of a parameter whose values get a node each.
const MOST_VALUES: i64 = 12;
/// The values that are near 0.
const NEAR: std::ops::RangeInclusive<i64> = -3..=5;
/// The greatest divisor whose residues get a node each.
const GREATEST_DIVISOR: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Guards,
    /// The guards of later loops, pulled back through the calls. All levels below include it.
    Later,
    /// The signs of variables that are added to others, or stand in a guard that is not linear.
    Signs,
    /// The sign of each guard's change in a step.
    Increments,
    /// The guards one step later.
    Ahead,
    /// Whether counters are large.
    Large,
    /// Whether guards have room.
    Room,
    /// Each value of a parameter that has few.
    Values,
    /// The residues of parameters that are divided by a small constant.
    Residues,
    /// Those, and each value near 0.
    Near,
}

impl Level {
    /// For one symbol.
    fn most_predicates(self) -> usize {
        match self {
            Level::Guards => 0,
            Level::Later | Level::Residues => 4,
            Level::Signs | Level::Increments | Level::Ahead | Level::Large | Level::Room => 10,
            Level::Values | Level::Near => 30,
        }
    }
}

/// For each symbol.
#[derive(Clone, PartialEq)]
pub struct Refinement {
    pub predicates: Vec<Vec<Polynomial>>,
    /// Its nodes have the quotient of each of these parameters by its modulus as a further one.
    pub moduli: Vec<Vec<(Variable, i64)>>,
}

/// A predicate of a symbol, which its callers get too.
struct Seed {
    symbol: usize,
    predicate: Polynomial,
    /// Whether it is worth having beside one that differs by a constant.
    is_fine: bool,
}

struct Analysis<'a> {
    system: &'a System,
    strategy: &'a Strategy,
}

impl Refinement {
    /// Only [`Level::Values`] looks at the coarser graph.
    pub fn new(
        system: &System,
        strategy: &Strategy,
        level: Level,
        coarse: Option<&Graph>,
        budget: &mut Budget,
    ) -> Refinement {
        let analysis = Analysis { system, strategy };
        let symbols = 0..system.symbols.len();
        let has_residues = matches!(level, Level::Residues | Level::Near);
        let moduli = |it| analysis.moduli(it).filter(|_| has_residues).collect();
        let mut refinement = Refinement {
            predicates: vec![Vec::new(); symbols.len()],
            moduli: symbols.clone().map(moduli).collect(),
        };
        let mut loops: Vec<usize> = symbols
            .filter(|&it| analysis.steps(it).count() > 0)
            .collect();
        loops.sort_by_key(|&symbol| Reverse(system.symbols[symbol].component));
        let mut seeds: Vec<Seed> = Vec::new();
        for &symbol in &loops {
            let predicates = match coarse.filter(|_| level == Level::Values) {
                Some(coarse) => values(coarse, symbol, budget),
                None => analysis.predicates(symbol, level),
            };
            let arity = system.symbols[symbol].arity();
            let usable = (predicates.iter()).filter(|it| it.degree() > 0 && it.is_over(arity));
            seeds.extend(usable.map(Polynomial::rounded).unique().map(|it| Seed {
                symbol,
                predicate: it,
                is_fine: true,
            }));
        }
        loops.sort_by_key(|&symbol| !analysis.may_leave(symbol));
        for symbol in loops {
            seeds.extend(strategy.guards(system, symbol).map(|guard| Seed {
                symbol,
                predicate: guard.clone(),
                is_fine: false,
            }));
        }
        let callers = (analysis.strategy.choices.iter().flatten())
            .flat_map(|it| (it.rule.calls()).map(|call| (call.symbol, (it.rule.symbol, call))))
            .into_group_map();
        for seed in seeds.into_iter().filter(|_| level != Level::Guards) {
            let mut seen = vec![false; system.symbols.len()];
            seen[seed.symbol] = true;
            let mut queue = VecDeque::from([seed]);
            while let Some(seed) = queue.pop_front().filter(|_| !budget.is_exhausted()) {
                for &(caller, call) in callers.get(&seed.symbol).into_iter().flatten() {
                    let before = seed.predicate.of(&call.arguments).rounded();
                    budget.spend(10 * before.cost());
                    if (1..=seed.predicate.degree()).contains(&before.degree())
                        && before.is_over(system.symbols[caller].arity())
                        && !std::mem::replace(&mut seen[caller], true)
                    {
                        queue.push_back(Seed {
                            symbol: caller,
                            predicate: before,
                            ..seed
                        });
                    }
                }
                let own = &mut refinement.predicates[seed.symbol];
                let is_new = !(strategy
                    .guards(system, seed.symbol)
                    .collect_vec()
                    .into_iter())
                .chain(&*own)
                .any(|known| seed.repeats(known));
                if is_new && own.len() < level.most_predicates() {
                    own.push(seed.predicate);
                }
            }
        }
        refinement
    }
}

impl Seed {
    fn repeats(&self, known: &Polynomial) -> bool {
        let is_same = |side: &Polynomial| match self.is_fine {
            true => *side == self.predicate,
            false => side.variable_terms() == self.predicate.variable_terms(),
        };
        is_same(known) || is_same(&known.complement())
    }
}

impl Analysis<'_> {
    fn rules(&self, symbol: usize) -> impl Iterator<Item = &Rule> {
        self.strategy.choices[symbol].iter().map(|it| &it.rule)
    }

    /// The symbol's calls that stay in its loop.
    fn steps(&self, symbol: usize) -> impl Iterator<Item = &Call> {
        let rules = self.rules(symbol);
        rules.flat_map(|rule| rule.calls().filter(|it| self.system.may_return(rule, it)))
    }

    /// Whether its guards are likely to be those of its loop.
    fn may_leave(&self, symbol: usize) -> bool {
        let is_exit = |rule: &Rule| {
            let mut outcomes = rule.outcomes.iter();
            outcomes.any(|it| !it.calls.iter().any(|it| self.system.may_return(rule, it)))
        };
        self.steps(symbol).all(|call| call.symbol == symbol) || self.rules(symbol).any(is_exit)
    }

    fn moduli(&self, symbol: usize) -> impl Iterator<Item = (Variable, i64)> {
        let arity = self.system.symbols[symbol].arity();
        let quotients = self.rules(symbol).flat_map(Rule::live_quotients);
        let moduli = quotients.filter_map(move |quotient| {
            let divisor = quotient.divisor.as_constant()?.to_i64()?;
            let x = quotient.dividend.variables().exactly_one().ok()?;
            // Halving often looks one step further.
            let modulus = if divisor == 2 { 4 } else { divisor };
            (x < arity && (2..=GREATEST_DIVISOR).contains(&divisor)).then_some((x, modulus))
        });
        moduli.unique_by(|it| it.0).take(RESIDUES.into())
    }

    fn predicates(&self, symbol: usize, level: Level) -> Vec<Polynomial> {
        let guards: Vec<&Polynomial> = self.strategy.guards(self.system, symbol).collect();
        let live = &self.system.symbols[symbol].live;
        let own_steps = || self.steps(symbol).filter(|call| call.symbol == symbol);
        let ahead = guards
            .iter()
            .flat_map(|&guard| own_steps().map(move |call| (guard, guard.of(&call.arguments))));
        let change =
            |call: &Call, x: Variable| &call.arguments[usize::from(x)] - &Polynomial::variable(x);
        let signs = |p: Polynomial| [p.plus(-1), p];
        match level {
            Level::Guards | Level::Later | Level::Values | Level::Residues => Vec::new(),
            Level::Signs => {
                let changes = self.steps(symbol).flat_map(|call| {
                    let live = self.system.symbols[call.symbol].live.iter();
                    live.map(|&x| change(call, x))
                });
                let curved = guards.iter().filter(|it| it.degree() > 1).copied().cloned();
                let variables = changes
                    .chain(curved)
                    .flat_map(|it| it.variables().collect_vec());
                variables
                    .map(Polynomial::variable)
                    .flat_map(signs)
                    .collect()
            }
            Level::Increments => (ahead.flat_map(|(now, next)| signs(&next - now))).collect(),
            Level::Ahead => ahead
                .filter(|(now, next)| next.degree() == 1 && next.form() != now.form())
                .map(|(_, next)| next)
                .collect(),
            Level::Large => {
                let grows = |call: &Call, x: Variable| {
                    let change = change(call, x);
                    change.variables().all(|it| it == x)
                        && change.terms().iter().all(|it| it.1.is_positive())
                };
                let is_counter = |&&x: &&Variable| {
                    own_steps().all(|call| grows(call, x))
                        && own_steps().any(|call| !change(call, x).is_zero())
                };
                let counters = live.iter().filter(is_counter);
                (counters.map(|&x| Polynomial::variable(x).plus(-LARGE))).collect()
            }
            Level::Room => guards.iter().map(|guard| guard.plus(-ROOM)).collect(),
            Level::Near if live.len() > 2 => Vec::new(),
            Level::Near => (live.iter())
                .flat_map(|&x| NEAR.map(move |value| Polynomial::variable(x).plus(-value)))
                .collect(),
        }
    }
}

/// Thresholds between the values of each parameter that has few in some node, and a little beyond.
fn values(coarse: &Graph, symbol: usize, budget: &mut Budget) -> Vec<Polynomial> {
    let mut predicates: Vec<Polynomial> = Vec::new();
    for node in coarse.nodes.iter().filter(|node| node.symbol == symbol) {
        for x in node.variables.iter().map(|&x| Polynomial::variable(x)) {
            let mut least = |p: &Polynomial| node.invariant.lower_bound(p, budget).value();
            let Some((low, negated_high)) = least(&x).zip(least(&-&x)) else {
                continue;
            };
            let width = (-&(&low + &negated_high)).to_i64();
            if let Some(width) = width.filter(|it| (1..=MOST_VALUES).contains(it)) {
                let beyond = if width < 4 { 1 } else { 4 };
                predicates.extend((1..=width + beyond).map(|step| x.plus(-&low).plus(-step)));
            }
        }
    }
    predicates
}
