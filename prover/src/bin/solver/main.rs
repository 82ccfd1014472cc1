//! `solver`: the entry point that the Termination Competition calls.

mod arguments;
mod cpf;
#[path = "../shared/process.rs"]
mod process;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use meander::{Options, Problem, Start, Strategy};
use meander_schema::limits::PROBLEM_BYTES;
use meander_schema::text::read_file;

use arguments::Arguments;

/// The share of the time-out that is used. The rest covers starting and ending the process.
const USABLE_TIME: f64 = 0.9;

/// The answer line and what follows it, or why the problem cannot be tried.
fn solve(arguments: &Arguments, category: &str, file: &Path) -> Result<String, String> {
    let start = Instant::now();
    let (probabilistic, strategy) = match category {
        "PTRS_Standard" => (true, Strategy::Full),
        "PTRS_Innermost" => (true, Strategy::Innermost),
        "TRS_Standard" | "SRS_Standard" => (false, Strategy::Full),
        "TRS_Innermost" => (false, Strategy::Innermost),
        _ => return Err(format!("the category {category} is not supported")),
    };
    if probabilistic && arguments.cpf {
        return Err(format!(
            "CPF has no probabilities, so --cpf cannot answer in {category}: use --cert"
        ));
    }
    let name = file.display();
    let bytes =
        read_file(file, PROBLEM_BYTES).map_err(|error| format!("cannot read {name}: {error}"))?;
    let problem = Problem::read_named(&name.to_string(), &bytes)
        .map_err(|error| format!("{name}:{error}"))?;
    if !probabilistic && problem.rules().iter().any(|rule| rule.outcomes.len() > 1) {
        return Err(format!("{name} is probabilistic, which {category} is not"));
    }
    let mut options = Options::default();
    options.strategy = strategy;
    options.start = problem.start().cloned().unwrap_or_default();
    let from = match options.start {
        Start::Basic => "start: basic terms\n",
        _ => "",
    };
    options.interrupt = Some(process::catch_signals());
    options.jobs = std::thread::available_parallelism().ok();
    options.timeout = arguments.timeout.map(|seconds| {
        let usable = Duration::try_from_secs_f64(seconds.min(1e9) * USABLE_TIME);
        usable.unwrap_or_default().saturating_sub(start.elapsed())
    });
    if arguments.cpf {
        return cpf::answer(&problem, options).map_err(|error| format!("{name}: {error}"));
    }
    let found =
        meander::classify(&problem, &options).map_err(|error| format!("{name}: {error}"))?;
    Ok(
        match (
            found.verdict.competition_line(probabilistic),
            &found.certificate,
        ) {
            (Some(answer), Some(xml)) if arguments.cert => format!("{answer}\n{xml}"),
            (answer, _) => format!(
                "{}\n{from}{}{}",
                answer.unwrap_or("MAYBE"),
                found.reasons(),
                found.remainder()
            ),
        },
    )
}

fn main() -> ExitCode {
    process::fit_allocators_to_limit();
    let arguments = Arguments::parse();
    let output = match (&arguments.category, &arguments.file) {
        (Some(category), Some(file)) if !arguments.name => {
            solve(&arguments, category, file).unwrap_or_else(|reason| format!("MAYBE\n{reason}\n"))
        }
        _ => "Meander\n".to_owned(),
    };
    if let Err(error) = io::stdout().write_all(output.as_bytes()) {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(
            io::stderr(),
            "error: cannot write to standard output: {error}"
        );
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}
