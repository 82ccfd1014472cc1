//! A small system for each proof rule. `classify` returns only what the checker has accepted.

use crate::Verdict::{self, AstNotPast, NotAst, Sast};
use crate::{Classification, Options, Problem, classify};

fn classified(start: &str, rules: &[&str]) -> Classification {
    let text = format!("(THEORY Ints)\n(STARTTERM {start})\n{}", rules.join("\n"));
    let problem = Problem::read(text.as_bytes()).unwrap();
    let mut options = Options::for_problem(&problem);
    options.without = vec!["small finite chain".into(), "large finite chain".into()];
    classify(&problem, &options).unwrap()
}

fn verdict(start: &str, rules: &[&str]) -> Verdict {
    classified(start, rules).verdict
}

fn bound(start: &str, rules: &[&str]) -> String {
    let found = classified(start, rules);
    assert_eq!(found.verdict, Sast);
    found.expected_cost_at_most().unwrap().python()
}

#[test]
fn the_gamblers_bound_is_exact_whatever_the_size_of_the_numbers() {
    let rules = ["ruin(x, n) -> {1: ruin(x - 1, n), 1: ruin(x + 1, n)} if 0 < x < n"];
    assert_eq!(bound("ruin(x, n)", &rules), "x*(n - x) if 0 < x < n else 0");
    assert_eq!(bound("ruin(500000, 1000000)", &rules), "250000000000");
}

#[test]
fn a_bound_counts_costs() {
    let rules = ["f(x) -> {1: f(x - 1), 1: f(x)} if x > 0 cost 3"];
    assert_eq!(bound("f(x)", &rules), "6*x if x > 0 else 0");
}

#[test]
fn ranges_and_quotients_are_ranked() {
    let sort = "sort(n) -> {1: both(sort(k), sort(n - 1 - k)) for k in 0..n - 1} if n > 1";
    assert_eq!(verdict("sort(n)", &[sort]), Sast);
    let halve = "f(x) -> {1: f(x // 2), 1: f(x)} if x > 0";
    assert_eq!(verdict("f(x)", &[halve]), Sast);
}

#[test]
fn descents_show_sast_without_a_bound() {
    let rules = [
        "f(n, x) -> f(n - 1, 2 * x) if n > 0",
        "f(n, x) -> g(x) if n <= 0",
        "g(x) -> {1: g(x - 1), 1: g(x)} if x > 0",
    ];
    let found = classified("f(n, 1)", &rules);
    assert_eq!(found.verdict, Sast);
    assert!(found.expected_cost_at_most().is_none());
}

#[test]
fn the_fair_walk_has_a_supermartingale_and_a_submartingale() {
    let rules = ["f(x) -> {1: f(x - 1), 1: f(x + 1)} if x > 0"];
    assert_eq!(verdict("f(x)", &rules), AstNotPast);
}

#[test]
fn a_variant_counts_the_heads_still_missing() {
    let rules = ["f(i, n) -> {1: f(i + 1, n), 1: f(0, n)} if i < n"];
    assert_eq!(verdict("f(0, n)", &rules), Sast);
}

#[test]
fn a_slight_upward_drift_needs_the_logarithm() {
    let rules = ["f(x) -> {x: f(x - 1), x + 1: f(x + 1)} if x > 0"];
    assert_eq!(verdict("f(x)", &rules), AstNotPast);
}

#[test]
fn a_doubled_number_takes_too_long_to_count_down() {
    let rules = [
        "f(x) -> {1: f(2 * x), 1: g(x)}",
        "g(x) -> g(x - 1) if x > 0",
    ];
    assert_eq!(verdict("f(1)", &rules), AstNotPast);
}

#[test]
fn a_rising_walk_is_repulsed() {
    let rules = ["f(x) -> {1: f(x - 1), 2: f(x + 1)} if x > 0"];
    assert_eq!(verdict("f(x)", &rules), NotAst);
}

#[test]
fn a_vanishing_exit_needs_a_quotient() {
    let rules = ["f(w) -> {1: done, w - 1: f(2 * w)}"];
    assert_eq!(verdict("f(2)", &rules), NotAst);
}

#[test]
fn a_disproof_chooses_free_values_and_splits_by_residues() {
    assert_eq!(verdict("f(x)", &["f(x) -> f(y) if y > x"]), NotAst);
    assert_eq!(verdict("f(x)", &["f(x) -> f(x + 2) if x % 2 == 1"]), NotAst);
}
