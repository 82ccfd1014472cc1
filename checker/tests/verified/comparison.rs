//! Gives a folder of certificates to both checkers.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use meander_check::{Question, check};
use meander_schema::certificate::{Any, read_any};
use meander_tests::programs::finish;

use crate::program;

const VERDICTS: [&str; 3] = ["CERTIFIED", "REJECTED", "UNSUPPORTED"];
/// Files for one run of the program.
const BATCH: usize = 1000;
/// Above this many bytes, it may matter that parts of the verified check take more than linear work.
const LARGE: usize = 50_000;

/// How often both checkers had a verdict, by the certificate's proof rule and that verdict.
pub type Tally = BTreeMap<(&'static str, &'static str), usize>;

/// A first line, and the lines after it without the file's name.
struct Verdict {
    word: &'static str,
    details: Vec<String>,
}

fn everyday(bytes: &[u8]) -> Verdict {
    let (word, details) = match check(bytes, Question::default()) {
        Ok(proved) => ("CERTIFIED", proved.to_string()),
        Err(refusal) if refusal.is_unsupported() => ("UNSUPPORTED", refusal.to_string()),
        Err(refusal) => ("REJECTED", refusal.to_string()),
    };
    let details: Vec<String> = details.lines().map(str::to_owned).collect();
    Verdict { word, details }
}

fn verified(folder: &Path, names: &[String]) -> Vec<(String, Verdict)> {
    let run = finish(Command::new(program()).args(names).current_dir(folder), b"");
    let mut verdicts: Vec<(String, Verdict)> = Vec::new();
    let mut lines = run.out.lines();
    while let Some(line) = lines.next() {
        if let Some(word) = VERDICTS.into_iter().find(|&word| word == line) {
            let (name, first) = lines.next().unwrap().split_once(": ").unwrap();
            let details: Vec<String> = vec![first.to_owned()];
            verdicts.push((name.to_owned(), Verdict { word, details }));
        } else {
            verdicts.last_mut().unwrap().1.details.push(line.to_owned());
        }
    }
    assert_eq!(verdicts.len(), names.len(), "{}", run.err);
    assert_eq!(VERDICTS[run.code as usize], run.first_line());
    verdicts
}

/// What both checkers say of a certified claim: the claim, and any bound on the probability.
fn shown(verdict: &Verdict) -> Vec<&String> {
    let is_bound = |line: &&String| line.starts_with("bound: ends");
    let bounds = verdict.details.iter().filter(is_bound);
    bounds.chain(verdict.details.first()).collect()
}

/// The proof rule of the disproof, unless there is a proof of termination.
fn proof_rule(bytes: &[u8]) -> &'static str {
    match read_any(bytes) {
        Ok(Any::Integers(_)) => "integers",
        Ok(Any::Terms(certificate)) if certificate.termination.is_some() => "termination",
        Ok(Any::Terms(certificate)) => certificate.disproof.unwrap().proof_rule.keyword(),
        Err(_) => "unreadable",
    }
}

/// The verdict that they share, or why they need not. `None` is a disagreement.
fn outcome(size: usize, everyday: &Verdict, verified: &Verdict) -> Option<&'static str> {
    let (cause, verified_cause) = (&everyday.details[0], &verified.details[0]);
    // Every proof rule is covered, but not every encoding, nor an answer line that asks for more.
    let may_be_uncovered = ["the encoding", "the step from"]
        .iter()
        .any(|what| verified_cause.contains(what));
    match (everyday.word, verified.word) {
        ("CERTIFIED", "CERTIFIED") => (shown(everyday) == shown(verified)).then_some("CERTIFIED"),
        (_, "UNSUPPORTED") if verified_cause.contains("does not cover") => {
            may_be_uncovered.then_some("not covered")
        }
        (_, "UNSUPPORTED") if verified_cause.contains("unknown format version `3`") => {
            Some("not covered")
        }
        (word, other) if word == other => Some(word),
        // The checkers measure their work differently, but read alike.
        ("UNSUPPORTED", _) => (!cause.starts_with("line ")).then_some("past one limit"),
        (_, "UNSUPPORTED") if size > LARGE && verified_cause.ends_with("limit on work") => {
            Some("past one limit")
        }
        _ => None,
    }
}

/// The agreements, and each disagreement in words.
fn compare(folder: &Path, names: &[String]) -> (Tally, Vec<String>) {
    let (mut tally, mut disagreements) = (Tally::new(), Vec::<String>::new());
    let batches = names.chunks(BATCH);
    for (name, verified) in batches.flat_map(|batch| verified(folder, batch)) {
        let path = folder.join(name);
        let bytes = std::fs::read(&path).unwrap();
        let (rule, everyday) = (proof_rule(&bytes), everyday(&bytes));
        match outcome(bytes.len(), &everyday, &verified) {
            Some(outcome) => *tally.entry((rule, outcome)).or_default() += 1,
            None => disagreements.push(format!(
                "{} ({rule})\n  meander-check: {} {:?}\n  meander-verified: {} {:?}",
                path.display(),
                everyday.word,
                everyday.details,
                verified.word,
                verified.details
            )),
        }
    }
    (tally, disagreements)
}

/// Both checkers agree on every file of the folder.
pub fn assert_agreement(folder: &Path) -> Tally {
    let name = |entry: std::io::Result<std::fs::DirEntry>| entry.unwrap().file_name();
    let names = std::fs::read_dir(folder).unwrap().map(name);
    let names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
    let (mut tally, mut disagreements) = (Tally::new(), Vec::<String>::new());
    let cores = std::thread::available_parallelism().unwrap().get();
    std::thread::scope(|scope| {
        let shares = names.chunks(names.len().div_ceil(cores));
        let threads = shares.map(|share| scope.spawn(|| compare(folder, share)));
        for thread in Vec::from_iter(threads) {
            let (agreed, disagreed) = thread.join().unwrap();
            for (key, count) in agreed {
                *tally.entry(key).or_default() += count;
            }
            disagreements.extend(disagreed);
        }
    });
    for ((rule, outcome), count) in &tally {
        println!("{count:>7}  {rule}: {outcome}");
    }
    if let Some(first) = disagreements.first() {
        let (path, _) = first.split_once(" (").unwrap();
        let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
        let (count, all) = (disagreements.len(), disagreements.join("\n"));
        panic!("{count} disagreements:\n{all:.50000}\nThe first is about\n{text:.20000}");
    }
    tally
}
