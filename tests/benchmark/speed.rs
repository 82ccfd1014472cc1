//! Times whole processes on the 158, one after the other.

use std::path::PathBuf;

use meander_tests::programs::text;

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
    report.at_most("default goal and effort: all", runs.iter().sum(), 60.0, "s");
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

/// The default effort is the same work on any number of threads.
pub fn on_two_cores(report: &mut Report) {
    let (mut one, mut two, mut count) = (0.0, 0.0, 0);
    for known in problems::probabilistic() {
        let alone = measured("meander", &["prove", &known.path, "--jobs", "1"]);
        if alone.out.contains("the default effort is spent") {
            one += alone.seconds;
            two += measured("meander", &["prove", &known.path, "--jobs", "2"]).seconds;
            count += 1;
        }
    }
    report.at_least(
        &format!("work per second on two threads, {count} full searches"),
        one / two,
        1.6,
        "×",
    );
}
