//! Syntax trees, which print in the notation of `(THEORY Ints)`.

use std::fmt::{self, Display};

pub type Variable = &'static str;

#[derive(Clone)]
pub enum Expression {
    Number(i64),
    Variable(Variable),
    /// One of `+ - * // % ^`.
    Operation(Box<Expression>, &'static str, Box<Expression>),
}

pub enum Guard {
    /// A chain of comparisons, such as `0 < x <= 3`.
    Chain(Expression, Vec<(&'static str, Expression)>),
    Not(Box<Guard>),
    And(Box<[Guard; 2]>),
    Or(Box<[Guard; 2]>),
}

pub struct Call {
    pub symbol: usize,
    pub arguments: Vec<Expression>,
}

pub struct Outcome {
    pub weight: Expression,
    /// Either 1, or the sum of the rule's weights if they are numbers.
    pub denominator: i64,
    /// Both ends, for the variable [`DRAW`].
    pub range: Option<[Expression; 2]>,
    pub calls: Vec<Call>,
}

/// The free variable [`FREE`] of a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Free {
    Absent,
    /// The guard keeps it within [`FREE_WINDOW`] of 0, or of the first parameter.
    Bounded,
    Unbounded,
}

pub struct Rule {
    pub symbol: usize,
    pub arity: usize,
    pub free: Free,
    pub guard: Option<Guard>,
    pub cost: Option<Expression>,
    pub outcomes: Vec<Outcome>,
}

/// Each symbol that is called has a rule.
pub struct Program {
    pub rules: Vec<Rule>,
    /// Its variables are among [`START_VARIABLES`].
    pub start: Call,
}

pub const SYMBOLS: [&str; 3] = ["f", "g", "h"];
pub const PARAMETERS: [Variable; 2] = ["x", "y"];
pub const START_VARIABLES: [Variable; 2] = ["a", "b"];
pub const FREE: Variable = "u";
pub const DRAW: Variable = "k";
pub const FREE_WINDOW: i64 = 4;

fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

fn applied(symbol: &str, arguments: &[impl Display]) -> String {
    match arguments.is_empty() {
        true => symbol.to_owned(),
        false => format!("{symbol}({})", listed(arguments)),
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |it: &Expression| match it {
            Expression::Number(0..) | Expression::Variable(_) => it.to_string(),
            Expression::Number(_) | Expression::Operation(..) => format!("({it})"),
        };
        match self {
            Expression::Number(number) => number.fmt(out),
            Expression::Variable(name) => name.fmt(out),
            Expression::Operation(left, operator, right) => {
                write!(out, "{} {operator} {}", operand(left), operand(right))
            }
        }
    }
}

impl Display for Guard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Guard::Chain(first, rest) => {
                first.fmt(out)?;
                rest.iter()
                    .try_for_each(|(relation, next)| write!(out, " {relation} {next}"))
            }
            Guard::Not(inner) => write!(out, "not ({inner})"),
            Guard::And(both) => write!(out, "({}) and ({})", both[0], both[1]),
            Guard::Or(both) => write!(out, "({}) or ({})", both[0], both[1]),
        }
    }
}

impl Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        applied(SYMBOLS[self.symbol], &self.arguments).fmt(out)
    }
}

impl Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(out, "{}: ", self.weight)?,
            denominator => write!(out, "{}/{denominator}: ", self.weight)?,
        }
        match &self.calls[..] {
            [call] => call.fmt(out)?,
            calls => applied(&format!("all{}", calls.len()), calls).fmt(out)?,
        }
        (self.range.iter())
            .try_for_each(|[first, last]| write!(out, " for {DRAW} in {first}..{last}"))
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "(THEORY Ints)\n(STARTTERM {})", self.start)?;
        for rule in &self.rules {
            let left = applied(SYMBOLS[rule.symbol], &PARAMETERS[..rule.arity]);
            write!(out, "{left} -> {{{}}}", listed(&rule.outcomes))?;
            rule.guard
                .iter()
                .try_for_each(|guard| write!(out, "   if {guard}"))?;
            rule.cost
                .iter()
                .try_for_each(|cost| write!(out, "   cost {cost}"))?;
            writeln!(out)?;
        }
        Ok(())
    }
}
