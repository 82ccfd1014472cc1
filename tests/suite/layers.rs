//! The prover's folders import one another in one direction only.

use std::path::{Path, PathBuf};

use crate::support::repository;

/// Each folder of `prover/src`, and those that it may import.
const LAYERS: [(&str, &[&str]); 9] = [
    ("work", &[]),
    ("math", &["work"]),
    ("trs", &["work", "math"]),
    ("api", &["work"]),
    ("explain", &["work", "math", "trs"]),
    ("export", &["work", "trs"]),
    ("engine", &["work", "trs", "api"]),
    ("techniques", &["work", "math", "trs", "api", "engine"]),
    ("certify", &["work", "api", "explain", "engine"]),
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|it| sources(&it.unwrap().path()))
            .collect(),
        Err(_) if path.extension().is_some_and(|it| it == "rs") => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// Each word that follows `prefix` below a folder, with its file. Comments and tests do not count.
fn named_after(prefix: &str, folder: &str) -> Vec<(String, PathBuf)> {
    let files = sources(&repository().join("prover/src").join(folder));
    assert!(!files.is_empty(), "{folder}");
    let mut found = Vec::new();
    for file in files
        .into_iter()
        .filter(|it| !it.to_string_lossy().ends_with("tests.rs"))
    {
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = code
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        for rest in lines.flat_map(|line| line.split(prefix).skip(1)) {
            let word = rest
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next();
            found.push((word.unwrap().to_owned(), file.clone()));
        }
    }
    found
}

#[test]
fn each_folder_imports_only_lower_ones() {
    for (place, (folder, allowed)) in LAYERS.iter().enumerate() {
        assert!(
            allowed
                .iter()
                .all(|it| LAYERS[..place].iter().any(|(lower, _)| lower == it))
        );
        for (other, file) in named_after("crate::", folder) {
            assert!(
                other == *folder || allowed.contains(&&*other),
                "{file:?} imports `{other}`"
            );
        }
    }
}

#[test]
fn no_technique_imports_another() {
    for (other, file) in named_after("crate::techniques::", "techniques") {
        assert!(
            file.iter().any(|part| *part == *other),
            "{file:?} imports `{other}`"
        );
    }
}

#[test]
fn no_search_calls_the_checker() {
    for folder in ["work", "math", "trs", "engine", "techniques"] {
        assert_eq!(named_after("meander_check::", folder), []);
    }
}
