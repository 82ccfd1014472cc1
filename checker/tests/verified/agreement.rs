//! On every proof rule, the verified checker says what `meander-check` says.

use std::path::{Path, PathBuf};

use meander_check::{Question, check};
use meander_schema::certificate::{Certificate, read, write};
use meander_tests::fixture;
use meander_tests::mutation::Mutator;
use meander_tests::saved::{self, save_in};

use crate::comparison::{Tally, assert_agreement};

/// The proof rules whose kinds `Mutator` changes.
const WITH_KINDS: [&str; 9] = [
    "drift",
    "normalArguments",
    "twoCounters",
    "closingSubstitution",
    "contextPumping",
    "duplication",
    "growth",
    "exponentialValues",
    "product",
];
/// For each of them.
const MUTANTS: usize = 2000;

fn certificates_below(folder: &Path) -> Vec<Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let below = |path: &PathBuf| match path.extension() {
        _ if path.is_dir() => certificates_below(path),
        Some(ending) if ending == "xml" => vec![std::fs::read(path).unwrap()],
        _ => Vec::new(),
    };
    paths.iter().flat_map(below).collect()
}

fn saved_folder() -> PathBuf {
    saved::folder().expect("checker/verified/test names the folder")
}

fn assert_each_rule_has(tally: &Tally, verdict: &'static str, least: usize) {
    for rule in WITH_KINDS {
        let count = tally.get(&(rule, verdict)).copied().unwrap_or(0);
        assert!(count >= least, "{rule}: only {count} are {verdict}");
    }
}

#[test]
#[ignore = "needs meander-verified"]
fn on_the_fixtures() {
    let folder = tempfile::tempdir().unwrap();
    for bytes in certificates_below(&fixture("")) {
        save_in(folder.path(), &bytes);
    }
    let tally = assert_agreement(folder.path());
    assert_each_rule_has(&tally, "CERTIFIED", 1);
    assert!(tally[&("indexedTerms", "CERTIFIED")] >= 2);
    assert!(tally[&("termination", "CERTIFIED")] >= 20);
    assert!(tally[&("integers", "not covered")] >= 10);
}

#[test]
#[ignore = "needs meander-verified"]
fn on_the_forgeries_and_mutants_of_the_other_tests() {
    let tally = assert_agreement(&saved_folder());
    assert_each_rule_has(&tally, "CERTIFIED", 2);
    assert_each_rule_has(&tally, "REJECTED", 10);
    assert!(tally[&("indexedTerms", "CERTIFIED")] >= 10);
    assert!(tally[&("indexedTerms", "REJECTED")] >= 1000);
    assert!(tally[&("termination", "CERTIFIED")] >= 100);
    assert!(tally[&("termination", "REJECTED")] >= 10_000);
    assert!(tally[&("unreadable", "REJECTED")] > 1000);
}

/// The other tests have few mutants of the rarer rules. A mutant that is valid is mutated further.
#[test]
#[ignore = "needs meander-verified"]
fn on_as_many_mutants_of_each_rule() {
    let documents = [fixture(""), saved_folder()].map(|folder| certificates_below(&folder));
    let disproofs = documents.iter().flatten().filter_map(|bytes| {
        let certificate = read(bytes).ok().filter(|_| bytes.len() < 6000)?;
        let is_valid =
            certificate.termination.is_none() && check(bytes, Question::default()).is_ok();
        is_valid.then_some(certificate)
    });
    let disproofs: Vec<Certificate> = disproofs.collect();
    let (folder, mut mutator) = (tempfile::tempdir().unwrap(), Mutator::new(8));
    for rule in WITH_KINDS {
        let by_rule = |certificate: &&Certificate| {
            let disproof = certificate.disproof.as_ref();
            disproof.is_some_and(|disproof| disproof.proof_rule.keyword() == rule)
        };
        let mut valid: Vec<Certificate> = disproofs.iter().filter(by_rule).cloned().collect();
        for round in 0..MUTANTS {
            let mutant = mutator.certificate_mutant(&valid[round % valid.len()]);
            let text = write(&mutant);
            save_in(folder.path(), text.as_bytes());
            let is_valid = check(text.as_bytes(), Question::default()).is_ok();
            if is_valid && !valid.contains(&mutant) {
                valid.push(mutant);
            }
        }
    }
    let tally = assert_agreement(folder.path());
    assert_each_rule_has(&tally, "CERTIFIED", 10);
    assert_each_rule_has(&tally, "REJECTED", 500);
}
