//! `meander prove`.

use std::process::ExitCode;

use meander::{Answer, Options, Stop};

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
    let answer = meander::prove(&problem, &options).map_err(Failure::new)?;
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

fn report(answer: &Answer, options: &Options) -> String {
    match answer {
        Answer::Disproved(disproof) => {
            format!(
                "{answer}\ntheorem: {}\nroot: {}\nsum: {}\n",
                disproof.theorem, disproof.root, disproof.sum
            )
        }
        Answer::Maybe(stop) => format!(
            "{answer}\nstopped: {stop}\ntry: {}\n",
            advice(*stop, options)
        ),
    }
}

fn advice(stop: Stop, options: &Options) -> &'static str {
    match stop {
        Stop::NoCycle => "a termination prover; more time will not help",
        _ if options.only.is_some() => "again without --only",
        Stop::Effort => "--timeout 30, which searches deeper",
        Stop::Timeout => "a longer --timeout, or a termination prover",
        Stop::Memory => "a smaller part of the system; more time will not help",
        _ => "a termination prover; more time will not help",
    }
}
