//! What was released stays true: its certificates are accepted, and no answer gets weaker.

use std::path::Path;
use std::process::Command;

use meander_tests::programs::{finish, run, text};
use tempfile::TempDir;

use crate::problems::{self, Known};
use crate::process::batch;
use crate::report::Report;

const CERTIFICATES: usize = 206;

/// The problems that the release disproved, from its folder for one strategy.
pub fn disproved(folder: &Path) -> Vec<Known> {
    let table = std::fs::read_to_string(folder.join("answers.tsv"));
    let table = table.expect("each strategy has its answers");
    let known = |row: &str| {
        let (name, answer) = row.split_once('\t').expect("a problem and its answer");
        (answer != "maybe").then(|| Known {
            name: name.to_owned(),
            path: problems::folder().join(name).display().to_string(),
            strongest: Some(meander::Claim::NotAst),
            disproved: Some(answer.parse().expect("an answer line")),
        })
    };
    table.lines().skip(1).filter_map(known).collect()
}

pub fn unpacked() -> TempDir {
    let archive = problems::folder().join("../released/format-1.tar.gz");
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let mut tar = Command::new("tar");
    tar.arg("-xzf").arg(archive).arg("-C").arg(scratch.path());
    let unpacked = finish(&mut tar, b"");
    assert_eq!(unpacked.code, 0, "{}", unpacked.err);
    scratch
}

pub fn check(report: &mut Report) {
    let (scratch, mut certified) = (unpacked(), 0);
    for strategy in ["full", "innermost"] {
        let folder = scratch.path().join(strategy);
        let problems = disproved(&folder);
        let is_certified = |known: &&Known| {
            let certificate = folder.join(format!("{}.xml", known.name));
            let problem = std::path::absolute(&known.path).expect("the path is not empty");
            let claim = known.disproved.expect("it is disproved").to_string();
            let arguments = [
                text(&certificate),
                "--problem",
                text(&problem),
                "--strategy",
                strategy,
                "--claim",
                &claim,
            ];
            let checked = run("meander-check", &arguments, "");
            (checked.code, checked.first_line()) == (0, "CERTIFIED")
        };
        let (accepted, refused): (Vec<&Known>, Vec<&Known>) =
            problems.iter().partition(is_certified);
        certified += accepted.len();
        report.none(
            &format!("{strategy}: stored certificates refused"),
            refused.iter().map(|known| &known.name),
        );
        report.none(
            &format!("{strategy}: answers that got weaker"),
            batch(&problems, &["--strategy", strategy])
                .those(&problems, |known, claim| claim < known.disproved),
        );
    }
    report.count("stored certificates certified", certified, CERTIFICATES);
}
