//! What the tests share.

pub mod forge;
pub mod naive;
pub mod programs;
pub mod sums;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use meander::{Answer, Claim, Options, Problem, Strategy};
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

/// A system in WST format, with the variables `x`, `y` and `u`.
pub fn rules(text: &str) -> Problem {
    problem(&format!("(VAR x y u) (RULES {text})"))
}

/// What a fixture's header says is true under the strategy, if it says so.
pub fn truth(path: &Path, strategy: Strategy) -> Option<Option<Claim>> {
    let (text, header) = (
        std::fs::read_to_string(path).unwrap(),
        format!("; @{strategy} "),
    );
    Some(
        match text.lines().find_map(|line| line.strip_prefix(&header))? {
            "PAST" => None,
            "AST-not-PAST" => Some(Claim::NotPast),
            "not-AST" => Some(Claim::NotAst),
            other => panic!("unknown truth {other}"),
        },
    )
}

pub fn prove_with(problem: &Problem, strategy: Strategy, goal: Claim) -> Answer {
    let mut options = Options::default();
    (options.strategy, options.goal) = (strategy, goal);
    meander::prove(problem, &options).unwrap()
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

/// The folders whose fixtures each need one proof rule, or are just on the other side of it.
pub const FAMILIES: [&str; 8] = [
    "kinds",
    "duplication",
    "growth",
    "two_counters",
    "closing",
    "exponential",
    "context",
    "normal_arguments",
];

/// The prover's certificates for the fixtures and for a few generated systems.
pub fn proofs() -> &'static [Proved] {
    static PROOFS: OnceLock<Vec<Proved>> = OnceLock::new();
    PROOFS.get_or_init(|| {
        let mut proofs: Vec<Proved> = Vec::new();
        let mut add = |name: String, problem: Problem, strategy: Strategy, goal: Claim| {
            let answer = prove_with(&problem, strategy, goal);
            proofs.extend(answer.claim().map(|_| Proved {
                name,
                certificate: certificate_of(&answer),
                problem,
            }));
        };
        for folder in FAMILIES.into_iter().chain(["paper", "traps"]) {
            for (name, path) in fixtures(folder) {
                for strategy in [Strategy::Full, Strategy::Innermost] {
                    if let Some(goal) = truth(&path, strategy).unwrap_or(Some(Claim::NotAst)) {
                        add(
                            format!("{folder}/{name} {strategy}"),
                            load(&path),
                            strategy,
                            goal,
                        );
                    }
                }
            }
        }
        for excess in ["0", "1/100"].map(forge::number) {
            let branching = generators::branching(
                14,
                &(&excess + forge::number("1")),
                &forge::number("9/10"),
                1,
            );
            add(
                format!("branching {excess}"),
                problem(&branching),
                Strategy::Full,
                Claim::NotAst,
            );
            let automaton = generators::one_counter(5, &excess, 1);
            add(
                format!("one counter {excess}"),
                problem(&automaton),
                Strategy::Full,
                Claim::NotAst,
            );
        }
        proofs
    })
}
