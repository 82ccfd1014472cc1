//! `solver`: the entry point that the Termination Competition calls.

mod arguments;
mod cpf;
#[path = "../shared/process.rs"]
mod process;
mod reply;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use meander::{Error, Options, Problem, Start, Strategy};
use meander_schema::limits::PROBLEM_BYTES;
use meander_schema::text::read_file;

use arguments::Arguments;
use reply::Reply;

/// The share of the time-out that is used. The rest covers starting and ending the process.
const USABLE_TIME: f64 = 0.9;

/// The reply, or why the problem cannot be tried.
fn solve(arguments: &Arguments, category: &str, file: &Path) -> Result<Reply, String> {
    let start = Instant::now();
    let (probabilistic, strategy) = match category {
        "PTRS_Standard" => (true, Strategy::Full),
        "PTRS_Innermost" => (true, Strategy::Innermost),
        "TRS_Standard" | "SRS_Standard" => (false, Strategy::Full),
        "TRS_Innermost" => (false, Strategy::Innermost),
        _ => return Err(format!("the category {category} is not supported")),
    };
    let wants_cpf = arguments.asks_for_cpf(probabilistic)?;
    if probabilistic && wants_cpf {
        return Err(format!(
            "CPF has no probabilities, so --cpf cannot answer in {category}: use --cert"
        ));
    }
    let name = file.display();
    let bytes =
        read_file(file, PROBLEM_BYTES).map_err(|error| format!("cannot read {name}: {error}"))?;
    let problem = Problem::read_named(&name.to_string(), &bytes)
        .map_err(|error| format!("{name}:{error}"))?;
    if problem.integers().is_some() {
        return Err(format!(
            "{name} has integers, which {category} does not: use `meander classify`"
        ));
    }
    if !probabilistic && problem.rules().iter().any(|rule| rule.outcomes.len() > 1) {
        return Err(format!("{name} is probabilistic, which {category} is not"));
    }
    let mut options = Options::default();
    options.strategy = strategy;
    options.start = problem.start().cloned().unwrap_or_default();
    options.interrupt = Some(process::catch_signals());
    options.jobs = std::thread::available_parallelism().ok();
    options.timeout = arguments.timeout.map(|seconds| {
        let usable = Duration::try_from_secs_f64(seconds.min(1e9) * USABLE_TIME);
        usable.unwrap_or_default().saturating_sub(start.elapsed())
    });
    let reply = match wants_cpf {
        true => cpf::answer(&problem, options.clone()),
        false => classify(&problem, &options, probabilistic, arguments.cert),
    };
    let reply = reply.map(|reply| reply.with_notes(meander::notes(&problem, &options)));
    reply.map_err(|error| match error {
        Error::Unsuitable(error) => format!("{name}:{error}"),
        other => format!("{name}: {other}"),
    })
}

fn classify(
    problem: &Problem,
    options: &Options,
    is_probabilistic: bool,
    wants_certificate: bool,
) -> Result<Reply, Error> {
    let found = meander::classify(problem, options)?;
    let answer = found.verdict.competition_line(is_probabilistic);
    if wants_certificate && let (Some(answer), Some(xml)) = (answer, &found.certificate) {
        return Ok(Reply::certified(answer, xml.clone()));
    }
    let start = match &options.start {
        Start::All => None,
        Start::Basic => Some("start: basic terms".to_owned()),
        term => Some(format!("start: {term}")),
    };
    let summary = found.reasons() + &found.remainder();
    let lines = start.into_iter().chain(summary.lines().map(String::from));
    Ok(match answer {
        Some(answer) => Reply::summary(answer, lines.collect()),
        None => Reply::maybe(lines.collect()),
    })
}

fn main() -> ExitCode {
    process::fit_allocators_to_limit();
    process::survive_file_size_limit();
    let arguments = Arguments::parse();
    let reply = match (&arguments.category, &arguments.file) {
        (Some(category), Some(file)) if !arguments.name => {
            solve(&arguments, category, file).unwrap_or_else(|reason| Reply::maybe(vec![reason]))
        }
        _ => Reply::summary("Meander", Vec::new()),
    };
    if let Err(error) = reply.print() {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(
            io::stderr(),
            "error: cannot write to standard output: {error}"
        );
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}
