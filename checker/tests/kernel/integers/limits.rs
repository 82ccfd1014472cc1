//! Past a limit a certificate is unsupported. Long chains and large numbers stay within them.

use meander_check::{Question, check};
use meander_schema::certificate::integers::TREE_DEPTH;
use meander_tests::forge_integers::*;
use meander_tests::{assert_contains, verdict_on};

use super::changed;

#[track_caller]
fn assert_unsupported(text: &str, limit: &str) {
    let verdict = verdict_on(text.as_bytes());
    assert_contains(&verdict, "UNSUPPORTED");
    assert_contains(&verdict, limit);
}

#[test]
fn degrees_digits_and_names() {
    let value = |new: &str| changed("ruin", "n*x - x^2", new);
    assert_unsupported(&value("x^200*n^57"), "256 on degrees");
    assert_unsupported(&value("x^99999999999"), "256 on degrees");
    assert_unsupported(&value(&"9".repeat(10_001)), "10000 digits");
    assert_unsupported(&value(&"x".repeat(1001)), "1000 bytes in a name");
    assert_unsupported(
        &changed("ruin", r#"factor="1""#, r#"factor="1" square="x^200""#),
        "limit on degree",
    );
    let large = format!(
        r#"factor="1" hypotheses="{}""#,
        vec!["9".repeat(9000); 2].join(", ")
    );
    let text = changed(
        "ruin",
        r#"factor="1" hypotheses="x - 1, n - x + 1""#,
        &large,
    );
    assert_unsupported(&text, "digits of a computed number");
}

#[test]
fn work() {
    let factors = vec![format!("n + {}", "9".repeat(60)); 150].join(", ");
    let lemmas = by(&[&factors], String::new()) + "<case";
    assert_unsupported(
        &changed("range_with_cost", "<case", &lemmas),
        "limit on work",
    );
}

#[test]
fn the_depth_of_a_tree() {
    let nested = |depth: usize| {
        let first = r#"<mark node="1" values="10"/></start>"#;
        let tree = (0..depth).fold(mark(1, "10"), |tree, _| split("0", tree, absurd()));
        changed("range_with_cost", first, &(tree + "</start>"))
    };
    assert_eq!(verdict_on(nested(TREE_DEPTH).as_bytes()), "CERTIFIED");
    assert_unsupported(&nested(TREE_DEPTH + 1), "200 levels");
}

#[test]
fn a_long_chain_is_checked() {
    const LENGTH: usize = 2000;
    let call = |x: usize| format!("f({x})");
    let step = |x: usize| node(&call(x), "", &[case(1, &[to(x, ""), to(x + 1, "")])]);
    let mut nodes = vec![node("f(0)", "", &[absurd()])];
    nodes.extend((1..=LENGTH).map(step));
    let values: String = (1..=LENGTH)
        .map(|x| format!("{}: {}; ", x + 1, 2 * x))
        .collect();
    let half = proof(
        &nodes,
        &[start(&call(LENGTH), mark(LENGTH + 1, ""))],
        &ranking(&values),
    );
    let rules =
        format!("(THEORY Ints) (STARTTERM f({LENGTH}))\nf(x) -> {{1: f(x - 1), 1: f(x)}} if x > 0");
    let proved = check(
        certificate(&rules, "sast", &half).as_bytes(),
        Question::default(),
    )
    .unwrap();
    assert_eq!(
        proved.expected_steps_at_most.unwrap().to_string(),
        (2 * LENGTH).to_string()
    );
}

#[test]
fn a_long_power_is_rounded_up() {
    let height = "1".to_owned() + &"0".repeat(40);
    let rules = "(THEORY Ints)\nf(x) -> {1: f(x - 1), 2: f(x + 1)} if x > 0";
    let nodes = [node(
        "f(x)",
        "x - 1",
        &[case(
            1,
            &[split("x - 2", to(1, "x - 1"), done()), to(1, "x + 1")],
        )],
    )];
    let half = disproof(
        &nodes,
        &format!("f({height})"),
        &mark(1, &height),
        &repulsing("1/2", "1: x", &[-1, 1]),
    );
    let proved = check(
        certificate(rules, "not-ast", &half).as_bytes(),
        Question::default(),
    )
    .unwrap();
    let bound = proved.termination_probability_at_most.unwrap();
    assert_eq!(bound.to_string(), format!("1/1{}", "0".repeat(31)));
}
