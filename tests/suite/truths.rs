//! Fixtures whose header gives their truth, among them the traps, which a careless prover disproves.

use meander::{Claim, Options, Theorem};

use crate::support::{fixtures, load, prove};

fn truth(path: &std::path::Path, strategy: &str) -> Option<Claim> {
    let text = std::fs::read_to_string(path).unwrap();
    let header = format!("; @{strategy} ");
    match text
        .lines()
        .find_map(|line| line.strip_prefix(&header))
        .unwrap()
    {
        "PAST" => None,
        "AST-not-PAST" => Some(Claim::NotPast),
        "not-AST" => Some(Claim::NotAst),
        other => panic!("unknown truth {other}"),
    }
}

#[test]
fn no_answer_exceeds_the_truth() {
    for (name, path) in fixtures("traps") {
        assert!(
            prove(&load(&path)).claim() <= truth(&path, "full"),
            "{name}"
        );
    }
}

#[test]
fn the_pattern_theorem_alone_stays_within_the_truth() {
    let mut options = Options::default();
    options.only = Some(Theorem::Patterns);
    for (name, path) in fixtures("traps") {
        assert!(
            meander::prove(&load(&path), &options).unwrap().claim() <= truth(&path, "full"),
            "{name}"
        );
    }
}

#[test]
fn several_kinds_reach_the_truth() {
    for (name, path) in fixtures("kinds") {
        assert_eq!(prove(&load(&path)).claim(), truth(&path, "full"), "{name}");
    }
}
