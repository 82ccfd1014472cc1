//! What is printed is read back with Python's precedences, and compared with the tree.

use std::collections::{BTreeMap, BTreeSet};

use itertools::iproduct;
use num_traits::{Signed, ToPrimitive, Zero};

use super::*;
use crate::integers::{Monomial, Quotient};
use crate::{Name, Rational};

type Values = BTreeMap<Name, Rational>;

fn number(value: i64) -> Rational {
    Rational::from_integer(value.into())
}

/// Reads summands such as `-1/2 x x`, with commas between them.
fn polynomial(text: &str) -> Polynomial {
    let mut sum = Polynomial::default();
    for summand in text.split(',') {
        let mut words = summand.split_whitespace();
        let coefficient: Rational = words.next().unwrap().parse().unwrap();
        let mut monomial = Monomial::new();
        words.for_each(|name| *monomial.entry(name.into()).or_default() += 1);
        *sum.0.entry(monomial).or_default() += coefficient;
    }
    sum.0.retain(|_, coefficient| !coefficient.is_zero());
    sum
}

fn tree(step: Step<Polynomial>) -> Tree<Polynomial> {
    let lemmas = Vec::new();
    Tree { lemmas, step }
}

fn leaf(value: &str) -> Tree<Polynomial> {
    tree(Step::Leaf(polynomial(value)))
}

fn split(at: &str, holds: Tree<Polynomial>, fails: Tree<Polynomial>) -> Tree<Polynomial> {
    tree(Step::Split(polynomial(at), Box::new([holds, fails])))
}

fn divide(name: &str, dividend: &str, divisor: &str, below: Tree<Polynomial>) -> Tree<Polynomial> {
    let quotient = Quotient {
        name: name.into(),
        dividend: polynomial(dividend),
        divisor: polynomial(divisor),
    };
    tree(Step::Divide(quotient, Box::new(below)))
}

fn value_of(polynomial: &Polynomial, values: &Values) -> Rational {
    let summands = polynomial.0.iter().map(|(monomial, coefficient)| {
        let powers = monomial.iter().map(|(it, &n)| values[it].pow(n as i32));
        powers.product::<Rational>() * coefficient
    });
    summands.sum()
}

fn follow(tree: &Tree<Polynomial>, mut values: Values) -> Rational {
    match &tree.step {
        Step::Absurd => panic!("no values lead here"),
        Step::Split(at, sides) => {
            let side = usize::from(value_of(at, &values).is_negative());
            follow(&sides[side], values)
        }
        Step::Divide(quotient, below) => {
            let exact =
                value_of(&quotient.dividend, &values) / value_of(&quotient.divisor, &values);
            values.insert(quotient.name.clone(), exact.floor());
            follow(below, values)
        }
        Step::Leaf(value) => value_of(value, &values),
    }
}

/// Splits at the last of the operators that is outside all parentheses, and is no sign.
fn at_last<'a>(text: &'a str, operators: &[&'a str]) -> Option<[&'a str; 3]> {
    let mut depth = 0;
    let mut found = None;
    let mut place = 0;
    while place < text.len() {
        let rest = &text[place..];
        depth += i32::from(rest.starts_with('(')) - i32::from(rest.starts_with(')'));
        let operator = operators.iter().find(|it| rest.starts_with(**it));
        if let Some(operator) = operator.filter(|_| depth == 0) {
            found = Some([&text[..place], operator, &rest[operator.len()..]]);
        }
        place += operator.map_or(1, |it| it.len());
    }
    found
}

/// Truth is 1 or 0. As in Python, what is not needed is not evaluated, and a division by 0 fails.
fn evaluate(text: &str, values: &Values) -> Rational {
    const COMPARISONS: [&str; 5] = [" <= ", " >= ", " == ", " < ", " > "];
    let of = |part: &str| evaluate(part, values);
    let holds = |part: &str| !of(part).is_zero();
    let truth = |holds: bool| number(holds.into());
    if let Some((value, rest)) = text.split_once(" if ") {
        let (condition, otherwise) = rest.split_once(" else ").unwrap();
        return of(if holds(condition) { value } else { otherwise });
    }
    if let Some([left, _, right]) = at_last(text, &[" or "]) {
        return truth(holds(left) || holds(right));
    }
    if let Some([left, _, right]) = at_last(text, &[" and "]) {
        return truth(holds(left) && holds(right));
    }
    if let Some([left, sign, right]) = at_last(text, &COMPARISONS) {
        let middle = match at_last(left, &COMPARISONS) {
            Some(_) if !holds(left) => return truth(false),
            Some([_, _, middle]) => middle,
            None => left,
        };
        let wanted = ["<", "=", ">"][(of(middle).cmp(&of(right)) as i8 + 1) as usize];
        return truth(sign.contains(wanted));
    }
    match at_last(text, &[" + ", " - "]).or(at_last(text, &["//", "/", "*"])) {
        Some([left, " + ", right]) => return of(left) + of(right),
        Some([left, " - ", right]) => return of(left) - of(right),
        Some([left, "//", right]) => return (of(left) / of(right)).floor(),
        Some([left, "/", right]) => return of(left) / of(right),
        Some([left, _, right]) => return of(left) * of(right),
        None => {}
    }
    if let Some(rest) = text.strip_prefix('-') {
        return -of(rest);
    }
    if let Some([base, _, exponent]) = at_last(text, &["^"]) {
        return of(base).pow(of(exponent).to_i32().unwrap());
    }
    match text.strip_prefix('(') {
        Some(rest) => of(rest.strip_suffix(')').unwrap()),
        None => text
            .parse()
            .unwrap_or_else(|_| values[&Name::from(text)].clone()),
    }
}

struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6364136223846793005)).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % end
    }

    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }

    fn polynomial(&mut self, coefficients: &[&str], variables: &[&str]) -> String {
        let summands = (0..=self.below(3)).map(|_| {
            let powers = (0..self.below(3)).map(|_| self.pick(variables)).join(" ");
            format!("{} {powers}", self.pick(coefficients))
        });
        summands.collect_vec().join(",")
    }

    /// Few conditions and values recur often, so that there is something to merge.
    fn tree(&mut self, depth: usize, variables: &[&str]) -> Tree<Polynomial> {
        const WHOLE: [&str; 6] = ["1", "-1", "1", "-1", "2", "-3"];
        const USUAL: [&str; 6] = [
            "1 x",
            "-1 x",
            "1 x, -1",
            "-1 x, 1",
            "1 y, -1 x, -1",
            "2 y, 3",
        ];
        let with_quotient = [variables, &[["p", "q", "r", "s", "t"][depth]]].concat();
        let name = with_quotient[variables.len()];
        let any = self.polynomial(&WHOLE, variables);
        let mut below = |variables| self.tree(depth - 1, variables);
        match (depth, any.len() % 7) {
            (0, 0..=3) => leaf(self.pick(&[
                "0",
                "1",
                "1 x",
                "1 x y, -1 x x",
                "1 x, 1",
                "1/2 x x, -1/2 x",
            ])),
            (0, _) => leaf(&self.polynomial(&["1", "-1", "1/2", "-2/3", "6"], variables)),
            (_, 0) => divide(name, &any, "3", below(&with_quotient)),
            (_, 1) => {
                let divided = divide(name, &any, "1 y", below(&with_quotient));
                split("1 y, -1", divided, below(variables))
            }
            (_, 2) => split(&any, below(variables), below(variables)),
            _ => {
                let sides = [below(variables), below(variables)];
                tree(Step::Split(polynomial(self.pick(&USUAL)), Box::new(sides)))
            }
        }
    }
}

#[test]
fn both_notations_have_the_value_of_the_tree() {
    let mut random = Random(1);
    for round in 0..400 {
        let tree = random.tree(round % 5, &["x", "y"]);
        let formula = Formula::new(&tree).unwrap();
        let python = formula.python();
        assert!(!python.contains('^'));
        let plain = formula.to_string();
        let plain = plain.replace(", else", ",").replace(", ", " else ");
        let texts = BTreeSet::from([plain, python.replace("**", "^")]);
        for (text, x, y) in iproduct!(&texts, -2..=2, -2..=2) {
            let values = Values::from([("x".into(), number(x)), ("y".into(), number(y))]);
            let printed = evaluate(text, &values);
            assert_eq!(printed, follow(&tree, values), "{text} at {x}, {y}");
        }
    }
}

#[test]
fn it_prints_as_people_write() {
    let inside = || leaf("1 x n, -1 x x");
    let zero = || leaf("0");
    let absurd = || tree(Step::Absurd);
    let ruin = "x*(n - x) if 0 < x < n else 0";
    let cases = [
        (
            split("1 x, -1", split("1 n, -1 x, -1", inside(), zero()), zero()),
            ruin,
        ),
        (
            split("1 x, -1 n", zero(), split("-1 x", zero(), inside())),
            ruin,
        ),
        (
            split(
                "1 x",
                split("-1 x", zero(), split("1 x, -1 n", zero(), inside())),
                zero(),
            ),
            ruin,
        ),
        (
            split("1 x", leaf("1/2 x x, 1/2 x"), zero()),
            "x*(x + 1)//2 if x >= 0 else 0",
        ),
        (leaf("1/2 x x, 1/2 y"), "(x**2 + y)/2"),
        (leaf("1/6 x x x, -1/6 x"), "x*(x**2 - 1)//6"),
        (leaf("1/4 x x x, -1/4 x"), "x*(x**2 - 1)/4"),
        (
            split("-1 x, 99", leaf("200, -2 x"), zero()),
            "200 - 2*x if x < 100 else 0",
        ),
        (
            split("1 x", leaf("3"), split("1 y", leaf("3"), leaf("3"))),
            "3",
        ),
        (split("1 x x", leaf("1 x x, 1"), absurd()), "x**2 + 1"),
        (
            split("1 x, -2", leaf("2 x"), split("1 x, -1", leaf("2"), zero())),
            "2*x if x > 0 else 0",
        ),
        (
            split("1 x", leaf("1 x"), leaf("-1 x")),
            "x if x >= 0 else -x",
        ),
        (divide("q", "1 x, 1", "2", leaf("-1 q")), "-((x + 1)//2)"),
        (leaf("1 in, 2 in_, 3 x', 4 1"), "4*_1 + in__ + 2*in_ + 3*x_"),
    ];
    for (tree, python) in cases {
        assert_eq!(Formula::new(&tree).unwrap().python(), python);
    }
}

#[test]
fn it_is_told_as_steps_or_as_a_cost() {
    let formula = Formula::new(&split("1 x, -1", leaf("1 x x"), leaf("0"))).unwrap();
    assert_eq!(
        formula.as_steps(),
        "at most x^2 steps on average if x > 0, else 0"
    );
    assert_eq!(
        formula.as_cost(),
        "a cost of at most x^2 on average if x > 0, else 0"
    );
    assert_eq!((formula.degree(), formula.constant()), (2, None));

    let constant = Formula::new(&leaf("11/3")).unwrap();
    assert_eq!(constant.as_steps(), "at most 11/3 steps on average");
    assert_eq!(constant.constant().unwrap().to_string(), "11/3");
}

#[test]
fn quotients_that_double_in_length_are_refused() {
    let nested = (0..60).rev().fold(leaf("1 q60"), |below, level| {
        let dividend = format!("1 q{level} q{level}, 1 q{level}");
        divide(&format!("q{}", level + 1), &dividend, "2", below)
    });
    assert_eq!(Formula::new(&nested), None);
}

#[test]
fn a_number_that_is_too_long_for_python_is_hexadecimal() {
    let long = number(16).pow(4000) / number(3);
    let formula = Formula::new(&leaf(&long.to_string())).unwrap();
    assert_eq!(formula.python(), format!("0x1{}/3", "0".repeat(4000)));
    assert_eq!(formula.to_string(), long.to_string());
}
