//! Every export is valid CPF, and replays.

use std::path::{Path, PathBuf};
use std::process::Command;

use meander::Problem;
use meander_tests::programs::{finish, text};
use meander_tests::replay_cpf::replay;

use crate::problems::{self, CATEGORIES, Known};
use crate::process::batch;
use crate::report::Report;

/// Seconds for each problem. Most loops take milliseconds, and this keeps the other searches short.
const TIMEOUT: &str = "0.5";

fn read(path: &Path) -> Option<Problem> {
    Problem::read_named(text(path), &std::fs::read(path).ok()?).ok()
}

/// The fixtures without probabilities that have a meaning under the strategy.
fn plain_fixtures(strategy: &str) -> Vec<Known> {
    let strategy = strategy.parse().expect("a strategy");
    let is_plain = |problem: Problem| {
        let mut rules = problem.rules().iter();
        problem.integers().is_none()
            && problem.admits(strategy).is_ok()
            && rules.all(|rule| rule.outcomes.len() == 1)
    };
    let folders = meander_tests::fixtures("");
    let folders = folders.iter().filter(|(_, path)| path.is_dir());
    let files = folders.flat_map(|(name, _)| meander_tests::fixtures(name));
    let plain = files.filter(|(_, path)| read(path).is_some_and(is_plain));
    plain.map(|(_, path)| Known::nothing_about(&path)).collect()
}

fn is_valid(cpf: &str) -> bool {
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--huge", "--nonet", "--noout", "--schema"]);
    xmllint.arg(problems::folder().join("../formats/cpf/cpf3.xsd"));
    finish(xmllint.arg("-"), cpf.as_bytes()).code == 0
}

/// Disproves the problems and exports what it can. At least `least` must be exported.
fn export(report: &mut Report, title: &str, problems: &[Known], strategy: &str, least: usize) {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let out = text(scratch.path());
    let flags = ["--strategy", strategy, "--timeout", TIMEOUT, "--out", out];
    let certificates: Vec<Option<PathBuf>> = batch(problems, &flags).certificates;
    let (mut exported, mut invalid): (usize, Vec<&String>) = (0, Vec::new());
    for (known, certificate) in problems.iter().zip(&certificates) {
        let Some(certificate) = certificate else {
            continue;
        };
        let bytes = std::fs::read(certificate).expect("it was written");
        let Ok(cpf) = meander::export_cpf(&bytes) else {
            continue;
        };
        exported += 1;
        let problem = read(Path::new(&known.path)).expect("it was read before");
        let strategy = strategy.parse().expect("a strategy");
        let replays = std::panic::catch_unwind(|| replay(&cpf, problem.rules(), strategy));
        if replays.is_err() || !is_valid(&cpf) {
            invalid.push(&known.name);
        }
    }
    let disproved = certificates.iter().flatten().count();
    let what = format!("{title}: exported of {disproved} disproofs");
    report.count(&what, exported, least);
    let what = format!("{title}: invalid or not replayed");
    report.none(&what, invalid.into_iter());
}

pub fn check(report: &mut Report) {
    for ((category, strategy), least) in CATEGORIES.into_iter().zip([125, 3]) {
        let title = format!("fixtures, {strategy}");
        export(report, &title, &plain_fixtures(strategy), strategy, 2);
        let mut looping = problems::plain(category);
        looping.retain(|known| known.disproved.is_some());
        export(report, category, &looping, strategy, least);
    }
}
