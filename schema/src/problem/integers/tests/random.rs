//! Seeded random rules against their direct evaluation, and seeded damage to files.

use std::collections::HashSet;

use super::*;
use crate::Claim;
use crate::certificate::integers::{self, Certificate, Function, Graph, Proof, Termination};
use crate::certificate::{self, Any};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005))
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

const POINTS: [[i128; 2]; 9] = [
    [-7, 2],
    [-2, -3],
    [-1, 1],
    [0, 0],
    [0, 3],
    [1, 1],
    [2, -1],
    [3, 2],
    [5, 4],
];

/// An expression with as few parentheses as Python needs, and its value at each point. A truth value
/// is 0 or 1, and there is none where a divisor is below 1.
struct Sample {
    text: String,
    precedence: u8,
    values: Vec<Option<i128>>,
}

impl Sample {
    fn at_least(&self, precedence: u8) -> String {
        match self.precedence < precedence {
            true => format!("({})", self.text),
            false => self.text.clone(),
        }
    }

    fn map(&self, text: String, precedence: u8, apply: impl Fn(i128) -> i128) -> Sample {
        Sample {
            text,
            precedence,
            values: self.values.iter().map(|it| it.map(&apply)).collect(),
        }
    }

    fn combine(&self, operator: &str, other: &Sample) -> Sample {
        let apply = |(left, right): (&Option<i128>, &Option<i128>)| {
            let [left, right] = [(*left)?, (*right)?];
            Some(match operator {
                "//" | "%" if right < 1 => return None,
                "//" => left.div_euclid(right),
                "%" => left.rem_euclid(right),
                "*" => left * right,
                "+" => left + right,
                "-" => left - right,
                "<" => (left < right).into(),
                "<=" => (left <= right).into(),
                ">" => (left > right).into(),
                ">=" => (left >= right).into(),
                "==" | "=" => (left == right).into(),
                "!=" => (left != right).into(),
                "and" => left & right,
                _ => left | right,
            })
        };
        let precedence = match operator {
            "or" => 0,
            "and" => 1,
            "+" | "-" => 4,
            "*" | "//" | "%" => 5,
            _ => 3,
        };
        Sample {
            text: format!(
                "{} {operator} {}",
                self.at_least(precedence),
                other.at_least(precedence + 1)
            ),
            precedence,
            values: self.values.iter().zip(&other.values).map(apply).collect(),
        }
    }
}

fn expression(random: &mut Random, depth: usize) -> Sample {
    if depth == 0 || random.below(5) == 0 {
        let text = random.pick(&["x", "y", "x", "y", "0", "1", "2", "3"]);
        let value = |[x, y]: [i128; 2]| text.parse().unwrap_or(if text == "x" { x } else { y });
        return Sample {
            text: text.to_owned(),
            precedence: 8,
            values: POINTS.into_iter().map(|it| Some(value(it))).collect(),
        };
    }
    let left = expression(random, depth - 1);
    match random.pick(&["+", "-", "*", "//", "%", "sign", "^"]) {
        "sign" => left.map(format!("-{}", left.at_least(6)), 6, |it| -it),
        "^" => {
            let exponent = random.pick(&[0, 1, 2, 2]);
            left.map(format!("{}^{exponent}", left.at_least(8)), 7, |it| {
                it.pow(exponent)
            })
        }
        operator => left.combine(operator, &expression(random, depth - 1)),
    }
}

fn guard(random: &mut Random, depth: usize) -> Sample {
    const COMPARISONS: [&str; 7] = ["<", "<=", ">", ">=", "==", "=", "!="];
    match random.below(if depth == 0 { 2 } else { 6 }) {
        0 => expression(random, 2).combine(random.pick(&COMPARISONS), &expression(random, 1)),
        1 => {
            let [a, b, c] = [0, 1, 0].map(|depth| expression(random, depth));
            let first = a.combine(random.pick(&COMPARISONS), &b);
            let operator = random.pick(&COMPARISONS);
            Sample {
                text: format!("{} {operator} {}", first.text, c.text),
                precedence: 3,
                ..first.combine("and", &b.combine(operator, &c))
            }
        }
        2 => {
            let operand = guard(random, depth - 1);
            operand.map(format!("not {}", operand.at_least(2)), 2, |it| 1 - it)
        }
        _ => {
            guard(random, depth - 1).combine(random.pick(&["and", "or"]), &guard(random, depth - 1))
        }
    }
}

#[test]
fn the_normal_form_and_its_print_agree_with_direct_evaluation() {
    let mut random = Random(1);
    let mut applied: usize = 0;
    for _ in 0..1000 {
        let argument = expression(&mut random, 3);
        let guard = guard(&mut random, 2);
        let text = with_header(&format!(
            "f(x, y) -> f({}, y) if {}",
            argument.text, guard.text
        ));
        let read = system(&text);
        let printed = system(&with_header(&read.rules.iter().join("\n")));
        for (place, point) in POINTS.iter().enumerate() {
            let point = point.map(|it| Rational::from_integer(it.into()));
            let expected = argument.values[place].filter(|_| guard.values[place] == Some(1));
            let expected = Vec::from_iter(expected.map(|value| {
                let arguments = vec![Rational::from_integer(value.into()), point[1].clone()];
                Step::from([(vec![("f".into(), arguments)], Rational::one())])
            }));
            assert_eq!(steps(&read, "f", &point), expected, "{text} at {point:?}");
            assert_eq!(
                steps(&printed, "f", &point),
                expected,
                "the print of {text}"
            );
            applied += expected.len();
        }
    }
    assert!(applied > 1000, "{applied}");
}

/// What the comments in [`crate::integers`] promise.
fn assert_well_formed(system: &System) {
    let arities: HashMap<&Name, usize> = (system
        .rules
        .iter()
        .map(|it| (&it.symbol, it.parameters.len())))
    .collect();
    let assert_within = |polynomial: &Polynomial, known: &HashSet<&Name>| {
        assert!(polynomial.has_whole_coefficients() && !polynomial.0.values().any(Zero::is_zero));
        assert!(polynomial.variables().all(|it| known.contains(it)));
    };
    for rule in &system.rules {
        assert_eq!(arities[&rule.symbol], rule.parameters.len());
        let ranges = rule.outcomes.iter().flat_map(|it| &it.range);
        let names = (rule.parameters.iter().chain(&rule.free))
            .chain(rule.all_quotients().map(|it| &it.name))
            .chain(ranges.map(|it| &it.variable));
        assert_eq!(names.duplicates().next(), None);
        let mut known: HashSet<&Name> = rule.parameters.iter().chain(&rule.free).collect();
        for quotient in &rule.quotients {
            assert_within(&quotient.dividend, &known);
            assert_within(&quotient.divisor, &known);
            known.insert(&quotient.name);
        }
        for polynomial in rule.guard.iter().chain([&rule.cost]) {
            assert_within(polynomial, &known);
        }
        assert!(!rule.outcomes.is_empty());
        for outcome in &rule.outcomes {
            assert_within(&outcome.weight, &known);
            let mut inside = known.clone();
            if let Some(range) = &outcome.range {
                assert_within(&range.first, &known);
                assert_within(&range.last, &known);
                inside.insert(&range.variable);
                for quotient in &range.quotients {
                    assert_within(&quotient.dividend, &inside);
                    assert_within(&quotient.divisor, &known);
                    inside.insert(&quotient.name);
                }
            }
            for call in &outcome.calls {
                assert_eq!(arities[&call.symbol], call.arguments.len());
                call.arguments
                    .iter()
                    .for_each(|it| assert_within(it, &inside));
            }
        }
    }
}

fn assert_fits_a_certificate(problem: &Problem, system: &System) {
    let proof = Proof {
        claim: Claim::Sast,
        graph: Graph::default(),
        starts: Vec::new(),
        termination: Termination::Ranking(Function::default()),
        cost: None,
    };
    let certificate = Certificate {
        system: system.clone(),
        start: system
            .read_start(&problem.start().cloned().unwrap_or_default())
            .expect("the file's start is read"),
        proof: Some(proof),
        disproof: None,
    };
    let read = certificate::read_any(integers::write(&certificate).as_bytes());
    assert_eq!(read, Ok(Any::Integers(Box::new(certificate))));
}

const SAMPLES: [&str; 2] = [
    include_str!("../../../../../fixtures/formats/integers.its"),
    include_str!("../../../../../fixtures/formats/integers.koat"),
];

#[test]
fn a_damaged_file_is_refused_at_a_place_or_is_well_formed() {
    let mut random = Random(2);
    let mut read: usize = 0;
    for _ in 0..2000 {
        let is_word = |c: &char| c.is_alphanumeric();
        let chunks = random.pick(&SAMPLES).chars().chunk_by(is_word);
        let mut parts: Vec<String> = Vec::new();
        for (is_word, chunk) in &chunks {
            match is_word {
                true => parts.push(chunk.collect()),
                false => parts.extend(chunk.map(String::from)),
            }
        }
        for _ in 0..=random.below(2) {
            let place = random.below(parts.len());
            parts[place] = match random.below(4) {
                0 => String::new(),
                1 => parts[random.below(parts.len())].clone(),
                2 => random
                    .pick(&["0", "k", "k1", "q1", "x", "y", "draw1", "(k // 2)"])
                    .to_owned(),
                _ => random
                    .pick(&["-", "^", "%", "//", "!", ".", "é", "→", "\0", "\n"])
                    .to_owned(),
            };
        }
        match Problem::read(parts.concat().as_bytes()) {
            Ok(problem) => {
                let Some(system) = problem.integers() else {
                    continue;
                };
                assert_well_formed(system);
                assert!(
                    system
                        .rules
                        .iter()
                        .all(|it| it.to_string().contains(" -> "))
                );
                assert_fits_a_certificate(&problem, system);
                read += 1;
            }
            Err(error) => assert!(error.column() <= error.source_line().chars().count() + 1),
        }
    }
    assert!(read > 200, "{read}");
}
