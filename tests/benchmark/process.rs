//! Runs the programs and measures whole processes.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use meander::{Claim, Verdict};
use meander_tests::programs::{finish, path_of};
use serde::Deserialize;

use crate::outcome::Outcome;
use crate::problems::Known;

pub struct Measured {
    pub out: String,
    pub seconds: f64,
    pub megabytes: f64,
}

/// One run under GNU time, which reports the peak resident memory.
pub fn measured(program: &str, arguments: &[&str]) -> Measured {
    let mut command = Command::new("time");
    command
        .args(["-f", "%M"])
        .arg(path_of(program))
        .args(arguments);
    let start = Instant::now();
    let run = finish(&mut command, b"");
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(run.code, 0, "{program} failed: {}{}", run.out, run.err);
    let kibibytes: f64 = run
        .err
        .lines()
        .last()
        .and_then(|line| line.parse().ok())
        .expect("`time` is GNU time");
    Measured {
        out: run.out,
        seconds,
        megabytes: kibibytes * 1024.0 / 1e6,
    }
}

/// The median of five runs.
pub fn milliseconds(program: &str, arguments: &[&str]) -> f64 {
    milliseconds_of_each(program, &[arguments.to_vec()])[0]
}

/// The same for several calls. They take turns, so one stall of the machine does not spoil a median.
pub fn milliseconds_of_each(program: &str, calls: &[Vec<&str>]) -> Vec<f64> {
    let mut times: Vec<Vec<f64>> = vec![Vec::new(); calls.len()];
    for _ in 0..5 {
        for (arguments, times) in calls.iter().zip(&mut times) {
            let mut command = Command::new(path_of(program));
            command.args(arguments).stdout(Stdio::null());
            let start = Instant::now();
            let status = command.status().expect("the program is built");
            times.push(1000.0 * start.elapsed().as_secs_f64());
            assert!(status.success(), "{arguments:?}");
        }
    }
    times.into_iter().map(median).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

#[derive(Deserialize)]
struct Row {
    answer: String,
    seconds: f64,
    certificate: Option<PathBuf>,
    termination_probability_at_most: Option<String>,
    expected_steps_at_most: Option<String>,
}

impl Row {
    fn outcome(&self) -> Outcome {
        let bounds = [
            &self.termination_probability_at_most,
            &self.expected_steps_at_most,
        ];
        Outcome::read(&self.answer, bounds.map(|it| it.as_deref().unwrap_or("")))
    }
}

pub struct Batch {
    /// In the order of the problems.
    pub claims: Vec<Option<Claim>>,
    pub verdicts: Vec<Verdict>,
    pub outcomes: Vec<Outcome>,
    pub certificates: Vec<Option<PathBuf>>,
    pub seconds: Vec<f64>,
    pub slowest: f64,
    pub megabytes: f64,
}

/// Runs `meander batch`, which fails on any file that it cannot read.
pub fn batch(problems: &[Known], flags: &[&str]) -> Batch {
    let paths = problems.iter().map(|known| known.path.as_str());
    let arguments: Vec<&str> = ["batch", "--format", "json"]
        .into_iter()
        .chain(flags.iter().copied())
        .chain(paths)
        .collect();
    let run = measured("meander", &arguments);
    let rows: Vec<Row> = serde_json::from_str(&run.out).expect("batch prints JSON");
    assert_eq!(rows.len(), problems.len());
    Batch {
        claims: rows.iter().map(|row| row.answer.parse().ok()).collect(),
        verdicts: rows
            .iter()
            .map(|row| row.answer.parse().expect("an answer line"))
            .collect(),
        outcomes: rows.iter().map(Row::outcome).collect(),
        certificates: rows.iter().map(|row| row.certificate.clone()).collect(),
        seconds: rows.iter().map(|row| row.seconds).collect(),
        slowest: largest(rows.iter().map(|row| row.seconds)),
        megabytes: run.megabytes,
    }
}

impl Batch {
    /// The number of answers that are at least this strong.
    pub fn count(&self, least: Claim) -> usize {
        self.claims
            .iter()
            .filter(|claim| **claim >= Some(least))
            .count()
    }

    /// The names of the problems whose answer passes the test.
    pub fn those<'a>(
        &'a self,
        problems: &'a [Known],
        test: fn(&Known, Option<Claim>) -> bool,
    ) -> impl Iterator<Item = &'a String> {
        problems
            .iter()
            .zip(&self.claims)
            .filter(move |(known, claim)| test(known, **claim))
            .map(|(known, _)| &known.name)
    }

    pub fn wrong<'a>(&'a self, problems: &'a [Known]) -> impl Iterator<Item = &'a String> {
        self.those(problems, |known, claim| claim > known.strongest)
    }
}
