//! Reading and proving with the libraries.

use std::sync::OnceLock;

use meander::{Answer, Claim, Options, Problem, Strategy};
use meander_schema::certificate::Disproof;
pub use meander_tests::*;

/// The rules that are read from a file.
pub fn shown(text: &str) -> String {
    let rules: Vec<String> = problem(text)
        .rules()
        .iter()
        .map(ToString::to_string)
        .collect();
    rules.join("; ")
}

pub fn prove_with(problem: &Problem, strategy: Strategy, goal: Claim) -> Answer {
    let mut options = Options::default();
    (options.strategy, options.goal) = (strategy, goal);
    meander::prove(problem, &options).unwrap()
}

pub fn prove(problem: &Problem) -> Answer {
    meander::prove(problem, &Options::for_problem(problem)).unwrap()
}

pub fn certificate_of(answer: &Answer) -> Disproof {
    meander_tests::read_disproof(answer.disproof().expect("a proof").certificate.as_bytes())
        .unwrap()
}

pub struct Proved {
    pub name: String,
    pub problem: Problem,
    pub certificate: Disproof,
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
