//! Starts that reach finitely many calls get exact answers.

use meander::{Classification, Options, Verdict, classify};
use meander_schema::Rational;

use crate::support::problem;

fn classified(start: &str, rules: &str) -> Classification {
    let problem = problem(&format!("(THEORY Ints)\n(STARTTERM {start})\n{rules}"));
    classify(&problem, &Options::for_problem(&problem)).unwrap()
}

fn cost(start: &str, rules: &str) -> Rational {
    let found = classified(start, rules);
    assert_eq!(found.verdict, Verdict::Sast, "{rules}");
    let bound = found.expected_cost_at_most().and_then(|it| it.constant());
    bound.expect("a constant bound").value().clone()
}

fn ending(start: &str, rules: &str) -> Rational {
    let found = classified(start, rules);
    assert_eq!(found.verdict, Verdict::NotAst, "{rules}");
    found
        .termination_probability_at_most()
        .unwrap()
        .value()
        .clone()
}

#[track_caller]
fn assert_just_above(bound: &Rational, value: &Rational, parts: i64) {
    let most = value + value / Rational::from_integer(parts.into());
    assert!(value <= bound && *bound <= most, "{bound} for {value}");
}

#[test]
fn the_expectation_is_exact() {
    #[rustfmt::skip]
    let cases = [
        ("f(3, 10)", "f(x, n) -> {1: f(x - 1, n), 1: f(x + 1, n)} if 0 < x < n", "21"),
        ("f(4, 4)", "f(k, n) -> {k: f(k - 1, n), n - k: f(k, n)} if 0 < k <= n", "25/3"),
        ("f(5)", "f(n) -> {1: both(f(k), f(n - 1 - k)) for k in 0..n - 1} if n > 1 cost n - 1", "37/5"),
        ("f(27)", "f(n) -> f(n // 2) if n % 2 == 0\nf(n) -> f(3*n + 1) if n % 2 == 1 and n > 1", "111"),
        ("f(0)", "f(x) -> {1: f(x), 1: f(k) for k in 1..x, x: f(0), 1: end}", "2"),
        ("f(-1)", "f(x) -> f(x) if x > 0", "0"),
        // The strategy chooses rules, and values of free variables.
        ("f(4)", "f(x) -> f(x - 1) if x > 0 cost 2\nf(x) -> f(0) if x > 0 cost x*x", "16"),
        ("f(9)", "f(x) -> f(y) if 0 <= y < x and y % 2 == 0 cost y*y", "120"),
        ("f(3)", "f(x) -> both(f(y), f(z)) if 0 <= y <= z and y + z < x", "3"),
        ("f(2)", "f(x) -> {1: f(k - y) for k in y..2*y - 1, 1: end} if 0 <= y <= x and x > 0", "4/3"),
        ("f(2)", "f(x) -> {y: f(x), 3 - y: f(x - 1)} if x > 0 and 0 <= y <= 2", "6"),
    ];
    for (start, rules, expected) in cases {
        assert_eq!(cost(start, rules).to_string(), expected, "{rules}");
    }
}

#[test]
fn floats_do_not_decide() {
    let heads = "f(x) -> {1: f(x + 1), 1: f(0)} if 0 <= x < 70";
    assert_eq!(
        cost("f(0)", heads).to_string(),
        ((1u128 << 71) - 2).to_string()
    );
    let close = "f -> {1: f, 1: g}\nf -> {100000000000000000001: f, 100000000000000000000: g}\ng -> {1: f, 1: end}";
    assert_eq!(
        cost("f", close).to_string(),
        "300000000000000000001/50000000000000000000"
    );
}

#[test]
fn long_fractions_are_rounded_up_a_little() {
    let rules = "f(x) -> {1: f(x - 1), x*x*x*x*x - 1: f(x), 1: g(x)} if x > 0\n\
                 g(x) -> {x*x*x*x*x*x*x*x + 1: f(x), 1: end}";
    let steps = (1..=300).fold(0.0, |below: f64, x: i32| {
        let back = f64::from(x).powi(8) + 1.0;
        (f64::from(x).powi(5) + 2.0 + below) / (2.0 - back / (back + 1.0))
    });
    let bound = cost("f(300)", rules);
    assert!(bound.denom().bits() < 64, "{bound}");
    assert_just_above(
        &bound,
        &Rational::from_float(steps * (1.0 - 1e-12)).unwrap(),
        10_000_000_000,
    );
}

#[test]
fn a_critical_chain_is_ast_and_not_past() {
    #[rustfmt::skip]
    let cases = [
        ("f", "f -> {1: end, 1: both(f, f)}"),
        ("f", "f -> g\ng -> {2: end, 1: all(h, h, h)}\nh -> f\nh -> {1: f, 1: end}"),
        ("f(3)", "f(x) -> {1: g(x), 1: both(f(x), f(x))} if x > 0\ng(x) -> {1: g(x), 1: f(x - 1)}"),
        ("f", "f -> {1: both(f, f) for k in 1..y, 1: end for k in 0..1} if 0 <= y <= 2"),
        ("f(0)", "f(x) -> {y: both(f(1 - x), f(x)), 2: end} if 1 <= y <= 2"),
    ];
    for (start, rules) in cases {
        assert_eq!(
            classified(start, rules).verdict,
            Verdict::AstNotPast,
            "{rules}"
        );
    }
}

#[test]
fn the_probability_of_ending_is_exact_without_branching_and_for_one_type() {
    #[rustfmt::skip]
    let cases = [
        ("f(3)", "f(x) -> {1: f(x - 1), 1: f(x + 1)} if 0 < x < 10\nf(x) -> f(x) if x == 10", "7/10"),
        ("f(2)", "f(x) -> {1: f(y), 1: end} if 0 <= y < x\nf(x) -> f(x) if x == 0", "1/2"),
        ("f", "f -> {1: end, 2: both(f, f)}", "1/2"),
        ("f", "f -> {1: end, 1: both(f, f)}\nf -> {1: end, 3: both(f, f)}", "1/3"),
        ("g", "g -> all(f, f, f)\nf -> {1: end, 2: both(f, f)}", "1/8"),
    ];
    for (start, rules, expected) in cases {
        assert_eq!(ending(start, rules).to_string(), expected, "{rules}");
    }
}

#[test]
fn that_of_several_types_is_close() {
    // `q = 1/4 + 3/4·(1/5 + 4/5·q)²` has the least solution 7/12.
    let rules = "f -> {1: end, 3: both(g, g)}\ng -> {1: end, 4: f}";
    assert_just_above(&ending("f", rules), &"7/12".parse().unwrap(), 100);
}
