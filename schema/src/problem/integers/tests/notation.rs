use super::*;
use crate::Start;

#[test]
fn a_rule_prints_as_it_is_written() {
    for rule in [
        "f(x, n) -> {1: f(x - 1, n), 1: f(x + 1, n)} if x > 0 and x < n",
        "f(k, n) -> {k: f(k - 1, n), n - k: f(k, n)} if k > 0 and k <= n",
        "f(n) -> {1: both(f(k), f(n - k - 1)) for k in 0..n - 1} if n >= 2 cost n - 1",
        "f(x) -> f(x // 2) if x < 0 and x % 2 == 1",
        "f(x, y) -> f((x + y) // 2 + 1, -(x // y)) if 6 % y > 0",
        "f(x) -> {1: f((x + k) % 3) for k in 0..1, 2: done}",
        "f(x) -> f(1 - x^2) cost 0",
        "f(x) -> f(y) if x <= y",
        "f -> {1: done, 1: all(f, f, f)}",
    ] {
        assert_eq!(shown(&with_header(rule)), rule);
    }
}

#[test]
fn rules_are_brought_to_normal_form() {
    for (rules, normal) in [
        (
            "f(x) -> f(-x^2 + 2^3^2 - 2*-x)",
            "f(x) -> f(2*x - x^2 + 512)",
        ),
        ("f(x) -> f(-7 // 2 + 10*(-7 % 2))", "f(x) -> f(6)"),
        ("f(x) -> f(-x // 2)", "f(x) -> f((-x) // 2)"),
        ("f(x) -> f(x // 1 + x % 1 + x**0)", "f(x) -> f(x + 1)"),
        (
            "f(x) -> x if x != 0",
            "f(x) -> done if x > 0; f(x) -> done if x < 0",
        ),
        ("f(x) -> x if x % 2 != 0", "f(x) -> done if x % 2 > 0"),
        (
            "f(x) -> x if not 0 < x < 9",
            "f(x) -> done if x <= 0; f(x) -> done if x >= 9",
        ),
        (
            "f(x) -> x if x > 0 and x >= 0 or 0 < x",
            "f(x) -> done if x > 0",
        ),
        ("f(x) -> x if x ≠ 0 and x ≥ 0", "f(x) -> done if x > 0"),
        ("f(x) -> x if 1 < 2 or x = 0", "f(x) -> done"),
        ("f -> {1/3: f, 2/3: a}", "f -> {1: f, 2: done}"),
        ("f -> {0.25: f, .75: a,}", "f -> {1: f, 3: done}"),
        ("f(x) -> {1/2: a, x: f(x)}", "f(x) -> {1: done, 2*x: f(x)}"),
        (
            "f(x) -> {1/6: f(k) for k in 1..6}",
            "f(x) -> {1: f(k) for k in 1..6}",
        ),
        (
            "f(x) -> node(x + 1, leaf, pair(f(x), g(x)))",
            "f(x) -> f(x)",
        ),
        (
            "f(x) → f(x) cost 2 if x > 0",
            "f(x) -> f(x) if x > 0 cost 2",
        ),
        (
            "f(cost) -> cost(cost) cost cost\ncost(x) -> x",
            "f(cost) -> cost(cost) cost cost; cost(x) -> done",
        ),
        (
            "f(x) -> g(x)\ncost(x) -> x, g(x) -> x",
            "f(x) -> g(x); cost(x) -> done; g(x) -> done",
        ),
        // A divisor counts wherever it stands.
        ("f(x) -> done(1 // x, x // 2)", "f(x) -> done if x > 0"),
        ("f(x) -> f(0*(1 // x))", "f(x) -> f(0) if x > 0"),
        ("f(x) -> x if 0 < 1 or 1 // x > 1", "f(x) -> done if x > 0"),
        // A symbol stays a call, even if no rule of it can apply.
        (
            "f -> g(1) g(x) -> f if 2*x == 1",
            "f -> g(1); g(x) -> done if 0 > 0",
        ),
    ] {
        assert_eq!(shown(&with_header(rules)), normal, "{rules}");
    }
}

#[test]
fn generated_names_are_new_and_equal_quotients_share_one() {
    let text =
        "f(q1, k1) -> {1: f(q1 // 2, q1 % 2 + k // 3) for k in 0..1, 1: f(k, q2) for k in 0..1}";
    let rule = &system(&with_header(text)).rules[0];
    assert_eq!(rule.free, [Name::from("q2")]);
    assert_eq!(rule.quotients.iter().map(|it| &it.name).join(" "), "q3");
    let ranges: Vec<_> = rule.outcomes.iter().flat_map(|it| &it.range).collect();
    assert_eq!(ranges.iter().map(|it| &it.variable).join(" "), "k k2");
    assert_eq!(
        ranges[0].quotients.iter().map(|it| &it.name).join(" "),
        "q4"
    );
}

#[test]
fn a_slip_gets_its_place_and_cause() {
    for (rules, error) in [
        (
            "f(x) -> f(x / 2)",
            "2:13: `/` does not divide integers: write `//`",
        ),
        (
            "f(x) -> f(x, 1)",
            "2:9: `f` has 2 arguments here, but 1 argument in",
        ),
        ("f(x) -> a\nf -> a", "3:1: `f` has no arguments here"),
        ("f(x) -> pair(f, a)", "2:14: `f` has no arguments here"),
        ("f(x) -> f(f(x))", "2:11: calls do not nest"),
        (
            "f(x) -> 1 + f(x)",
            "2:13: `f` is a call, which has no value",
        ),
        ("f -> f + f", "2:6: `f` is a call"),
        ("f(x) -> a if f(x) > 0", "2:14: `f` is a call"),
        ("f(x) -> f(abs(x))", "2:11: `abs` is applied to arguments"),
        (
            "f(g) -> g\ng -> a",
            "2:9: `g` could be the variable or a call",
        ),
        ("f(0) -> a", "2:3: a left-hand side has only variables"),
        ("f(x, x) -> a", "2:6: `x` occurs twice"),
        (
            "f(x) -> f(2x)",
            "2:12: expected an operator, found `x`; a product",
        ),
        ("f(x) -> f(x²)", "write a power as `x^2`"),
        ("f(x) -> f(2^x)", "2:13: an exponent must be a constant"),
        ("f(x) -> f(x^-1)", "2:13: an exponent must be at least 0"),
        ("f(x) -> f(0.5*x)", "2:11: only whole numbers"),
        ("f(x) -> f(x > 0)", "2:11: expected a number here"),
        ("f(x) -> a if x", "2:14: expected a comparison"),
        ("f(x) -> a if (x < 1) < 2", "2:15: expected a number here"),
        ("f(x) -> a if x > 0 && x < 9", "found `&&`; write `and`"),
        (
            "f(x) -> a when x > 0",
            "2:11: expected `if`, `cost` or the next rule",
        ),
        (
            "f(x) -> a if x > 0 // still positive",
            "a comment starts with `#`",
        ),
        (
            "f(x) -> a if x > 0\n// positive",
            "3:1: a comment starts with `#`",
        ),
        (
            "f(x) -> a if x >\n",
            "2:17: expected a name, a number or `(`, found the end",
        ),
        (
            "f -> 1/2: f || 1/2: a",
            "2:6: outcomes with weights need braces",
        ),
        (
            "f -> {1/2: f, 1/3: a}",
            "2:1: the probabilities of this rule add up to 5/6",
        ),
        ("f -> {0.5: f, 1: a}", "add up to 3/2"),
        (
            "f(x) -> {1/2: f(k) for k in 1..x, 1/2: a}",
            "each value of a range",
        ),
        ("f -> {1/0: f}", "2:7: this fraction divides by 0"),
        ("f(x) -> {1/x: a}", "2:11: a weight is a whole expression"),
        (
            "f(x) -> {k: f(k) for k in 0..1}",
            "2:10: `k` is the variable of a range",
        ),
        (
            "f(x) -> {1: f(k) for k in 0..k}",
            "2:30: `k` is the variable of a range",
        ),
        (
            "f(x) -> {1: a for k in 0..1, 1: f(k)}",
            "`k` is the variable of a range",
        ),
        (
            "f(x) -> {1: a for k in 0..1} if k > 0",
            "`k` is the variable of a range",
        ),
        ("f(x) -> {1: a for x in 0..1}", "2:19: `x` is on the left"),
        (
            "f(x) -> {1: f(x // (k // 2)) for k in 2..3}",
            "2:21: a divisor must not",
        ),
        ("(VAR x) f(nil) -> a", "`VAR` does not list `nil`"),
        ("(STARTERM f) f -> a", "2:2: unknown section `STARTERM`"),
        ("(STARTTERM f(1)) f -> a", "2:12: `f` has 1 argument here"),
        (
            "(STARTTERM wakl) walk -> a",
            "no rules; did you mean `walk`?",
        ),
        (
            "(STARTTERM full) full -> a",
            "could mean all calls or the symbol",
        ),
        (
            "(STARTTERM f) (STARTTERM ALL) f -> a",
            "contradicts an earlier",
        ),
        (
            "(COMMENT :( ) f -> a (COMMENT :) )",
            "not clear where this comment ends",
        ),
        ("# nothing", "the file has no rules"),
    ] {
        assert_contains(&refusal(&with_header(rules)).to_string(), error);
    }
}

#[test]
fn a_doubtful_rule_gets_a_note() {
    for (rules, note) in [
        ("f(x) -> f(y)", "line 2, column 11: `y` is not on the left"),
        ("f(count) -> a if cuont > 0", "did you mean `count`?"),
        ("f(x) -> f(g) g -> a", "it is not a call"),
        (
            "walk(x) -> wakl(x)",
            "`wakl` has no rules: did you mean `walk`?",
        ),
        ("f(x) -> f(x // -2)", "this divisor is below 1"),
        (
            "f(x) -> a if x > 0 // positive",
            "a comment starts with `#`",
        ),
        ("f(x) -> a if 0 < x < 1", "this guard never holds"),
        ("f -> {-1: a, 2: f}", "this weight is negative"),
        ("f -> {0: a}", "the weights add up to 0"),
        ("f -> {1: a for k in 5..1}", "this range runs backwards"),
    ] {
        assert_contains(&problem(&with_header(rules)).notes().join("\n"), note);
    }
    let plain = with_header("f(x) -> pair(f(y), done) if y < x");
    assert!(problem(&plain).notes().is_empty());
}

#[test]
fn the_header_decides_whatever_the_name() {
    let text =
        "# (a walk\n(COMMENT #1)(theory INTS)\nf(x) -> f(x - 1)\n(GOAL AST)(STRATEGY INNERMOST)";
    for name in ["", "a.its", "a.srs", "a.ari", "a.xml", "a.koat"] {
        let problem = Problem::read_named(name, text.as_bytes()).unwrap();
        assert!(problem.rules().is_empty() && problem.integers().is_some());
        assert!(problem.goal().is_some() && problem.strategy().is_some());
    }
    assert_eq!(
        shown("(VAR x) (RULES f(x) -> f(x+1)) (THEORY Ints)"),
        "f(x) -> f(x + 1)"
    );
    for terms in [
        "# (THEORY Ints)\nf(x) -> x",
        "(COMMENT no (THEORY Ints) here) f(x) -> x",
    ] {
        assert!(problem(terms).integers().is_none());
    }
}

#[test]
fn other_theories_are_refused_by_name() {
    for (text, name) in [
        ("(THEORY Reals) f(x) -> x", "`THEORY`"),
        ("(THEORY Ints) (THEORY (AC f)) f(x) -> x", "`THEORY`"),
        ("(THEORY Ints) (STRATEGY OUTERMOST) f(x) -> x", "outermost"),
        ("(format LCTRS) (theory Ints)", "LCTRS"),
    ] {
        let error = refusal(text);
        assert!(error.is_unsupported(), "{error}");
        assert_contains(error.cause(), name);
    }
}

#[test]
fn arithmetic_without_the_header_gets_a_hint() {
    for text in [
        "f(x) -> f(x+2)",
        "f(x) -> f(x - 1)",
        "f(n) -> f(n) if n > 0",
        "(STARTTERM f(1)) f(x) -> {1: f(k) for k in 0..x}",
    ] {
        assert_eq!(
            refusal(text).cause().matches("(THEORY Ints)").count(),
            1,
            "{text}"
        );
    }
    assert!(
        !refusal("f(n) -> {1/2: n, 1/2: a}")
            .cause()
            .contains("THEORY")
    );
}

#[test]
fn a_start_is_all_calls_or_one() {
    let rules = "f(x, y) -> all all -> done";
    let stated = |start: &str| {
        problem(&with_header(&format!("{start} {rules}")))
            .start()
            .cloned()
    };
    let term = |text: &str| Start::Term(text.to_owned());
    assert_eq!(stated(""), None);
    assert_eq!(stated("(STARTTERM CONSTRUCTOR-BASED)"), Some(Start::Basic));
    assert_eq!(
        stated("(STARTTERM f(2*(n+1),-3))"),
        Some(term("f(2*n + 2, -3)"))
    );
    assert_eq!(stated("(STARTTERM all())"), Some(term("all()")));

    let system = system(&with_header(rules));
    let read = |start: Start| match system.read_start(&start) {
        Ok(start) => start.to_string(),
        Err(error) => error.to_string(),
    };
    assert_eq!(read(Start::All), "all calls");
    assert_eq!(read(Start::Basic), "all calls");
    for (text, result) in [
        ("f(10^3, 7 // 2)", "f(1000, 3)"),
        ("f(in, x.1!)", "f(in, x.1!)"),
        ("f(1)", "1:1: `f` has 1 argument here"),
        ("g(1)", "1:1: the start symbol `g` has no rules"),
        ("f(n // 2, 0)", "polynomials, without `//`"),
        ("f(f(1, 1), 0)", "1:3: calls do not nest"),
        ("f(1, 2) 3", "1:9: expected the end of the start"),
        ("", "found the end of the start"),
    ] {
        assert_contains(&read(term(text)), result);
    }
}
