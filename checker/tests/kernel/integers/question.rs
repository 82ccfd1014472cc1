//! `--problem`, `--start`, `--strategy` and an answer line.

use meander_check::{Claim, Question, Start, Strategy, check};
use meander_tests::forge_integers::*;
use meander_tests::{assert_contains, frozen, problem, verdict_on};

use super::stored;

fn answer(text: &str, question: Question<'_>) -> String {
    match check(text.as_bytes(), question) {
        Ok(proved) => format!("CERTIFIED {proved}"),
        Err(refusal) => refusal.to_string(),
    }
}

fn for_problem(text: &str, source: &str) -> String {
    let problem = problem(source);
    let mut question = Question::default();
    question.problem = Some(&problem);
    answer(text, question)
}

#[test]
fn the_problem_has_the_same_rules_up_to_order_and_names() {
    let rules =
        "f(x) -> {1: g(y // 2, z), 2: g(k % 3, x // 5) for k in 0..2} if y > z\ng(a, b) -> done";
    let nodes = [
        node(
            "f(x)",
            "",
            &[case(1, &[to(2, "q1, z"), to(2, "k - 3*q2, q3")])],
        ),
        node("g(a, b)", "", &[case(2, &[done()])]),
    ];
    let starts = [
        start("f(x)", mark(1, "x")),
        start("g(a, b)", mark(2, "a, b")),
    ];
    let text = certificate(
        &format!("(THEORY Ints)\n{rules}"),
        "sast",
        &proof(&nodes, &starts, &ranking("1: 2; 2: 1")),
    );
    let against = |rules: &str| for_problem(&text, &format!("(THEORY Ints)\n{rules}"));
    let disguised =
        "g(b, a) -> done\nf(k) -> {2: g(x % 3, k // 5) for x in 0..2, 1: g(w // 2, v)} if v < w";
    assert_contains(&against(disguised), "CERTIFIED");
    for (old, new) in [
        ("y > z", "z > y"),
        ("y > z", "y > z and 1 // x == 1 // x"),
        ("y > z", "y > z cost 2"),
        ("y // 2", "y // 3"),
        ("k % 3", "x % 3"),
        ("0..2", "0..3"),
        ("2: g", "3: g"),
        ("-> done", "-> f(a)"),
    ] {
        assert_contains(
            &against(&rules.replace(old, new)),
            "the problem lacks the certificate's rule",
        );
    }
    let more = format!("{rules}\ng(a, b) -> g(a, b)");
    assert_contains(
        &against(&more),
        "the certificate lacks the problem's rule 3, for g",
    );
}

#[test]
fn terms_and_integers_never_answer_for_each_other() {
    let looping = "(THEORY Ints)\nf(x) -> f(x)";
    assert_contains(
        &for_problem(&frozen("patterns"), looping),
        "the certificate is about terms, and the problem is about integers",
    );
    let about_terms = for_problem(&stored("descent"), "(VAR x) (RULES f(x) -> f(x))");
    assert_contains(
        &about_terms,
        "the certificate is about integers, and the problem is about terms",
    );
}

#[test]
fn a_proof_answers_for_fewer_calls_and_a_disproof_for_more() {
    for (name, claim, start, answers) in [
        ("all_calls", Claim::Sast, "g(7)", true),
        ("ruin", Claim::Sast, "ruin(5, 10)", true),
        ("ruin", Claim::Ast, "ruin(n, x^2)", true),
        ("ruin", Claim::Sast, "all", true),
        ("chain", Claim::Sast, "f(1)", true),
        ("chain", Claim::Sast, "f(2)", false),
        ("chain", Claim::Sast, "f(x)", false),
        ("composed", Claim::Sast, "all", false),
        ("repulsing", Claim::NotAst, "all", true),
        ("repulsing", Claim::NotPast, "go(3)", true),
        ("repulsing", Claim::NotAst, "go(2*m + 1)", true),
        ("repulsing", Claim::NotAst, "go(2*m)", false),
        ("repulsing", Claim::NotAst, "go(m^2)", false),
        ("repulsing", Claim::NotAst, "go(0)", false),
        ("repulsing", Claim::NotAst, "f(3)", false),
        ("fair_walk", Claim::Ast, "f(0)", true),
        ("fair_walk", Claim::NotPast, "f(0)", false),
        ("quotient", Claim::NotAst, "f(0)", false),
    ] {
        let start: Start = start.parse().unwrap();
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let mut question = Question::default();
            question.claim = Some(claim);
            question.start = Some(&start);
            question.strategy = Some(strategy);
            let expected = if answers {
                "CERTIFIED"
            } else {
                "start: the certificate proves"
            };
            let found = answer(&stored(name), question);
            assert!(found.starts_with(expected), "{name} from {start}: {found}");
        }
    }
}

#[test]
fn an_answer_line_may_not_claim_more() {
    let after = |line: &str| verdict_on(format!("{line}\n{}", stored("fair_walk")).as_bytes());
    assert_eq!(after("AST, not PAST"), "CERTIFIED");
    assert_contains(&after("not AST"), "the answer line claims more");
}
