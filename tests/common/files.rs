//! Fixtures and problems.

use std::path::{Path, PathBuf};

use meander_check::{Certified, Claim, Problem, Question, Strategy, check};
use meander_schema::certificate::{Certificate, Termination, read};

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

pub fn load(name: impl AsRef<Path>) -> Problem {
    problem(&std::fs::read_to_string(fixture("").join(name)).unwrap())
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The text of a certificate that is stored with a release.
pub fn frozen(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("frozen/{name}.xml"))).unwrap()
}

/// The same for format 2.
pub fn frozen_2(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("frozen_2/{name}.xml"))).unwrap()
}

/// The same for a certificate with a start.
pub fn frozen_start(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("frozen_starts/{name}.xml"))).unwrap()
}

/// The stored certificates with a start, and what each shows. Nothing better is true of its start.
pub fn stored_starts() -> Vec<(Certificate, Certified)> {
    let stored = |(name, _): &(String, PathBuf)| {
        let bytes = frozen_start(name).into_bytes();
        let proved = check(&bytes, Question::default()).unwrap();
        (read(&bytes).unwrap(), proved)
    };
    fixtures("frozen_starts").iter().map(stored).collect()
}

/// The stored proofs of termination.
pub fn frozen_proofs() -> Vec<Termination> {
    let proof = |name: &str| {
        read(frozen_2(name).as_bytes())
            .unwrap()
            .termination
            .unwrap()
    };
    fixtures("frozen_2")
        .iter()
        .map(|(name, _)| proof(name))
        .collect()
}
