//! What the prover says after its answer is true, and in the problem's own terms.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use meander::{Options, Stop};

use crate::support::programs::run;
use crate::support::{assert_contains, fixtures, frozen, load, prove, rules, verdict_on};

#[test]
fn each_rule_says_why_in_one_sentence() {
    let mut lines: Vec<String> = Vec::new();
    for folder in crate::support::FAMILIES.into_iter().chain(["programs"]) {
        let proofs = crate::support::proofs().iter();
        let mut own = proofs.filter(|proved| proved.name.starts_with(folder));
        let problem = own.next().map_or_else(
            || load(&fixtures(folder)[0].1),
            |proved| proved.problem.clone(),
        );
        lines.push(prove(&problem).disproof().unwrap().why.clone());
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_loop_shows_no_sum() {
    let printed = run("meander", &["prove", "-"], "(RULES a -> 1 : a || 1 : f(a))").out;
    assert_contains(
        &printed,
        "not AST\nwhy: whatever chance decides, a leads to a term",
    );
    assert!(!printed.contains("1 ≥ 1"), "{printed}");
    let json = run(
        "meander",
        &["prove", "-", "--format=json"],
        "(RULES a -> a)",
    )
    .out;
    assert_contains(&json, r#""sum": "1 ≥ 1""#);
}

#[test]
fn more_time_is_advised_only_where_candidates_were_left_out() {
    let spent = run("meander", &["prove", "traps/copies_counted_twice.ari"], "").out;
    assert!(
        spent.starts_with("maybe") && !spent.contains("--timeout"),
        "{spent}"
    );
    let root = format!("f({})", ["a"; 3000].join(","));
    let untried = run(
        "meander",
        &["prove", "-"],
        format!("(RULES {root} -> 1 : b || 1 : c({root},{root}))"),
    )
    .out;
    assert_contains(
        &untried,
        "left untried, as too large or too many\ntry: --timeout",
    );
}

#[test]
fn an_interrupted_search_says_so() {
    let mut options = Options::default();
    options.interrupt = Some(Arc::new(AtomicBool::new(true)));
    let answer = meander::prove(&rules("a -> 1 : a || 1 : b"), &options).unwrap();
    assert_eq!(answer.stop(), Some(Stop::Interrupted));
}

#[test]
fn a_constant_with_the_name_of_a_variable_prints_with_parentheses() {
    let (variable, constant) = ("<var>x</var>", "<funapp><name>x</name></funapp>");
    let certificate = frozen("linear");
    let (rules, proof) = certificate.split_once("<proof>").unwrap();
    let (root, rest) = proof.split_once("</node>").unwrap();
    let changed = format!(
        "{rules}<proof>{root}</node>{}",
        rest.replacen(variable, constant, 1)
    );
    let verdict = verdict_on(changed.as_bytes());
    assert!(
        verdict.contains("the step yields") && verdict.contains("x()"),
        "{verdict}"
    );
}
