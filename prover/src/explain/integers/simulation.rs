//! Sample runs along the graph of a certificate, for figures. They are no part of a proof.
//!
//! A run follows the marked calls only. In a disproof it keeps to the certificate's strategy, and in
//! a proof it picks rules and free values at random.

use std::cell::Cell;

use fastrand::Rng;
use meander_schema::Name;
use meander_schema::certificate::integers::{Case, Function, Graph, Mark, Step, Tree};
use meander_schema::integers::{Outcome, Polynomial, Quotient, Rule, System};

use crate::explain::numbers::float;
use crate::explain::random::SEED;
use crate::math::random;

/// A run is cut short after this many steps.
const STEPS_PER_RUN: usize = 1000;
/// The summands that all runs together may evaluate.
const WORK: usize = 1_500_000;
/// Floats are no longer whole numbers far beyond this, so a run is cut short there.
const LARGEST_VALUE: f64 = 1e15;
/// So many random values of the free variables are tried in a step.
const TRIES: usize = 30;
/// A free variable is tried this far around 0 and the call's arguments.
const REACH: i32 = 3;

/// Later entries hide earlier ones.
pub type Values<'a> = Vec<(&'a Name, f64)>;

/// A marked call.
#[derive(Clone)]
pub struct State {
    node: usize,
    values: Vec<f64>,
}

pub struct Run {
    /// The cost so far and the open calls' sum of the function, at the start and after each step.
    pub costs: Vec<f64>,
    pub sums: Vec<f64>,
    pub is_cut: bool,
}

/// What becomes of a call.
enum Fate {
    Finished,
    Replaced { cost: f64, calls: Vec<State> },
}

pub struct Simulator<'a> {
    system: &'a System,
    graph: &'a Graph,
    is_disproof: bool,
    random: Rng,
    spent: Cell<usize>,
}

impl<'a> Simulator<'a> {
    pub fn new(system: &'a System, graph: &'a Graph, is_disproof: bool) -> Simulator<'a> {
        Simulator {
            system,
            graph,
            is_disproof,
            random: Rng::with_seed(SEED),
            spent: Cell::new(0),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent.get() > WORK
    }

    /// `None` if it is too large. So it is for all that follows.
    fn value(&self, polynomial: &Polynomial, values: &Values<'_>) -> Option<f64> {
        self.spent.set(self.spent.get() + 1 + polynomial.0.len());
        let mut sum = 0.0;
        for (monomial, coefficient) in &polynomial.0 {
            let mut product = float(coefficient);
            for (name, &exponent) in monomial {
                let (_, value) = values.iter().rfind(|(known, _)| *known == name)?;
                product *= value.powi(exponent as i32);
            }
            sum += product;
        }
        (sum.abs() <= LARGEST_VALUE).then_some(sum)
    }

    /// Tells whether each divisor is positive.
    fn divide(&self, quotients: &'a [Quotient], values: &mut Values<'a>) -> Option<bool> {
        for quotient in quotients {
            let divisor = self.value(&quotient.divisor, values)?;
            if divisor < 1.0 {
                return Some(false);
            }
            let exact = self.value(&quotient.dividend, values)? / divisor;
            values.push((&quotient.name, exact.floor()));
        }
        Some(true)
    }

    pub fn leaf<Leaf>(&self, tree: &'a Tree<Leaf>, values: &mut Values<'a>) -> Option<&'a Leaf> {
        match &tree.step {
            Step::Absurd => None,
            Step::Split(at, sides) => {
                self.leaf(&sides[usize::from(self.value(at, values)? < 0.0)], values)
            }
            Step::Divide(quotient, below) => {
                self.divide(std::slice::from_ref(quotient), values)?;
                self.leaf(below, values)
            }
            Step::Leaf(leaf) => Some(leaf),
        }
    }

    pub fn state(&self, mark: &Mark, values: &Values<'_>) -> Option<State> {
        let marked = mark.values.iter().map(|it| self.value(it, values));
        Some(State {
            node: mark.node,
            values: marked.collect::<Option<_>>()?,
        })
    }

    fn parameters(&self, state: &State) -> Values<'a> {
        let names = self.graph.nodes[state.node].parameters.iter();
        names.zip(state.values.iter().copied()).collect()
    }

    /// The value of the function, divided by that of the denominators where they have one.
    pub fn worth(&self, [function, denominators]: [&Function; 2], state: &State) -> Option<f64> {
        let values = self.parameters(state);
        let at = |function: &Function, default: f64| match function.values.get(&state.node) {
            Some(polynomial) => self.value(polynomial, &values),
            None => Some(default),
        };
        Some(at(function, 0.0)? / at(denominators, 1.0)?)
    }

    /// The first and the last value of its range, and the weight of each.
    fn extent(&self, outcome: &Outcome, values: &Values<'_>) -> Option<[f64; 3]> {
        let weight = self.value(&outcome.weight, values)?;
        let Some(range) = &outcome.range else {
            return Some([0.0, 0.0, weight]);
        };
        let first = self.value(&range.first, values)?;
        Some([first, self.value(&range.last, values)?, weight])
    }

    /// The rule's variables and the total weight of each outcome, which are none unless it applies.
    fn applied(&self, rule: &'a Rule, given: &[f64]) -> Option<(Values<'a>, Vec<f64>)> {
        let names = rule.parameters.iter().chain(&rule.free);
        let mut values: Values<'a> = names.zip(given.iter().copied()).collect();
        let mut applies = self.divide(&rule.quotients, &mut values)?;
        for condition in &rule.guard {
            applies = applies && self.value(condition, &values)? >= 0.0;
        }
        let mut weights: Vec<f64> = Vec::new();
        for outcome in &rule.outcomes {
            if !applies {
                break;
            }
            let [first, last, weight] = self.extent(outcome, &values)?;
            applies = weight >= 0.0 && first <= last + 1.0;
            for quotient in outcome.range.iter().flat_map(|range| &range.quotients) {
                applies = applies && self.value(&quotient.divisor, &values)? >= 1.0;
            }
            weights.push(weight * (last + 1.0 - first));
        }
        if !applies || weights.iter().sum::<f64>() < 1.0 {
            weights.clear();
        }
        Some((values, weights))
    }

    fn step(&mut self, state: &State) -> Option<Fate> {
        let node = &self.graph.nodes[state.node];
        let mut own = self.parameters(state);
        let arguments = node.call.arguments.iter().map(|it| self.value(it, &own));
        let mut given: Vec<f64> = arguments.collect::<Option<_>>()?;
        if self.is_disproof {
            let case = self.leaf(node.trees.first()?, &mut own)?;
            for free in &case.free {
                given.push(self.value(free, &own)?);
            }
            let rule = &self.system.rules[case.rule];
            let (values, weights) = self.applied(rule, &given)?;
            own.extend(&values[rule.parameters.len()..]);
            return self.toss(case, values, own, &weights);
        }
        self.spent.set(self.spent.get() + self.system.rules.len());
        let rules = self.system.rules.iter();
        let rules = rules.filter(|rule| rule.symbol == node.call.symbol);
        let mut options: Vec<(&Rule, &Tree<Case>)> = rules.zip(&node.trees).collect();
        random::shuffle(&mut self.random, &mut options);
        let centres: Vec<f64> = given.iter().copied().chain([0.0]).collect();
        let mut is_certain = true;
        for (rule, tree) in options {
            for _ in 0..if rule.free.is_empty() { 1 } else { TRIES } {
                given.truncate(rule.parameters.len());
                for _ in &rule.free {
                    let centre = random::choice(&mut self.random, &centres)?;
                    given.push(centre + f64::from(self.random.i32(-REACH..=REACH)));
                }
                let (values, weights) = self.applied(rule, &given)?;
                if !weights.is_empty() {
                    own.extend(&values[rule.parameters.len()..]);
                    let case = self.leaf(tree, &mut own)?;
                    return self.toss(case, values, own, &weights);
                }
            }
            is_certain &= rule.free.is_empty();
        }
        is_certain.then_some(Fate::Finished)
    }

    /// The rule's polynomials are read under `values`, and the certificate's under `own`.
    fn toss(
        &mut self,
        case: &'a Case,
        mut values: Values<'a>,
        mut own: Values<'a>,
        weights: &[f64],
    ) -> Option<Fate> {
        let rule = &self.system.rules[case.rule];
        let cost = self.value(&rule.cost, &values)?;
        let mut lot = self.random.f64() * weights.iter().sum::<f64>();
        let chosen = weights.iter().position(|weight| {
            lot -= weight;
            lot < 0.0
        })?;
        let mut branch: usize = 0;
        if let Some(range) = &rule.outcomes[chosen].range {
            let [first, last, _] = self.extent(&rule.outcomes[chosen], &values)?;
            let draw = self.random.i64(first as i64..=last as i64) as f64;
            for cut in &case.outcomes[chosen].cuts {
                branch += usize::from(self.value(cut, &own)? <= draw);
            }
            let known = values.len();
            values.push((&range.variable, draw));
            self.divide(&range.quotients, &mut values)?;
            own.extend(&values[known..]);
        }
        let marks = self.leaf(&case.outcomes[chosen].branches[branch], &mut own)?;
        let calls = marks.iter().map(|(_, mark)| self.state(mark, &own));
        let calls: Vec<State> = calls.collect::<Option<_>>()?;
        Some(Fate::Replaced { cost, calls })
    }

    /// The `function` is a numerator and a denominator. A finished call keeps its worth.
    pub fn run(&mut self, start: &State, function: [&Function; 2]) -> Run {
        let mut run = Run {
            costs: Vec::new(),
            sums: Vec::new(),
            is_cut: false,
        };
        run.is_cut = self.extend(&mut run, start, function).is_none();
        run
    }

    fn extend(&mut self, run: &mut Run, start: &State, function: [&Function; 2]) -> Option<()> {
        let mut open: Vec<State> = vec![start.clone()];
        let mut total = 0.0;
        let mut sum = self.worth(function, start)?;
        run.costs.push(total);
        run.sums.push(sum);
        while let Some(state) = open.pop() {
            if run.costs.len() > STEPS_PER_RUN || self.is_exhausted() {
                return None;
            }
            let Fate::Replaced { cost, calls } = self.step(&state)? else {
                continue;
            };
            total += cost;
            sum -= self.worth(function, &state)?;
            for call in calls {
                sum += self.worth(function, &call)?;
                open.push(call);
            }
            run.costs.push(total);
            run.sums.push(sum);
        }
        Some(())
    }
}
