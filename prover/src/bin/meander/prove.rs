//! `meander prove`.

use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::time::Duration;

use meander::{Answer, Error, Options, Problem, Stop};
use meander_schema::limits::PROBLEM_BYTES;
use serde::Serialize;

use crate::arguments::{Prove, Report};
use crate::output::Output;
use crate::{Failure, INTERRUPTED, files, process};

/// The default effort may take this long.
const DEFAULT_EFFORT_TAKES: Duration = Duration::from_secs(2);

/// What `--format json` prints.
#[derive(Serialize)]
struct Json<'a> {
    problem: String,
    answer: String,
    strategy: String,
    why: Option<&'a str>,
    rule: Option<&'a str>,
    root: Option<&'a str>,
    sum: Option<&'a str>,
    certificate: Option<String>,
    xml: Option<&'a str>,
    reason: Option<String>,
}

pub fn run(arguments: &Prove) -> Result<ExitCode, Failure> {
    let certificate = arguments.certificate.as_deref();
    let prints = certificate.is_some_and(files::is_standard_stream);
    let file = certificate.filter(|_| !prints);
    if arguments.explain && (prints || arguments.format == Report::Json) {
        return Err(Failure::new(
            "--explain needs the output for itself: it goes with neither --certificate - nor --format json",
        ));
    }
    let bytes = files::read(&arguments.problem, PROBLEM_BYTES)?;
    let problem = files::parse_problem(&arguments.problem, &bytes)?;
    // Through a pipe, the problem's file is known only by its content.
    let is_piped = !arguments.problem.is_file();
    if let Some(path) = file
        && (files::is_same_file(&arguments.problem, path) || is_piped && files::holds(path, &bytes))
    {
        return Err(Failure::new(format!(
            "the certificate would overwrite the problem {}",
            path.display()
        )));
    }
    let output = file.map(Output::open).transpose()?;
    let mut options = arguments.search.options(&problem);
    options.interrupt = options.timeout.map(|_| process::catch_signals());
    let answer = answer(&arguments.problem, &problem, &options)?;
    let disproof = answer.disproof();
    if let Some((output, disproof)) = output.zip(disproof) {
        output.write(&disproof.certificate)?;
    }
    let report = match &answer {
        _ if arguments.format == Report::Json => {
            let json = Json {
                problem: arguments.problem.display().to_string(),
                answer: answer.to_string(),
                strategy: options.strategy.to_string(),
                why: disproof.map(|disproof| disproof.why.as_str()),
                rule: disproof.map(|disproof| disproof.theorem),
                root: disproof.map(|disproof| disproof.root.as_str()),
                sum: disproof.map(|disproof| disproof.sum.as_str()),
                certificate: disproof.and(file).map(|path| path.display().to_string()),
                xml: disproof
                    .filter(|_| prints)
                    .map(|disproof| disproof.certificate.as_str()),
                reason: answer.stop().map(|stop| stop.to_string()),
            };
            serde_json::to_string_pretty(&json).map_err(Failure::new)? + "\n"
        }
        Answer::Disproved(disproof) if prints => format!("{answer}\n{}", disproof.certificate),
        Answer::Disproved(disproof) if arguments.explain => {
            let story = meander::explain(disproof.certificate.as_bytes(), files::text_medium());
            format!("{answer}\n\n{}", story.map_err(Failure::new)?)
        }
        Answer::Disproved(disproof) => format!("{answer}\nwhy: {}\n{disproof}\n", disproof.why),
        Answer::Maybe(stop) => match advice(*stop, &options) {
            Some(advice) => format!("{answer}\nstopped: {stop}\ntry: {advice}\n"),
            None => format!("{answer}\nstopped: {stop}\n"),
        },
    };
    let is_interrupted = options
        .interrupt
        .is_some_and(|flag| flag.load(Ordering::Relaxed));
    files::print(&report).map(|()| ExitCode::from(if is_interrupted { INTERRUPTED } else { 0 }))
}

pub fn answer(path: &Path, problem: &Problem, options: &Options) -> Result<Answer, Failure> {
    meander::prove(problem, options).map_err(|error| match error {
        Error::Unsuitable(error) => files::diagnostic(path, &error),
        other => Failure::new(format!("{}: {other}", path.display())),
    })
}

/// What may change the answer, if anything is known to.
fn advice(stop: Stop, options: &Options) -> Option<&'static str> {
    match stop {
        Stop::NoLoop => Some("a termination prover; more time will not help"),
        Stop::Interrupted => None,
        _ if options.only.is_some() => Some("again without --only"),
        Stop::Untried => Some("--timeout 30, which tries those too"),
        Stop::Memory => Some(
            "raising any ulimit on memory, or a smaller part of the system; more time will not help",
        ),
        Stop::Timeout if options.timeout < Some(DEFAULT_EFFORT_TAKES) => {
            Some("again without --timeout, which searches longer than this")
        }
        _ => None,
    }
}
