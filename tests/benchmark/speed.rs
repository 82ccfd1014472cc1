//! Times whole processes on the 158, one after the other.

use meander_tests::programs::text;

use crate::problems;
use crate::process::{largest, measured, median, milliseconds};
use crate::report::Report;

pub fn on_the_benchmarks(report: &mut Report) {
    let (problems, folder) = (
        problems::probabilistic(),
        tempfile::tempdir().expect("a scratch folder"),
    );
    let certificate = folder.path().join("proof.xml");
    let certificate = text(&certificate);
    let [
        mut first_proofs,
        mut runs,
        mut memory,
        mut no_loops,
        mut checks,
    ]: [Vec<f64>; 5] = Default::default();
    for known in &problems {
        let prove: [&str; 4] = ["prove", &known.path, "--certificate", certificate];
        let run = measured("meander", &prove);
        runs.push(run.seconds);
        memory.push(run.megabytes);
        if run.out.contains("no loop candidate") {
            no_loops.push(milliseconds("meander", &prove));
        } else if run.out.starts_with("not ") {
            checks.push(milliseconds(
                "meander-check",
                &[certificate, "--problem", &known.path],
            ));
        }
        if known.disproved.is_some() {
            first_proofs.push(milliseconds(
                "meander",
                &[&prove[..], &["--goal", "past"]].concat(),
            ));
        }
    }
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
    for known in problems::probabilistic().iter().step_by(2) {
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
