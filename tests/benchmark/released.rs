//! What was released stays true: its certificates are accepted, and no answer or bound gets weaker.
//!
//! The parts `answers`, `classify` and `start` hold their own runs against the releases, so that no
//! problem is searched twice. This part does the rest.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use meander::Verdict;
use meander_tests::programs::{finish, run, text};
use tempfile::TempDir;

use crate::outcome::{self, Outcome};
use crate::problems::{self, Known};
use crate::process::{Batch, batch};
use crate::report::Report;

/// A folder of an archive, and the flags that ask its question.
type Question = (&'static str, &'static [&'static str]);

const FULL: Question = ("full", &["--strategy=full"]);
const INNERMOST: Question = ("innermost", &["--strategy=innermost"]);
const MAIN: Question = ("main", &["--strategy=innermost", "--start=main"]);

/// How the names of the paper's 158 problems start.
const TPDB: &str = "tpdb/";

pub struct Release {
    name: &'static str,
    questions: &'static [Question],
    certificates: usize,
}

/// The answers of `prove`, at commit 73da06f.
const FORMAT_1: Release = Release {
    name: "format-1",
    questions: &[FULL, INNERMOST],
    certificates: 206,
};

/// The answers of `classify`, at commit 2180e53.
const FORMAT_2: Release = Release {
    name: "format-2",
    questions: &[FULL, INNERMOST, MAIN],
    certificates: 491,
};

const RELEASES: [Release; 2] = [FORMAT_1, FORMAT_2];

impl Release {
    fn unpacked(&self) -> TempDir {
        let archive = problems::folder().join(format!("../released/{}.tar.gz", self.name));
        let scratch = tempfile::tempdir().expect("a scratch folder");
        let mut tar = Command::new("tar");
        tar.arg("-xzf").arg(archive).arg("-C").arg(scratch.path());
        let unpacked = finish(&mut tar, b"");
        assert_eq!(unpacked.code, 0, "{}", unpacked.err);
        scratch
    }

    fn answers(&self, folder: &str) -> Vec<(String, Outcome)> {
        answers_in(&self.unpacked().path().join(folder))
    }
}

fn answers_in(folder: &Path) -> Vec<(String, Outcome)> {
    let table = std::fs::read_to_string(folder.join("answers.tsv"));
    outcome::table(&table.expect("each folder has its answers"))
}

/// The outcomes of this run of the benchmark, by the paths of their problems.
#[derive(Default)]
pub struct Outcomes(HashMap<String, Outcome>);

impl Outcomes {
    pub fn add(&mut self, problems: &[Known], run: &Batch) {
        let paths = problems.iter().map(|known| known.path.clone());
        self.0.extend(paths.zip(run.outcomes.iter().cloned()));
    }

    /// Holds the outcomes of `classify` against each release that has this folder.
    pub fn compare_verdicts(&self, report: &mut Report, folder: &str) {
        let has_folder = |release: &&Release| release.questions.iter().any(|it| it.0 == folder);
        let releases: Vec<&Release> = RELEASES.iter().filter(has_folder).collect();
        assert!(!releases.is_empty(), "no release has the folder {folder}");
        for release in releases {
            self.compare(report, release, folder, &release.answers(folder));
        }
    }

    /// Holds the outcomes of `prove` on the 158 against the disproofs of each release.
    pub fn compare_disproofs(&self, report: &mut Report, folder: &str) {
        for release in &RELEASES {
            let answers = release.answers(folder).into_iter();
            let disproofs: Vec<(String, Outcome)> = answers
                .filter(|(problem, _)| problem.starts_with(TPDB))
                .map(|(problem, outcome)| (problem, outcome.disproof()))
                .collect();
            self.compare(report, release, folder, &disproofs);
        }
    }

    fn compare(
        &self,
        report: &mut Report,
        release: &Release,
        folder: &str,
        released: &[(String, Outcome)],
    ) {
        let now = |problem: &str| self.0.get(text(&problems::folder().join(problem)));
        let (name, count) = (release.name, released.len());
        report.none(
            &format!("{folder}: weaker than in {name}, of {count}"),
            outcome::regressions(released, now).iter(),
        );
    }
}

pub fn check(report: &mut Report) {
    for release in &RELEASES {
        check_certificates(report, release);
    }
    // No other part runs `prove` on the programs and the traps.
    for (folder, flags) in FORMAT_1.questions {
        let mut released = FORMAT_1.answers(folder);
        released.retain(|(name, old)| !name.starts_with(TPDB) && old.verdict != Verdict::Maybe);
        let paths = released.iter().map(|row| problems::folder().join(&row.0));
        let problems: Vec<Known> = paths.map(|path| Known::nothing_about(&path)).collect();
        let mut now = Outcomes::default();
        now.add(&problems, &batch(&problems, flags));
        now.compare(report, &FORMAT_1, folder, &released);
    }
}

/// Each answer but `maybe` has a certificate, which must prove it for its problem and question.
fn check_certificates(report: &mut Report, release: &Release) {
    let scratch = release.unpacked();
    let (mut certified, mut refused): (usize, Vec<String>) = (0, Vec::new());
    for (folder, flags) in release.questions {
        let stored = scratch.path().join(folder);
        for (name, Outcome { verdict, .. }) in answers_in(&stored) {
            if verdict == Verdict::Maybe {
                continue;
            }
            let certificate = stored.join(format!("{name}.xml"));
            let problem = std::path::absolute(problems::folder().join(&name));
            let problem = problem.expect("the path is not empty");
            let claim = format!("--claim={verdict}");
            let arguments = [text(&certificate), "--problem", text(&problem), &claim];
            let checked = run("meander-check", &[&arguments, *flags].concat(), "");
            match (checked.code, checked.first_line()) {
                (0, "CERTIFIED") => certified += 1,
                _ => refused.push(format!("{folder}/{name}: {}{}", checked.out, checked.err)),
            }
        }
    }
    let what = |figure: &str| format!("{}: stored certificates {figure}", release.name);
    report.none(&what("refused"), refused.iter());
    report.count(&what("certified"), certified, release.certificates);
}
