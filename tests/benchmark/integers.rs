//! Systems with integers: each verdict and degree against what is known, with time and memory.

use std::path::{Path, PathBuf};

use meander::{Problem, Scope, Strategy, Verdict};
use meander_tests::disguise_integers::disguised;
use serde::Deserialize;

use crate::problems;
use crate::process::{largest, measured, median, milliseconds, milliseconds_of_each};
use crate::report::Report;

/// The problems whose verdict is expected not to be exact. Any other such fails the run.
const OPEN: &[&str] = &[
    "backoff_slots_uncapped.its",
    "drunk_bird_3d.its",
    "moving_goalposts.its",
    MPRF,
    "examples/nested_twn_inner_loop_exptime_classsize.koat",
];
/// KoAT's problems that are expected to get no bound, although the table has one.
const UNBOUNDED: &[&str] = &[
    MPRF,
    "examples/nested_twn003_inner_loop_classtime_mixedsize_exponential.koat",
];
const MPRF: &str = "examples/nested_mprf_inner_loop_classtime_expsize.koat";

const LEAST_EXACT_PROGRAMS: usize = 31;
const LEAST_EXACT_OF_KOAT: usize = 50;
const LEAST_BOUNDS_OF_KOAT: usize = 47;
const MEDIAN_MILLISECONDS: f64 = 20.0;
const SLOWEST_SECONDS: f64 = 5.0;
const MOST_MEGABYTES: f64 = 500.0;
/// A run of more seconds is far from the median, and is not timed again.
const SLOW: f64 = 0.2;
/// `ruin` may take this many times as long with large numbers.
const LARGE_NUMBERS_FACTOR: f64 = 2.0;

const RUIN: &str = "ruin(x, n) -> {1: ruin(x - 1, n), 1: ruin(x + 1, n)} if 0 < x < n";
/// A counter that jumps about among 100,000 values, and passes each once on its way to 0.
const LONG_CHAIN: &str = "next(x) -> {1: next(x), 2: next((21*x + 1) % 100000)} if x > 0";

#[derive(Deserialize)]
struct Answer {
    answer: String,
    expected_cost_at_most: Option<String>,
    cost_degree: Option<u32>,
}

struct Run {
    verdict: Verdict,
    cost: Option<String>,
    degree: Option<u32>,
    seconds: f64,
    megabytes: f64,
}

/// An error ends the benchmark.
fn classify(path: &Path) -> Run {
    let run = measured("meander", &["classify", "--format", "json", text_of(path)]);
    let found: Answer = serde_json::from_str(&run.out).expect("it prints JSON");
    Run {
        verdict: found.answer.parse().expect("an answer line"),
        cost: found.expected_cost_at_most,
        degree: found.cost_degree,
        seconds: run.seconds,
        megabytes: run.megabytes,
    }
}

fn text_of(path: &Path) -> &str {
    path.to_str().expect("a path in UTF-8")
}

struct Row {
    /// Its path within its collection.
    name: String,
    path: PathBuf,
    /// What its header or the table says.
    known: Verdict,
    known_degree: Option<u32>,
    /// Whether it is PAST and not SAST, so that only AST may be claimed.
    is_past_only: bool,
    run: Run,
}

impl Row {
    fn new(folder: &Path, name: &str, known: Verdict, known_degree: Option<u32>) -> Row {
        let path = folder.join(name);
        Row {
            name: name.to_owned(),
            run: classify(&path),
            path,
            known,
            known_degree,
            is_past_only: false,
        }
    }

    fn is_wrong(&self) -> bool {
        let scope: Scope = Strategy::Full.into();
        let says_more = ![Verdict::Maybe, Verdict::Ast].contains(&self.run.verdict);
        self.run.verdict.contradicts(&scope, self.known, &scope) || self.is_past_only && says_more
    }
}

/// The problems of a folder whose files state the truth in their headers.
fn labelled(folder: &Path) -> Vec<Row> {
    let entries = std::fs::read_dir(folder).expect("the collection is there");
    let name =
        |entry: std::io::Result<std::fs::DirEntry>| entry.ok()?.file_name().into_string().ok();
    let mut names: Vec<String> = entries
        .filter_map(name)
        .filter(|it| it.ends_with(".its"))
        .collect();
    names.sort();
    let row = |name: &String| {
        let text = std::fs::read_to_string(folder.join(name)).expect("it can be read");
        let known = match text.lines().find_map(|line| line.strip_prefix("# @truth ")) {
            Some("SAST") => Verdict::Sast,
            Some("AST-not-PAST") => Verdict::AstNotPast,
            Some("PAST-not-SAST") => Verdict::Ast,
            Some("not-AST") => Verdict::NotAst,
            other => panic!("unknown truth {other:?} in {name}"),
        };
        Row {
            is_past_only: known == Verdict::Ast,
            ..Row::new(folder, name, known, None)
        }
    };
    names.iter().map(row).collect()
}

fn of_koat() -> Vec<Row> {
    let folder = problems::folder().join("koat");
    let table = std::fs::read_to_string(folder.join("reference.tsv")).expect("it has its table");
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let known: Verdict = cells[1].parse().expect("an answer line");
        Row::new(&folder, cells[0], known, cells[2].parse().ok())
    };
    table.lines().skip(1).map(row).collect()
}

fn those<'a>(rows: &[&'a Row], test: impl Fn(&Row) -> bool) -> impl Iterator<Item = &'a String> {
    let kept = rows.iter().filter(move |row| test(row));
    kept.map(|row| &row.name)
}

fn write(folder: &Path, text: &str) -> PathBuf {
    let path = folder.join("problem.its");
    std::fs::write(&path, text).expect("a scratch file");
    path
}

pub fn measure(report: &mut Report) {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let programs = labelled(&meander_tests::fixture("integers"));
    let koat = of_koat();
    let traps = labelled(&problems::folder().join("integer-traps"));
    let solved: Vec<&Row> = programs.iter().chain(&koat).collect();
    let all: Vec<&Row> = solved.iter().copied().chain(&traps).collect();
    for row in &all {
        let degree = row
            .run
            .degree
            .map_or(String::new(), |it| format!(", degree {it}"));
        report.note(&row.name, format!("{}{degree}", row.run.verdict));
    }

    let exact = |rows: &[Row]| rows.iter().filter(|row| row.run.verdict.is_exact()).count();
    report.count("programs: exact", exact(&programs), LEAST_EXACT_PROGRAMS);
    report.count("KoAT's: exact", exact(&koat), LEAST_EXACT_OF_KOAT);
    let bounds = koat.iter().filter(|row| row.run.degree.is_some()).count();
    report.count("KoAT's: finite bounds", bounds, LEAST_BOUNDS_OF_KOAT);
    report.none("against a header or the table", those(&all, Row::is_wrong));
    let is_listed = |row: &Row, list: &[&str]| list.contains(&row.name.as_str());
    let is_lost = |row: &Row| !row.run.verdict.is_exact() && !is_listed(row, OPEN);
    report.none("not exact, and not listed as open", those(&solved, is_lost));
    let is_worse = |row: &Row| match (row.run.degree, row.known_degree) {
        (Some(degree), Some(known)) => degree > known,
        (None, Some(_)) => !is_listed(row, UNBOUNDED),
        (_, None) => false,
    };
    report.none(
        "no bound, or of a higher degree than the table's",
        those(&solved, is_worse),
    );
    let differs_in_disguise = |row: &Row| {
        let bytes = std::fs::read(&row.path).expect("it was read");
        let problem = Problem::read(&bytes).expect("it was read");
        classify(&write(
            scratch.path(),
            &disguised(&problem, bytes.len() as u64),
        ))
        .verdict
            != row.run.verdict
    };
    report.none(
        "another verdict after renaming and reordering",
        those(&all, differs_in_disguise),
    );

    report.at_most(
        "median",
        median_milliseconds(&solved),
        MEDIAN_MILLISECONDS,
        "ms",
    );
    report.at_most(
        "slowest",
        largest(all.iter().map(|row| row.run.seconds)),
        SLOWEST_SECONDS,
        "s",
    );
    report.at_most(
        "peak memory",
        largest(all.iter().map(|row| row.run.megabytes)),
        MOST_MEGABYTES,
        "MB",
    );
    at_scale(report, scratch.path());
}

fn median_milliseconds(rows: &[&Row]) -> f64 {
    let (quick, slow): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| row.run.seconds <= SLOW);
    let calls: Vec<Vec<&str>> = quick
        .iter()
        .map(|row| vec!["classify", text_of(&row.path)])
        .collect();
    let mut times = milliseconds_of_each("meander", &calls);
    times.extend(slow.iter().map(|row| 1000.0 * row.run.seconds));
    median(times)
}

/// Large numbers, and a long chain.
fn at_scale(report: &mut Report, scratch: &Path) {
    let mut inexact: Vec<String> = Vec::new();
    let mut solve = |start: &str, rule: &str, expected: &str| {
        let path = write(
            scratch,
            &format!("(THEORY Ints)\n(STARTTERM {start})\n{rule}\n"),
        );
        let run = classify(&path);
        if run.verdict != Verdict::Sast || run.cost.as_deref() != Some(expected) {
            inexact.push(format!("{start}: {}, {:?}", run.verdict, run.cost));
        }
        (path, run)
    };
    let [small, large] = [
        ("ruin(5, 10)", "25"),
        ("ruin(500000, 1000000)", "250000000000"),
    ]
    .map(|(start, steps)| {
        let (path, _) = solve(start, RUIN, steps);
        milliseconds("meander", &["classify", text_of(&path)])
    });
    report.at_most("ruin(5, 10)", small, MEDIAN_MILLISECONDS, "ms");
    report.at_most(
        "ruin(500000, 1000000), against that",
        large / small,
        LARGE_NUMBERS_FACTOR,
        "times",
    );
    let (_, run) = solve("next(1)", LONG_CHAIN, "299997/2");
    report.at_most(
        "a chain of 100,000 calls",
        run.seconds,
        SLOWEST_SECONDS,
        "s",
    );
    report.at_most("its memory", run.megabytes, MOST_MEGABYTES, "MB");
    report.none("without their exact expectation", inexact.iter());
}
