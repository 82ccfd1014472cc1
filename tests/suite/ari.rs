//! The ARI reader.

use meander::{Claim, Problem, Strategy};

use crate::support::{assert_contains, problem, shown};

#[test]
fn weights_are_normalised_and_default_to_one() {
    let text = "(format PTRS) (fun a 0) (fun b 0) (prule a ((a :prob 4) (b) (b :prob 1)) :cost 3)";
    assert_eq!(shown(text), "a -> {2/3: a, 1/6: b, 1/6: b}");
}

#[test]
fn the_quirks_of_real_files() {
    let text = "(GOAL SAST) (STRATEGY INNERMOST) (format PTRS) ; a comment (
        (fun 0 0) (fun |0| 0) (fun f 1) (fun f 2)
        (prule (|f| 0) (((f (f x1) |0|)) ((g 0)))) (fun g 1) (fun x1 0)";
    assert_eq!(shown(text), "f(0) -> {1/2: f(f(x1),0), 1/2: g(0)}");
    let read = problem(text);
    assert_eq!(
        (read.goal(), read.strategy()),
        (Some(Claim::NotPast), Some(Strategy::Innermost))
    );
    assert_eq!(read.rules()[0].lhs.variables().count(), 0);
}

#[test]
fn other_questions_are_refused_by_name() {
    for (text, name) in [
        ("(format ETRS)", "equational"),
        ("(format CTRS oriented)", "conditional"),
        ("(format CSTRS)", "context-sensitive"),
        ("(format LCTRS)", "logically constrained"),
        ("(format MSTRS)", "many-sorted"),
        ("(format higher-order)", "higher-order"),
        ("(format TRS) (fun f 2 :theory AC)", "equational"),
        ("(format TRS) (fun a 0) (rule a a :cost 0)", "relative"),
        (
            "(format PTRS) (fun a 0) (prule a ((a)) :cost 00)",
            "relative",
        ),
        ("(STRATEGY OUTERMOST) (format TRS)", "outermost"),
        (
            "(STARTTERM AUTOMATON) (format PTRS)",
            "STARTTERM `AUTOMATON`",
        ),
        ("(GOAL CONFLUENCE) (format PTRS)", "CONFLUENCE"),
    ] {
        let error = Problem::read(text.as_bytes()).unwrap_err();
        assert_contains(error.cause(), name);
        assert!(error.is_unsupported(), "{text}");
    }
}
