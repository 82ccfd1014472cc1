//! Small random programs. Most are loops over a counter, so that their verdicts vary.

use fastrand::Rng;

use super::syntax::{
    Call, DRAW, Expression, FREE, FREE_WINDOW, Free, Guard, Outcome, PARAMETERS, Program, Rule,
    START_VARIABLES, SYMBOLS, Variable,
};
use Expression::Number;

fn operation(left: Expression, operator: &'static str, right: Expression) -> Expression {
    Expression::Operation(Box::new(left), operator, Box::new(right))
}

fn between(least: Expression, variable: Variable, most: Expression) -> Guard {
    Guard::Chain(
        least,
        vec![("<=", Expression::Variable(variable)), ("<=", most)],
    )
}

struct Generator {
    random: Rng,
    arities: Vec<usize>,
    /// Whether the guards keep the parameters within bounds.
    is_finite: bool,
    /// The variables that are in scope.
    variables: Vec<Variable>,
}

impl Generator {
    fn one_in(&mut self, cases: u32) -> bool {
        self.random.u32(..cases) == 0
    }

    fn number(&mut self, least: i64, most: i64) -> Expression {
        Number(self.random.i64(least..=most))
    }

    fn atom(&mut self) -> Expression {
        match self.random.choice(&self.variables).copied() {
            Some(name) if !self.one_in(5) => Expression::Variable(name),
            _ => self.number(-1, 3),
        }
    }

    /// It may be below 1, and does not mention the draw.
    fn divisor(&mut self) -> Expression {
        match self.atom() {
            Expression::Variable(name) if name != DRAW && self.one_in(4) => {
                Expression::Variable(name)
            }
            _ => self.number(2, 3),
        }
    }

    /// Mostly `base`, a little changed.
    fn near(&mut self, base: Expression) -> Expression {
        match self.random.u32(..20) {
            0..3 => base,
            3..10 => operation(base, "-", self.number(1, 2)),
            10..13 => operation(base, "+", self.number(1, 2)),
            13 => operation(base, "+", self.atom()),
            14 | 15 => operation(base, "-", self.atom()),
            16 => operation(base, "//", self.divisor()),
            17 => operation(operation(base, "+", self.atom()), "%", self.divisor()),
            18 if self.one_in(3) => operation(base, "^", Number(2)),
            18 => operation(base, "*", self.atom()),
            _ => self.atom(),
        }
    }

    fn expression(&mut self) -> Expression {
        let base = self.atom();
        self.near(base)
    }

    fn guard(&mut self, depth: u32) -> Guard {
        match self.random.u32(..8) {
            0 if depth > 0 => Guard::Not(Box::new(self.guard(depth - 1))),
            1 if depth > 0 => Guard::And(Box::new([self.guard(depth - 1), self.guard(depth - 1)])),
            2 if depth > 0 => Guard::Or(Box::new([self.guard(depth - 1), self.guard(depth - 1)])),
            _ => {
                let relations = ["<", "<=", ">", ">", ">=", "==", "!="];
                let relation = relations[self.random.usize(..relations.len())];
                Guard::Chain(self.expression(), vec![(relation, self.atom())])
            }
        }
    }

    fn call(&mut self, caller: usize) -> Call {
        let symbol = match self.one_in(2) {
            true => caller,
            false => self.random.usize(..self.arities.len()),
        };
        let parameters = &PARAMETERS[..self.arities[symbol]];
        let argument = |name: &Variable| {
            let chosen = [DRAW, FREE]
                .into_iter()
                .find(|it| self.variables.contains(it));
            let base = match chosen.filter(|_| self.one_in(2)) {
                Some(chosen) => Expression::Variable(chosen),
                None if self.variables.contains(name) => Expression::Variable(name),
                None => self.atom(),
            };
            self.near(base)
        };
        Call {
            symbol,
            arguments: parameters.iter().map(argument).collect(),
        }
    }

    fn outcome(&mut self, caller: usize) -> Outcome {
        let mut outcome = Outcome {
            weight: self.number(1, 3),
            denominator: 1,
            range: None,
            calls: Vec::new(),
        };
        if self.one_in(10) {
            outcome.weight = self.expression();
        }
        let outside = self.variables.clone();
        if self.one_in(6) {
            let last = if self.one_in(2) {
                self.atom()
            } else {
                self.number(1, 3)
            };
            outcome.range = Some([self.number(0, 1), last]);
            // A finite chain has no quotient of a draw and a free variable.
            self.variables.retain(|&name| name != FREE);
            self.variables.push(DRAW);
        }
        let count = [0, 0, 1, 1, 1, 1, 1, 1, 2, 2][self.random.usize(..10)];
        outcome.calls = (0..count).map(|_| self.call(caller)).collect();
        self.variables = outside;
        outcome
    }

    /// Constant weights are sometimes written as probabilities.
    fn outcomes(&mut self, caller: usize) -> Vec<Outcome> {
        let count = self.random.usize(1..=3);
        let mut outcomes: Vec<Outcome> = (0..count).map(|_| self.outcome(caller)).collect();
        let constant = |outcome: &Outcome| match outcome.weight {
            Number(weight @ 1..) if outcome.range.is_none() => Some(weight),
            _ => None,
        };
        let total: Option<i64> = outcomes.iter().map(constant).sum();
        if let Some(total) = total.filter(|_| self.one_in(3)) {
            outcomes.iter_mut().for_each(|it| it.denominator = total);
        }
        outcomes
    }

    fn rule(&mut self, symbol: usize) -> Rule {
        let arity = self.arities[symbol];
        self.variables = PARAMETERS[..arity].to_vec();
        let mut guards: Vec<Guard> = Vec::new();
        for &name in &PARAMETERS[..arity] {
            if self.is_finite {
                guards.push(between(self.number(-2, 1), name, self.number(3, 6)));
            } else if name == PARAMETERS[0] && !self.one_in(5) {
                guards.push(Guard::Chain(
                    Expression::Variable(name),
                    vec![(">", self.number(-1, 1))],
                ));
            }
        }
        let free = match self.random.u32(..16) {
            0..3 => Free::Bounded,
            3 if !self.is_finite => Free::Unbounded,
            _ => Free::Absent,
        };
        if free == Free::Bounded {
            let is_relative = arity > 0 && self.one_in(2);
            let [least, most] =
                [self.number(-2, 0), self.number(0, FREE_WINDOW / 2)].map(
                    |end| match is_relative {
                        true => operation(Expression::Variable(PARAMETERS[0]), "+", end),
                        false => end,
                    },
                );
            guards.push(between(least, FREE, most));
        }
        self.variables
            .extend((free != Free::Absent).then_some(FREE));
        if self.one_in(3) {
            guards.push(self.guard(2));
        }
        Rule {
            symbol,
            arity,
            free,
            guard: guards
                .into_iter()
                .reduce(|one, other| Guard::And(Box::new([one, other]))),
            cost: self.one_in(5).then(|| {
                if self.one_in(2) {
                    self.atom()
                } else {
                    self.number(0, 4)
                }
            }),
            outcomes: self.outcomes(symbol),
        }
    }
}

pub fn random_program(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let symbols = random
        .usize(1..=SYMBOLS.len())
        .min(random.usize(1..=SYMBOLS.len()));
    let mut generator = Generator {
        arities: (0..symbols)
            .map(|_| [0, 1, 1, 1, 2, 2][random.usize(..6)])
            .collect(),
        is_finite: random.bool(),
        variables: Vec::new(),
        random,
    };
    let mut rules: Vec<Rule> = Vec::new();
    for symbol in 0..symbols {
        let count = 1 + usize::from(generator.one_in(3));
        rules.extend((0..count).map(|_| generator.rule(symbol)));
    }
    let names = &START_VARIABLES[..generator.arities[0]];
    let argument =
        |&name: &Variable| match generator.one_in(if generator.is_finite { 8 } else { 2 }) {
            true => Expression::Variable(name),
            false => generator.number(1, 4),
        };
    let start = Call {
        symbol: 0,
        arguments: names.iter().map(argument).collect(),
    };
    Program { rules, start }
}
