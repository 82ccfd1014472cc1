//! What the tests share.

pub mod forge;
pub mod naive;
pub mod programs;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use meander::{Answer, Options, Problem};
use meander_check::Question;
use meander_schema::certificate::{self, Certificate};
use meander_tests::generators;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn fixture(name: &str) -> PathBuf {
    repository().join("fixtures").join(name)
}

/// The files of a folder of fixtures, by name without the ending.
pub fn fixtures(folder: &str) -> Vec<(String, PathBuf)> {
    let entries = std::fs::read_dir(fixture(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    paths.into_iter().map(|path| (name(&path), path)).collect()
}

pub fn problem(text: &str) -> Problem {
    Problem::read(text.as_bytes()).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub fn load(name: impl AsRef<Path>) -> Problem {
    problem(&std::fs::read_to_string(fixture("").join(name)).unwrap())
}

pub fn prove(problem: &Problem) -> Answer {
    meander::prove(problem, &Options::for_problem(problem)).unwrap()
}

pub fn certificate_of(answer: &Answer) -> Certificate {
    certificate::read(answer.disproof().expect("a proof").certificate.as_bytes()).unwrap()
}

/// `CERTIFIED`, or the reason why not.
pub fn verdict(certificate: &Certificate) -> String {
    verdict_on(certificate::write(certificate).as_bytes())
}

pub fn verdict_on(bytes: &[u8]) -> String {
    match meander_check::check(bytes, Question::default()) {
        Ok(_) => "CERTIFIED".to_owned(),
        Err(refusal) if refusal.is_unsupported() => format!("UNSUPPORTED: {refusal}"),
        Err(refusal) => format!("REJECTED: {refusal}"),
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}

#[track_caller]
pub fn assert_rejected(certificate: &Certificate, reason: &str) {
    let verdict = verdict(certificate);
    assert!(
        verdict.starts_with("REJECTED"),
        "expected `{reason}`, got {verdict}"
    );
    assert_contains(&verdict, reason);
}

pub struct Proved {
    pub name: String,
    pub problem: Problem,
    pub certificate: Certificate,
}

/// The prover's certificates for the fixtures and for a few generated systems.
pub fn proofs() -> &'static [Proved] {
    static PROOFS: OnceLock<Vec<Proved>> = OnceLock::new();
    PROOFS.get_or_init(|| {
        let mut problems: Vec<(String, Problem)> = Vec::new();
        for folder in ["paper", "kinds", "traps"] {
            let is_past = |path: &PathBuf| {
                std::fs::read_to_string(path)
                    .unwrap()
                    .contains("@full PAST")
            };
            let files = fixtures(folder)
                .into_iter()
                .filter(|(_, path)| !is_past(path));
            problems.extend(files.map(|(name, path)| (format!("{folder}/{name}"), load(path))));
        }
        for excess in ["0", "1/100"].map(forge::number) {
            let radius = &excess + forge::number("1");
            let branching = generators::branching(14, &radius, &forge::number("9/10"), 1);
            problems.push((format!("branching {excess}"), problem(&branching)));
            problems.push((
                format!("one counter {excess}"),
                problem(&generators::one_counter(5, &excess, 1)),
            ));
        }
        let proved = |(name, problem): (String, Problem)| {
            let answer = prove(&problem);
            answer.claim().map(|_| Proved {
                name,
                certificate: certificate_of(&answer),
                problem,
            })
        };
        problems.into_iter().filter_map(proved).collect()
    })
}
