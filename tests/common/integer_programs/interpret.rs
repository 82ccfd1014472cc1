//! Runs the syntax trees on numbers.

use std::collections::HashMap;

use super::syntax::{
    Call, DRAW, Expression, FREE, FREE_WINDOW, Free, Guard, PARAMETERS, Program, Rule,
    START_VARIABLES, SYMBOLS, Variable,
};

/// A call with a larger argument is not looked into.
const LARGEST_ARGUMENT: i64 = 40;

/// A symbol and its arguments.
pub type Ground = (usize, Vec<i64>);

type Values = Vec<(Variable, i64)>;

fn with(values: &Values, name: Variable, value: i64) -> Values {
    [&values[..], &[(name, value)]].concat()
}

impl Expression {
    /// `None` if a divisor is below 1.
    fn value(&self, values: &Values) -> Option<i64> {
        let (left, operator, right) = match self {
            Expression::Number(number) => return Some(*number),
            Expression::Variable(name) => {
                return Some(
                    values
                        .iter()
                        .find(|it| it.0 == *name)
                        .expect("it is in scope")
                        .1,
                );
            }
            Expression::Operation(left, operator, right) => {
                (left.value(values)?, *operator, right.value(values)?)
            }
        };
        match operator {
            "+" => Some(left + right),
            "-" => Some(left - right),
            "*" => Some(left * right),
            "^" => Some(left.pow(right as u32)),
            "//" => (right >= 1).then(|| left.div_euclid(right)),
            "%" => (right >= 1).then(|| left.rem_euclid(right)),
            other => panic!("unknown operator {other}"),
        }
    }
}

impl Guard {
    /// Every part is evaluated, as a divisor counts wherever it stands.
    fn holds(&self, values: &Values) -> Option<bool> {
        Some(match self {
            Guard::Not(inner) => !inner.holds(values)?,
            Guard::And(both) => both[0].holds(values)? & both[1].holds(values)?,
            Guard::Or(both) => both[0].holds(values)? | both[1].holds(values)?,
            Guard::Chain(first, rest) => {
                let mut left = first.value(values)?;
                let mut holds = true;
                for (relation, next) in rest {
                    let right = next.value(values)?;
                    holds &= match *relation {
                        "<" => left < right,
                        "<=" => left <= right,
                        ">" => left > right,
                        ">=" => left >= right,
                        "==" => left == right,
                        "!=" => left != right,
                        other => panic!("unknown relation {other}"),
                    };
                    left = right;
                }
                holds
            }
        })
    }
}

impl Call {
    fn ground(&self, values: &Values) -> Option<Ground> {
        let arguments = self.arguments.iter().map(|it| it.value(values));
        Some((self.symbol, arguments.collect::<Option<_>>()?))
    }
}

/// A way to rewrite a call: its cost, and its outcomes with their positive weights.
pub struct Step<Callee> {
    pub cost: i64,
    pub outcomes: Vec<(i64, Vec<Callee>)>,
}

impl Rule {
    /// `None` if it does not apply.
    fn step(&self, values: &Values) -> Option<Step<Ground>> {
        if let Some(guard) = &self.guard
            && !guard.holds(values)?
        {
            return None;
        }
        let mut outcomes: Vec<(i64, Vec<Ground>)> = Vec::new();
        for outcome in &self.outcomes {
            let weight = outcome.weight.value(values)?;
            let [first, last] = match &outcome.range {
                Some([first, last]) => [first.value(values)?, last.value(values)?],
                None => [0, 0],
            };
            let calls = |draw: i64| -> Option<Vec<Ground>> {
                let values = with(values, DRAW, draw);
                outcome
                    .calls
                    .iter()
                    .map(|call| call.ground(&values))
                    .collect()
            };
            // Even the divisors of an empty range count.
            calls(first)?;
            if weight < 0 || first > last + 1 {
                return None;
            }
            for draw in (first..=last).filter(|_| weight > 0) {
                outcomes.push((weight, calls(draw)?));
            }
        }
        let cost = self
            .cost
            .as_ref()
            .map_or(Some(1), |cost| cost.value(values))?;
        (!outcomes.is_empty()).then_some(Step { cost, outcomes })
    }
}

/// What is known of a call.
#[derive(Default)]
pub struct Node {
    pub steps: Vec<Step<usize>>,
    /// Whether it has no other steps.
    pub is_complete: bool,
}

/// The calls near a start, which comes first.
pub struct Unfolding {
    pub nodes: Vec<Node>,
}

impl Unfolding {
    /// Whether it has all the calls that the start reaches.
    pub fn is_complete(&self) -> bool {
        self.nodes.iter().all(|node| node.is_complete)
    }
}

impl Program {
    /// Some instances of the start, each after the values of its variables.
    pub fn starts(&self) -> Vec<(Values, Ground)> {
        let mut starts: Vec<(Values, Ground)> = Vec::new();
        for pair in [[1, 2], [3, 1], [0, 0], [-2, 3], [6, -1], [9, 5]] {
            let values: Values = START_VARIABLES.into_iter().zip(pair).collect();
            let start = self.start.ground(&values).expect("a start has no divisor");
            if starts.iter().all(|(_, known)| *known != start) {
                starts.push((values, start));
            }
        }
        starts
    }

    /// Reads an instance of the start, such as `f(1, -2)`.
    pub fn instance(&self, text: &str) -> Option<Ground> {
        let arguments = text.strip_prefix(SYMBOLS[self.start.symbol])?;
        let words = arguments
            .split(['(', ',', ' ', ')'])
            .filter(|word| !word.is_empty());
        let numbers: Vec<i64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let fits = |(argument, number): (&Expression, &i64)| !matches!(argument, Expression::Number(it) if it != number);
        let is_instance = numbers.len() == self.start.arguments.len()
            && self.start.arguments.iter().zip(&numbers).all(fits);
        is_instance.then_some((self.start.symbol, numbers))
    }

    /// Looks into at most so many calls, breadth first.
    pub fn unfold(&self, start: &Ground, most: usize) -> Unfolding {
        let mut calls: Vec<Ground> = vec![start.clone()];
        let mut places: HashMap<Ground, usize> = HashMap::from([(start.clone(), 0)]);
        let mut nodes: Vec<Node> = Vec::new();
        while let Some((symbol, arguments)) = calls.get(nodes.len()).cloned() {
            let mut node = Node {
                steps: Vec::new(),
                is_complete: nodes.len() < most
                    && arguments.iter().all(|it| it.abs() <= LARGEST_ARGUMENT),
            };
            let is_looked_into = node.is_complete;
            let values: Values = PARAMETERS
                .into_iter()
                .zip(arguments.iter().copied())
                .collect();
            let mut place = |call: Ground| {
                *places.entry(call).or_insert_with_key(|call| {
                    calls.push(call.clone());
                    calls.len() - 1
                })
            };
            for rule in self
                .rules
                .iter()
                .filter(|it| it.symbol == symbol && is_looked_into)
            {
                node.is_complete &= rule.free != Free::Unbounded;
                for step in free_values(rule, &arguments)
                    .filter_map(|free| rule.step(&with(&values, FREE, free)))
                {
                    let outcomes = (step.outcomes.into_iter()).map(|(weight, calls)| {
                        (weight, calls.into_iter().map(&mut place).collect())
                    });
                    node.steps.push(Step {
                        cost: step.cost,
                        outcomes: outcomes.collect(),
                    });
                }
            }
            nodes.push(node);
        }
        Unfolding { nodes }
    }
}

fn free_values(rule: &Rule, arguments: &[i64]) -> impl Iterator<Item = i64> {
    let centre = arguments.first().copied().unwrap_or(0);
    let is_near = move |value: &i64| value.abs().min((value - centre).abs()) <= FREE_WINDOW;
    let values = match rule.free {
        Free::Absent => 0..=0,
        Free::Bounded | Free::Unbounded => {
            centre.min(0) - FREE_WINDOW..=centre.max(0) + FREE_WINDOW
        }
    };
    values.filter(is_near)
}
