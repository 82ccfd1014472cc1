use super::*;
use crate::limits::{COEFFICIENT_DIGITS, DEGREE, EXPRESSION_DEPTH, VARIABLES};

fn names(count: usize, separator: &str) -> String {
    (0..count).map(|it| format!("x{it}")).join(separator)
}

fn nested(depth: usize) -> String {
    format!(
        "f(x) -> a if {}x{} > 0",
        "(".repeat(depth),
        ")".repeat(depth)
    )
}

#[test]
fn input_at_a_limit_is_read() {
    for rules in [
        format!("f(x) -> f(x^{DEGREE} + 1^4000000000)"),
        format!("f(x) -> f({})", "9".repeat(COEFFICIENT_DIGITS)),
        format!("f({}) -> a", names(VARIABLES, ",")),
        format!("f -> a if {} != 0", names(8, " != 0 and ")),
        format!("f(x) -> f({}x)", "x + ".repeat(5000)),
        nested(EXPRESSION_DEPTH),
    ] {
        system(&with_header(&rules));
    }
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let squares = (1..600).map(|it| format!("x^2 > {it}*x")).join(" and ");
    let notation = [
        (format!("f(x) -> f(x^{DEGREE}*x)"), "degree"),
        ("f(x) -> f(x^4000000000)".to_owned(), "degree"),
        ("f(x) -> f(9^9^9)".to_owned(), "digits"),
        ("f(x) -> f(9^9^99)".to_owned(), "exponent"),
        (format!("f(x) -> f(10^{COEFFICIENT_DIGITS})"), "digits"),
        (
            format!("f(x) -> f({})", "9".repeat(COEFFICIENT_DIGITS + 1)),
            "digits",
        ),
        (format!("f(x) -> f(({})^9)", names(50, "+")), "summands"),
        (
            format!("f({}) -> a", names(VARIABLES + 1, ",")),
            "variables",
        ),
        (
            format!("f(x) -> f(x{})", " // 2".repeat(VARIABLES)),
            "variables",
        ),
        (
            format!("f -> a if {} != 0", names(40, " != 0 and ")),
            "conjunctions",
        ),
        (format!("f(x) -> a if {squares}"), "inequalities"),
        (format!("f -> {{{}}}", "1: f,".repeat(1001)), "outcomes"),
        (nested(EXPRESSION_DEPTH + 1), "nested"),
        (format!("f(x) -> f({}x)", "-".repeat(100_000)), "nested"),
        (
            format!("f(x) -> a if {} x > 0", "not ".repeat(100_000)),
            "nested",
        ),
        (
            format!("f -> g({})\ng -> a", "a(".repeat(100_000)),
            "nested",
        ),
    ];
    let draws = in_koat("f(x) -> f(BINOMIAL(1000000000000,0.5))");
    let texts = notation.map(|(rules, limit)| (with_header(&rules), limit));
    for (text, limit) in texts.into_iter().chain([(draws, "outcomes")]) {
        let error = refusal(&text);
        assert!(error.is_unsupported(), "{error}");
        assert_contains(error.cause(), limit);
    }
}

#[test]
fn the_work_on_a_file_is_limited() {
    let rule = format!(
        "f(x) -> f(10^999*({})) if {} != 0\n",
        names(200, "+"),
        names(8, " != 0 and ")
    );
    assert_contains(
        refusal(&with_header(&rule.repeat(5))).cause(),
        "steps to multiply out",
    );
}

#[test]
fn nested_quotients_print_in_linear_space() {
    let rule = format!(
        "f(x) -> f({}x{})",
        "(".repeat(40),
        " + 1)^2 // 7".repeat(40)
    );
    assert!(shown(&with_header(&rule)).len() < 20_000);
}
