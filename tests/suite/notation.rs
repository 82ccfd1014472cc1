//! The paper's notation, decimal probabilities, and the goal `TERMINATION`.

use meander::{Claim, Problem};
use meander_check::{Question, check};
use meander_schema::problem::Goal;

use crate::support::{assert_contains, problem, prove, shown};

#[test]
fn every_spelling_gives_the_same_rule() {
    let expected = problem("(VAR x)(RULES g(x) -> 1 : x || 3 : g(g(x)))");
    for text in [
        "g(x) -> {1/4: x, 3/4: g(g(x))}",
        "g(x)→{0.25:x,.75:g(g(x))}\n",
        "(COMMENT a walk)\ng(x) -> 0.250 : x || 3/4 : g(g(x))",
        "(STRATEGY FULL) (VAR x)\ng(x) → {\n  1 : x,\n  3 : g(g(x))\n}",
        "(RULES g(x) -> {1/4: x, 3/4: g(g(x))})",
        "(RULES g(x) → {1/4: x, 3/4: g(g(x))}) (VAR x)",
        "(format PTRS) (fun g 1) (prule (g x) ((x :prob 0.25) ((g (g x)) :prob 3/4)))",
    ] {
        assert_eq!(problem(text).rules(), expected.rules(), "{text}");
    }
    assert_eq!(
        shown("a -> {0.1: a, 0.2: b, 0.7: c}, b -> c"),
        "a -> {1/10: a, 1/5: b, 7/10: c}; b -> c"
    );
}

#[test]
fn variables_go_by_spelling_only_in_the_papers_notation_without_a_declaration() {
    for (text, variables) in [
        ("f(x,y,z,xs,u1,v',a,nil,0,n(),w()) -> a", "x y z xs u1 v'"),
        ("(VAR n) f(n,x) -> {1: n}", "n"),
        ("(VAR) (RULES f(x) -> {1: x})", ""),
        ("(SIG (y 0)) (RULES f(x,y) -> {1: x})", "x"),
        ("(RULES f(x) -> 1 : x || 1 : {a})", ""),
    ] {
        let read = problem(text);
        let found: Vec<&str> = read.rules()[0].lhs.variables().map(AsRef::as_ref).collect();
        assert_eq!(found.join(" "), variables, "{text}");
    }
}

#[test]
fn doubtful_or_broken_rules_get_their_place_and_cause() {
    for (text, error) in [
        ("f(n) -> {1: f(s(n))}", "1:3: it is not clear whether `n`"),
        (
            "(RULES f(X) -> {1: X})",
            "1:10: it is not clear whether `X`",
        ),
        ("plus(z,y) -> y", "1:6: it is not clear whether `z`"),
        ("a -> f(y)", "1:8: it is not clear whether `y`"),
        ("a -> {0.33: a, 0.66: b}", "add up to 99/100, not 1"),
        ("a -> {0.0: a, 1.0: b}", "not `0.0`"),
        ("a -> {a, b}", "1:7: expected a probability"),
        ("a -> {1/2: a, 1/2: b", "1:21: expected `,` or `}`"),
    ] {
        assert_contains(
            &Problem::read(text.as_bytes()).expect_err(text).to_string(),
            error,
        );
    }
}

#[test]
fn any_disproof_refutes_termination_and_the_prover_gives_its_strongest() {
    for (weight, claim) in [(1, Claim::NotPast), (2, Claim::NotAst)] {
        let read = problem(&format!(
            "(GOAL TERMINATION) g(x) -> {{1: x, {weight}: g(g(x))}}"
        ));
        assert_eq!(read.stated_goal(), Some(Goal::Termination));
        let (answer, mut question) = (prove(&read), Question::default());
        question.problem = Some(&read);
        let certificate = answer.disproof().unwrap().certificate.as_bytes();
        assert_eq!(check(certificate, question).unwrap().claim, claim);
    }
}
