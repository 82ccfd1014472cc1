//! How time and memory grow with generated input.

use std::path::Path;

use meander_schema::certificate::write;
use meander_tests::forge::{Plan, forge, leaf, mark, number, step};
use meander_tests::programs::text;
use meander_tests::{cliffs, generators, rules};

use crate::process::{measured, milliseconds};
use crate::report::Report;

pub fn measure(report: &mut Report) {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let file = folder.path().join("input");
    large_trees(report, &file);
    many_kinds(report, &file);
    cliffs(report, &file);
    endless_search(report, &file);
}

fn cliffs(report: &mut Report, file: &Path) {
    let classify: [&str; 2] = ["classify", text(file)];
    for family in cliffs::FAMILIES {
        let name = family.name;
        let mut exact: usize = 0;
        let [small, large] = [family.size / 10, family.size].map(|size: usize| {
            std::fs::write(file, (family.rules)(size)).expect("a scratch file");
            exact += usize::from(
                measured("meander", &classify).out.lines().next() == Some(family.truth),
            );
            let time = milliseconds("meander", &classify);
            report.note(&format!("{name}: size {size}"), format!("{time:.0} ms"));
            time
        });
        report.count(&format!("{name}: exact"), exact, 2);
        report.at_most(
            &format!("{name}: ten times the size"),
            large / small,
            30.0,
            "×",
        );
    }
}

/// A balanced tree with twice as many nodes as steps, and one more.
fn balanced(steps: usize) -> Plan {
    match steps {
        0 => leaf([mark("")]),
        _ => step(1, "", [balanced(steps / 2), balanced((steps - 1) / 2)]),
    }
}

fn large_trees(report: &Report, file: &Path) {
    let system = rules("f(x,y) -> 1 : f(y,x) || 2 : f(x,y)");
    let [small, large] = [10_000, 100_000].map(|nodes: usize| {
        std::fs::write(
            file,
            write(&forge(&system).kind("f(x,y)", balanced(nodes / 2)).done()),
        )
        .expect("a scratch file");
        let (time, memory) = (
            milliseconds("meander-check", &[text(file)]),
            measured("meander-check", &[text(file)]).megabytes,
        );
        report.note(
            &format!("checking {nodes} nodes, in {memory:.0} MB"),
            format!("{time:.0} ms"),
        );
        (time, memory)
    });
    report.at_most("ten times the nodes: time", large.0 / small.0, 12.0, "×");
    report.at_most("ten times the nodes: memory", large.1 / small.1, 12.0, "×");
}

fn many_kinds(report: &mut Report, file: &Path) {
    type Generator = fn(usize) -> String;
    let classes: [(&str, Generator); 4] = [
        ("branching", |kinds| {
            generators::branching(kinds, &number("1"), &number("9/10"), 1)
        }),
        ("branching, long weights", |kinds| {
            generators::branching_by_columns(kinds, &number("1"), 1)
        }),
        ("one counter", |kinds| {
            generators::one_counter(kinds, &number("0"), 1)
        }),
        ("one counter, long weights", |kinds| {
            generators::one_counter_by_columns(kinds, &number("0"), 1)
        }),
    ];
    let prove: [&str; 6] = ["prove", text(file), "--goal", "past", "--timeout", "30"];
    for (class, generate) in classes {
        let mut solved: usize = 0;
        let [small, large] = [100, 1000].map(|kinds: usize| {
            std::fs::write(file, generate(kinds)).expect("a scratch file");
            let run = measured("meander", &prove);
            let is_solved = run.out.starts_with("not PAST");
            solved += usize::from(is_solved);
            let time = if is_solved {
                milliseconds("meander", &prove)
            } else {
                1000.0 * run.seconds
            };
            report.note(&format!("{class}: {kinds} kinds"), format!("{time:.0} ms"));
            time
        });
        report.count(&format!("{class}: solved"), solved, 2);
        report.at_most(
            &format!("{class}: ten times the kinds"),
            large / small,
            100.0,
            "×",
        );
    }
}

/// The system is PAST and has ever larger terms, so without a proof of that, only the bound on
/// memory ends the search.
fn endless_search(report: &mut Report, file: &Path) {
    std::fs::write(
        file,
        "(VAR x) (RULES f(x) -> f(c(x,x,x,x,x,x,x,x)) || 9 : stop)",
    )
    .expect("a scratch file");
    let run = measured(
        "meander",
        &[
            "prove",
            text(file),
            "--timeout",
            "600",
            "--without=quick proof",
        ],
    );
    report.count(
        "--timeout 600: says that its memory limit stopped it",
        run.out.matches("memory limit").count(),
        1,
    );
    report.note(
        "--timeout 600: peak memory",
        format!("{:.0} MB", run.megabytes),
    );
}
