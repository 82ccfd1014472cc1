//! Times whole processes on the 158, one after the other.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use meander_tests::programs::{finish, path_of, text};

use crate::problems;
use crate::process::{largest, measured, median, milliseconds_of_each};
use crate::report::Report;

pub fn on_the_benchmarks(report: &mut Report) {
    let (problems, folder) = (
        problems::probabilistic(),
        tempfile::tempdir().expect("a scratch folder"),
    );
    let certificates: Vec<PathBuf> = (0..problems.len())
        .map(|index| folder.path().join(format!("{index}.xml")))
        .collect();
    let [mut runs, mut memory]: [Vec<f64>; 2] = Default::default();
    let [mut first_proofs, mut no_loops, mut checks]: [Vec<Vec<&str>>; 3] = Default::default();
    for (known, certificate) in problems.iter().zip(&certificates) {
        let prove: [&str; 4] = ["prove", &known.path, "--certificate", text(certificate)];
        let run = measured("meander", &prove);
        runs.push(run.seconds);
        memory.push(run.megabytes);
        if run.out.contains("no loop candidate") {
            no_loops.push(prove.to_vec());
        } else if run.out.starts_with("not ") {
            checks.push(vec![text(certificate), "--problem", &known.path]);
        }
        if known.disproved.is_some() {
            first_proofs.push([&prove[..], &["--goal", "past"]].concat());
        }
    }
    // The checks come first, as `--goal past` overwrites certificates.
    let checks = milliseconds_of_each("meander-check", &checks);
    let no_loops = milliseconds_of_each("meander", &no_loops);
    let first_proofs = milliseconds_of_each("meander", &first_proofs);
    let what = format!("--goal past on AProVE's {}", first_proofs.len());
    report.at_most(
        &format!("{what}: median"),
        median(first_proofs.clone()),
        5.0,
        "ms",
    );
    report.at_most(
        &format!("{what}: slowest"),
        largest(first_proofs),
        100.0,
        "ms",
    );
    report.at_most("default goal and effort: all", runs.iter().sum(), 30.0, "s");
    report.at_most("default goal and effort: slowest", largest(runs), 2.0, "s");
    report.at_most(
        "default goal and effort: peak memory",
        largest(memory),
        256.0,
        "MB",
    );
    report.at_most(
        &format!("the {} without a loop candidate: slowest", no_loops.len()),
        largest(no_loops),
        10.0,
        "ms",
    );
    report.at_most(
        &format!("checking the {} certificates: slowest", checks.len()),
        largest(checks),
        5.0,
        "ms",
    );
}

/// The seconds of `classify` on one problem, if its verdict stays open.
fn seconds_if_open(program: &Path, flags: &[&str]) -> Option<f64> {
    let began = Instant::now();
    let run = finish(Command::new(program).arg("classify").args(flags), b"");
    run.out
        .contains("\nopen: ")
        .then(|| began.elapsed().as_secs_f64())
}

/// Times the problems that stay open, where every technique spends its effort, on one thread and on
/// two. `MEANDER_BASELINE` may name another build of `meander`, which takes turns with this one.
pub fn on_open_problems(report: &mut Report) {
    let baseline = std::env::var_os("MEANDER_BASELINE").map(PathBuf::from);
    let program = path_of("meander");
    for strategy in ["full", "innermost"] {
        let [mut one, mut two, mut before]: [Vec<f64>; 3] = Default::default();
        for known in problems::probabilistic() {
            let flags = |jobs| [&known.path, "--strategy", strategy, "--jobs", jobs];
            if let Some(seconds) = seconds_if_open(&program, &flags("1")) {
                one.push(seconds);
                two.extend(seconds_if_open(&program, &flags("2")));
                before.extend(
                    baseline
                        .iter()
                        .flat_map(|it| seconds_if_open(it, &flags("1"))),
                );
            }
        }
        let [total, on_two, earlier]: [f64; 3] = [&one, &two, &before].map(|it| it.iter().sum());
        report.note(
            &format!("{strategy}: {} open problems, in all", one.len()),
            format!("{total:.1} s"),
        );
        report.note(
            &format!("{strategy}: slowest"),
            format!("{:.1} s", largest(one)),
        );
        report.at_least(
            &format!("{strategy}: two threads against one"),
            total / on_two,
            1.7,
            "×",
        );
        if baseline.is_some() {
            report.at_most(
                &format!("{strategy}: time against the baseline"),
                total / earlier,
                0.5,
                "×",
            );
        }
    }
}
