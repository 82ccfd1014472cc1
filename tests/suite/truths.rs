//! Fixtures whose header gives their truth: the traps, which a careless prover disproves, and for
//! each proof rule a family of programs on both sides of its threshold.

use meander::{Claim, Options, Strategy, Theorem};

use crate::support::{fixtures, load, prove_with, truth};

/// Every answer is the truth, and at least five come from the family's own rule.
fn reaches_the_truth(folder: &str, theorem: &str) {
    let mut by_the_rule: Vec<String> = Vec::new();
    for (name, path) in fixtures(folder) {
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let answer = prove_with(&load(&path), strategy, Claim::NotAst);
            assert_eq!(
                Some(answer.claim()),
                truth(&path, strategy),
                "{folder}/{name}, {strategy}"
            );
            by_the_rule.extend(
                answer
                    .disproof()
                    .filter(|proof| proof.theorem == theorem)
                    .map(|_| name.clone()),
            );
        }
    }
    by_the_rule.dedup();
    assert!(
        by_the_rule.len() >= 5,
        "only {by_the_rule:?} need {theorem}"
    );
}

#[test]
fn traps_get_exactly_their_truth() {
    for (name, path) in fixtures("traps") {
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let answer = prove_with(&load(&path), strategy, Claim::NotAst);
            assert_eq!(
                Some(answer.claim()),
                truth(&path, strategy),
                "{name}, {strategy}"
            );
        }
    }
}

#[test]
fn the_pattern_theorem_alone_stays_within_the_truth() {
    let mut options = Options::default();
    options.only = Some(Theorem::Patterns);
    for (name, path) in fixtures("traps") {
        assert!(
            Some(meander::prove(&load(&path), &options).unwrap().claim())
                <= truth(&path, Strategy::Full),
            "{name}"
        );
    }
}

#[test]
fn several_kinds() {
    reaches_the_truth("kinds", "drift rule");
}

#[test]
fn duplication() {
    reaches_the_truth("duplication", "duplication rule");
}

#[test]
fn growth() {
    reaches_the_truth("growth", "growth rule");
}

#[test]
fn two_counters() {
    reaches_the_truth("two_counters", "two counters");
}

#[test]
fn closing_substitution() {
    reaches_the_truth("closing", "closing substitution");
}

#[test]
fn exponential_values() {
    reaches_the_truth("exponential", "exponential values");
}

#[test]
fn context_pumping() {
    reaches_the_truth("context", "context pumping");
}

#[test]
fn normal_arguments() {
    reaches_the_truth("normal_arguments", "drift rule, with normal arguments");
}

#[test]
fn the_example_programs_have_their_bug_and_their_fixes_do_not() {
    for (name, path) in fixtures("programs") {
        for strategy in [Strategy::Full, Strategy::Innermost] {
            let claim = prove_with(&load(&path), strategy, Claim::NotAst).claim();
            assert_eq!(Some(claim), truth(&path, strategy), "{name}, {strategy}");
        }
    }
}
