//! `meander explain` on proofs of termination. The certificates are stored, so that a change to the
//! search changes nothing here.

use meander::{Medium, explain};
use meander_schema::Rational;
use meander_schema::certificate::termination::{Meaning, Stage};
use meander_schema::certificate::{Termination, read, write};

use crate::support::forge_termination::proof_for;
use crate::support::programs::{run, text};
use crate::support::{assert_contains, fixture, fixtures};

pub fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("explained/{name}.xml"))).unwrap()
}

fn proof(name: &str) -> Termination {
    read(stored(name).as_bytes()).unwrap().termination.unwrap()
}

fn told(certificate: &str) -> String {
    explain(certificate.as_bytes(), Medium::Text).unwrap()
}

fn why(rules: &str) -> String {
    let problem = crate::support::rules(rules);
    let found = meander::classify(&problem, &meander::Options::for_problem(&problem));
    found.unwrap().proof.unwrap().why
}

#[test]
fn every_kind_of_stage_is_told() {
    for (name, path) in fixtures("explained") {
        let told = run("meander", &["explain", text(&path)], "");
        assert_eq!(told.code, 0, "{name}: {}", told.err);
        insta::assert_snapshot!(name, told.out);
    }
}

#[test]
fn both_halves_are_told_with_their_sums() {
    let told = told(&stored("both_halves"));
    assert!(told.starts_with("The system is AST, not PAST under full rewriting\n"));
    assert_contains(&told, "1/2·x + 1/2·(x + 2) = x + 1");
    assert_contains(&told, "1/2·0 + 1/2·2 = 1 ≥ 1");
}

#[test]
fn the_reason_names_what_falls() {
    assert_eq!(
        why("down(s(x),y) -> down(x,s(y))"),
        "the first argument of down keeps shrinking, so every run ends"
    );
    assert_eq!(
        why("a -> b"),
        "no chain of calls can come back to the same rule, so every run ends"
    );
    let fair = why("walk(s(x)) -> 1/2 : walk(x) || 1/2 : walk(s(s(x)))");
    assert_contains(&fair, "walk");
    assert_contains(&fair, "does not rise on average");
    assert!(fair.ends_with("so a run ends with probability 1"), "{fair}");
}

#[test]
fn the_reason_counts_the_new_calls() {
    for (rules, made) in [
        (
            "a -> 1 : a || 1 : b",
            "on average at most 1/2 new calls of a,",
        ),
        (
            "a -> 1 : c(a,a) || 1 : b",
            "on average at most one new call of a and may make none,",
        ),
    ] {
        let why = why(rules);
        assert!(
            why.starts_with(&format!("a call of a makes {made}")),
            "{why}"
        );
    }
}

#[test]
fn a_sentence_does_not_take_a_variable_for_a_number() {
    let rules = "f(c(x,y)) -> f(x)  f(d(x,y)) -> f(x)";
    let sizes = "f(x) = 0 cost x; c(x,y) = x + y + 1; d(x,y) = x + y";
    let told = told(&write(
        &proof_for(rules)
            .rank("1 2", "", sizes, "1/1/ 2/1/", "1")
            .rank("2", "", "f(x) = 0 cost x; d(x,y) = x + 1", "2/1/", "2")
            .0,
    ));
    assert_contains(&told, "The cost falls by size(y) + 1.");
    // The size of y may be 0.
    assert_contains(
        &told,
        "before: x + y\n      after:  x\n      The cost does not rise.",
    );
}

#[test]
fn an_impossible_rule_is_told_as_such_even_if_a_stage_lists_it() {
    let mut padded = proof("no_recursion");
    let Stage::Descent(descent) = &mut padded.stages[0] else {
        panic!("nothing is left to chance")
    };
    descent.cases.push(2);
    let told_padded = told(&write(&padded));
    assert_eq!(told_padded, told(&stored("no_recursion")));
    assert_contains(&told_padded, "can use rule (3)");
}

#[test]
fn a_symbol_that_no_rule_has_is_left_out() {
    let mut padded = proof("both_halves");
    let Stage::Rank(rank) = &mut padded.stages[0] else {
        panic!("the walk has a rank stage")
    };
    let mut stray = rank.measure.symbols[0].clone();
    stray.arity = 900;
    rank.measure.symbols.push(stray);
    assert_eq!(told(&write(&padded)), told(&write(&proof("both_halves"))));
}

#[test]
fn a_huge_number_is_left_out() {
    let mut huge = proof("both_halves");
    let Stage::Rank(rank) = &mut huge.stages[0] else {
        panic!("the walk has a rank stage")
    };
    let factor = Rational::from_integer(10.into()).pow(400);
    let scale = |meaning: &mut Meaning| {
        let monomials = meaning.cost.iter_mut().flatten();
        monomials.for_each(|monomial| monomial.coefficient *= &factor)
    };
    rank.measure.symbols.iter_mut().for_each(scale);
    assert_contains(
        &told(&write(&huge)),
        "cost of f(x) is too long to write out",
    );
}

/// Drops or repeats a line, or changes the numbers in an attribute.
fn mutant(certificate: &str, random: &mut fastrand::Rng) -> String {
    let (head, proof) = certificate.split_once("<terminationProof").unwrap();
    let mut lines: Vec<String> = proof.lines().map(str::to_owned).collect();
    let at = random.usize(1..lines.len());
    let mut parts: Vec<String> = lines[at].split('"').map(str::to_owned).collect();
    match random.usize(..6) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(random.usize(1..=at), lines[at].clone()),
        _ if parts.len() < 3 => {}
        kind => {
            let value = 1 + 2 * random.usize(..parts.len() / 2);
            let number = random.usize(..16);
            parts[value] = match kind {
                2 => number.to_string(),
                _ => format!("{} {number}", parts[value]).trim().to_owned(),
            };
            lines[at] = parts.join("\"");
        }
    }
    format!("{head}<terminationProof{}", lines.join("\n"))
}

#[test]
fn whatever_the_checker_accepts_is_told() {
    let (mut random, mut told) = (fastrand::Rng::with_seed(1), 0);
    for (name, _) in fixtures("explained") {
        let mut certificate = stored(&name);
        for _ in 0..3000 {
            let next = mutant(&certificate, &mut random);
            if let Ok(page) = explain(next.as_bytes(), Medium::Html) {
                assert!(!page.contains("NaN") && !page.contains("by -"), "{next}");
                told += usize::from(next != certificate);
                certificate = next;
            }
        }
    }
    assert!(told > 200, "{told}");
}
