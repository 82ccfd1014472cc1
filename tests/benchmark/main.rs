//! Measures the release build against its targets. `docs/benchmarks.md` has the method.
//!
//! A missed count or a wrong answer fails the run. A missed time is only reported, as it depends on
//! the machine.

mod answers;
mod classify;
mod cpf;
mod deeper;
mod host;
mod integers;
mod outcome;
mod problems;
mod process;
mod released;
mod report;
mod scale;
mod speed;
mod start;

use std::process::ExitCode;
use std::time::Instant;

use report::Report;

/// A name, whether it runs unless others are named, and the measurement.
type Part = (&'static str, bool, fn(&mut Report));

const PARTS: [Part; 15] = [
    ("answers", true, answers::probabilistic),
    ("classify", true, classify::measure),
    ("start", true, start::measure),
    ("integers", true, integers::measure),
    ("released", true, released::check),
    ("cpf", true, cpf::check),
    ("theorems", false, answers::by_theorem),
    ("invariance", false, answers::in_disguise),
    ("trs-sample", true, answers::plain_sample),
    ("speed", false, speed::on_the_benchmarks),
    ("cores", false, speed::on_open_problems),
    ("scale", true, scale::measure),
    ("trs", false, answers::plain),
    ("classify-trs", false, classify::plain),
    ("deeper", false, deeper::measure),
];

fn main() -> ExitCode {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let names: [&str; 15] = PARTS.map(|(name, ..)| name);
    if let Some(unknown) = named.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("error: `{unknown}` is none of {}", names.join(", "));
        return ExitCode::from(2);
    }
    if named != ["scale"] && !problems::folder().is_dir() {
        eprintln!(
            "error: the problems are not in {}; set MEANDER_PROBLEMS",
            problems::folder().display()
        );
        return ExitCode::from(2);
    }
    let mut report = Report::default();
    for (name, is_usual, measure) in PARTS {
        if named.iter().any(|word| word == name) || (named.is_empty() && is_usual) {
            println!("\n{name}");
            let began = Instant::now();
            if let Some(stolen) = host::stolen_during(|| measure(&mut report)) {
                let percent = format!("{:.0} %", 100.0 * stolen);
                report.note("time that the host withheld, of one core", percent);
            }
            report.note("this part took", format!("{} s", began.elapsed().as_secs()));
        }
    }
    report.exit_code()
}
