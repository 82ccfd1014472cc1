//! The TPDB problems, and what is known about them.

use std::path::{Path, PathBuf};

use meander::{Claim, Verdict};

pub fn folder() -> PathBuf {
    let beside = || meander_tests::repository().join("../shared/problems");
    std::env::var_os("MEANDER_PROBLEMS").map_or_else(beside, PathBuf::from)
}

pub struct Known {
    pub name: String,
    pub path: String,
    /// The strongest claim that no published termination proof rules out.
    pub strongest: Option<Claim>,
    /// What the other tools disprove.
    pub disproved: Option<Claim>,
}

impl Known {
    pub fn nothing_about(path: &Path) -> Known {
        let path = path.display().to_string();
        Known {
            name: path.clone(),
            path,
            strongest: Some(Claim::NotAst),
            disproved: None,
        }
    }

    /// What the file's header says is true under this key, such as `innermost` or `main`. It is
    /// `maybe` where there is no such line.
    pub fn header(&self, key: &str) -> Verdict {
        let text = std::fs::read_to_string(&self.path).expect("it can be read");
        let key = format!("; @{key} ");
        match text.lines().find_map(|line| line.strip_prefix(&key)) {
            None => Verdict::Maybe,
            Some("PAST") => Verdict::Sast,
            Some("AST-not-PAST") => Verdict::AstNotPast,
            Some("not-AST") => Verdict::NotAst,
            Some(other) => panic!("unknown truth {other} in {}", self.path),
        }
    }
}

/// The problems of a collection whose files state the truth in their headers.
pub fn labelled(collection: &str) -> Vec<Known> {
    let entries = std::fs::read_dir(folder().join(collection)).expect("the collection is there");
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| entry.expect("it can be listed").path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "ari"));
    paths.sort();
    paths
        .iter()
        .map(|path| Known::nothing_about(path))
        .collect()
}

/// The rows of a table whose first column names a problem of the collection.
fn listed(collection: &str, table: &str, facts: fn(&[&str]) -> [Option<Claim>; 2]) -> Vec<Known> {
    let folder = folder().join(collection);
    let table = std::fs::read_to_string(folder.join(table)).expect("the collection has its table");
    let known = |row: &str| {
        let cells: Vec<&str> = row.split('\t').collect();
        let [strongest, disproved] = facts(&cells);
        Known {
            name: cells[0].to_owned(),
            path: folder.join(cells[0]).display().to_string(),
            strongest,
            disproved,
        }
    };
    table.lines().skip(1).map(known).collect()
}

/// The paper's 158 problems.
pub fn probabilistic() -> Vec<Known> {
    listed("tpdb", "reference.tsv", |cells| {
        let strongest = match cells[1] {
            "PAST" => None,
            "AST" => Some(Claim::NotPast),
            _ => Some(Claim::NotAst),
        };
        [strongest, cells[2].to_lowercase().parse().ok()]
    })
}

/// The categories of plain rewrite systems, with their strategies.
pub const CATEGORIES: [(&str, &str); 2] =
    [("TRS_Standard", "full"), ("TRS_Innermost", "innermost")];

pub fn plain(category: &str) -> Vec<Known> {
    let mut all = listed("trs", "answers.tsv", |cells| {
        [cells[1] != "YES", cells[1] == "NO"].map(|holds| holds.then_some(Claim::NotAst))
    });
    all.retain(|known| known.name.starts_with(category));
    all
}
