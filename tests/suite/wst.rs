//! The WST reader, and the question that a file asks.

use meander::Problem;

use crate::support::programs::run;
use crate::support::{assert_contains, shown};

#[test]
fn weights_fractions_and_their_absence() {
    let text = "(VAR x)\n(RULES\n g(x) -> 2 : x || 1 : g(g(x))\n h(x) -> 1/3 : x || 2/3 : h(h(x))\n s(x) -> 2 : x || s(s(x))\n f(x) -> x\n)";
    assert_eq!(
        shown(text),
        "g(x) -> {2/3: x, 1/3: g(g(x))}; h(x) -> {1/3: x, 2/3: h(h(x))}; s(x) -> {2/3: x, 1/3: s(s(x))}; f(x) -> x"
    );
}

#[test]
fn spacing_and_the_order_of_sections_are_free() {
    for text in [
        "(RULES a()->1:f(a,0)||3:0 f(x,0)->x)(VAR x)",
        "(var x)\n(rules a -> 1 / 4 : f( a() , 0 )\n || 3/4 : 0 ,\n f (x, 0) -> 1 : x)",
        "(COMMENT (format TRS) ; (nested) (RULES b -> b))(SIG (a 0))(VAR x)(RULES a -> f(a,0) || 3 : 0)(RULES f(x,0) -> x)",
        "(COMMENT smile :) or (frown\n)\n(VAR x)(RULES a -> f(a,0) || 3 : 0 f(x,0) -> x)(COMMENT open ( (\n)",
        "(COMMENT one ( too many)\n(VAR x)(RULES a -> f(a,0) || 3 : 0 f(x,0) -> x)(COMMENT ) ) )",
    ] {
        assert_eq!(
            shown(text),
            "a -> {1/4: f(a,0), 3/4: 0}; f(x,0) -> x",
            "{text}"
        );
    }
}

#[test]
fn a_plain_system_may_use_the_probabilistic_marks_as_names() {
    let text =
        "(VAR x y)(RULES f(x) -> 0\n :(x,y) -> x\n ||(x,y) -> a:b\n -(x,1) -> -1 <=(x,y) -> y)";
    assert_eq!(
        shown(text),
        "f(x) -> 0; :(x,y) -> x; ||(x,y) -> a:b; -(x,1) -> -1; <=(x,y) -> y"
    );
}

#[test]
fn other_questions_are_refused_by_name() {
    for (text, name) in [
        ("(RULES a ->= b)", "relative"),
        ("(THEORY (AC plus)) (RULES a -> b)", "equational"),
        ("(VAR x) (RULES f(x) -> x | x -> a)", "conditional"),
        ("(CONDITIONTYPE ORIENTED) (RULES a -> b)", "conditional"),
        ("(RULES a -> b) (STRATEGY OUTERMOST)", "outermost"),
        (
            "(STRATEGY CONTEXTSENSITIVE (f 1)) (RULES a -> b)",
            "context-sensitive",
        ),
        (
            "(STARTTERM AUTOMATON) (RULES a -> b)",
            "STARTTERM `AUTOMATON`",
        ),
        (
            "(COMMENT a (\n)\n(STARTTERM AUTOMATON) (RULES a -> b)",
            "STARTTERM `AUTOMATON`",
        ),
    ] {
        assert_contains(Problem::read(text.as_bytes()).unwrap_err().cause(), name);
    }
}

const FULL_ONLY: &str = "(RULES f(a) -> f(a)  a -> b)";

#[test]
fn in_the_prover_a_flag_overrides_the_file() {
    let innermost = format!("(STRATEGY INNERMOST) {FULL_ONLY}");
    assert_eq!(
        run("meander", &["prove", "-"], &innermost).first_line(),
        "maybe"
    );
    assert_eq!(
        run("meander", &["prove", "-", "--strategy", "full"], &innermost).first_line(),
        "not AST"
    );
    assert_eq!(
        run(
            "meander",
            &["prove", "-", "--strategy", "innermost"],
            FULL_ONLY
        )
        .first_line(),
        "maybe"
    );
}

#[test]
fn nothing_that_changes_the_question_is_skipped() {
    let rules = "(RULES f(a) -> f(a)  a -> b)";
    for (rest, cause) in [
        (
            "(COMMENT note)\n; the strategy\n(STRATEGY INNERMOST)",
            "not clear where this comment ends",
        ),
        ("(COMMENT note)\n(REPLACEMENT-MAP (f))", "context-sensitive"),
        ("(COMMENT note)\n(STRATEGIE INNERMOST)", "unknown section"),
        ("(COMMENT note)(rule a -> b)", "unknown section"),
        (
            "(COMMENT open (\n)\n(STRATEGIE INNERMOST)",
            "not clear where this comment ends",
        ),
        (
            "(COMMENT never closed\n(STRATEGY INNERMOST)",
            "not clear where this comment ends",
        ),
        ("(COMMENT never closed", "not clear where this comment ends"),
        ("(RULES g(a) -> g(a) |h(a) -> a)", "conditional"),
        ("(RULES g(a) -> a| b -> c)", "conditional"),
        ("(SIG (f A -> B))", "many-sorted"),
        (&"(COMMENT ( )".repeat(200), "limit of 100 comments"),
    ] {
        assert_contains(
            Problem::read(format!("{rules}{rest}").as_bytes())
                .unwrap_err()
                .cause(),
            cause,
        );
    }
}
