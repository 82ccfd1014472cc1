//! `meander prove`.

use std::path::Path;
use std::process::ExitCode;

use meander::{Answer, Error, Options, Problem, Stop};

use crate::arguments::Prove;
use crate::{Failure, files};

pub fn run(arguments: &Prove) -> Result<ExitCode, Failure> {
    let destination = arguments.certificate.as_deref();
    if destination.is_some_and(|path| files::is_same_file(path, &arguments.problem)) {
        return Err(Failure::new(format!(
            "the certificate would overwrite the problem {}",
            arguments.problem.display()
        )));
    }
    let problem = files::read_problem(&arguments.problem)?;
    let options = arguments.search.options(&problem);
    let answer = answer(&arguments.problem, &problem, &options)?;
    let report = match (answer.disproof(), destination) {
        (Some(disproof), Some(path)) if files::is_standard_stream(path) => {
            format!("{answer}\n{}", disproof.certificate)
        }
        (Some(disproof), Some(path)) => {
            files::write(path, &disproof.certificate)?;
            report(&answer, &options)
        }
        _ => report(&answer, &options),
    };
    files::print(&report)?;
    Ok(ExitCode::SUCCESS)
}

pub fn answer(path: &Path, problem: &Problem, options: &Options) -> Result<Answer, Failure> {
    meander::prove(problem, options).map_err(|error| match error {
        Error::Unsuitable(error) => files::diagnostic(path, &error),
        other => Failure::new(format!("{}: {other}", path.display())),
    })
}

fn report(answer: &Answer, options: &Options) -> String {
    match answer {
        Answer::Disproved(disproof) => format!("{answer}\n{disproof}\n"),
        Answer::Maybe(stop) => format!(
            "{answer}\nstopped: {stop}\ntry: {}\n",
            advice(*stop, options)
        ),
    }
}

fn advice(stop: Stop, options: &Options) -> &'static str {
    match stop {
        Stop::NoLoop => "a termination prover; more time will not help",
        _ if options.only.is_some() => "again without --only",
        Stop::Effort => "--timeout 30, which searches deeper",
        Stop::Timeout => "a longer --timeout, or a termination prover",
        Stop::Memory => "a smaller part of the system; more time will not help",
        _ => "a termination prover; more time will not help",
    }
}
