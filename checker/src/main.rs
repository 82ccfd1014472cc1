//! `meander-check`: the checker's command line.

mod arguments;

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use meander_check::{Problem, Question, check};
use meander_schema::limits::{CERTIFICATE_BYTES, PROBLEM_BYTES};
use meander_schema::text::{one_line, read_file};

use arguments::Arguments;

fn read(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    read_file(path, limit).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

/// Reads the problem, whose own question no flag may contradict.
fn read_problem(path: &Path, arguments: &Arguments) -> Result<Problem, String> {
    let name = path.display();
    let problem = Problem::read_named(&name.to_string(), &read(path, PROBLEM_BYTES)?)
        .map_err(|error| format!("{name}:{error}"))?;
    if let Some(start) = &arguments.start
        && let Err(error) = start.read(problem.rules())
    {
        let (column, cause) = (error.column(), error.cause());
        return Err(format!("--start, column {column}: {cause}"));
    }
    let claims = arguments.claims();
    let goal = problem.stated_goal();
    let open = goal.is_some_and(|goal| !claims.iter().any(|&claim| goal.is_settled_by(claim)));
    match (arguments.strategy.zip(problem.strategy()), claims.first()) {
        (Some((flag, file)), _) if flag != file => Err(format!(
            "--strategy {flag} contradicts the STRATEGY of {name}"
        )),
        (_, Some(flag)) if open => Err(format!(
            "--claim {} contradicts the GOAL of {name}",
            flag.keyword()
        )),
        _ => Ok(problem),
    }
}

/// The exit code and the report for one certificate.
fn verdict(path: &Path, question: Question<'_>, system: &str) -> Result<(u8, String), String> {
    let name = one_line(&path.display().to_string());
    Ok(match check(&read(path, CERTIFICATE_BYTES)?, question) {
        Ok(proved) => (0, format!("CERTIFIED\n{name}: {proved}\nsystem: {system}")),
        Err(refusal) if refusal.is_unsupported() => (2, format!("UNSUPPORTED\n{name}: {refusal}")),
        Err(refusal) => (1, format!("REJECTED\n{name}: {refusal}")),
    })
}

/// Prints the verdicts, the worst first, and returns its exit code.
fn run(arguments: &Arguments) -> Result<u8, String> {
    let path = arguments.problem.as_deref();
    let problem = path.map(|path| read_problem(path, arguments)).transpose()?;
    let mut question = Question::default();
    question.problem = problem.as_ref();
    question.start = arguments.start.as_ref();
    question.strategy = arguments.strategy;
    let claims = arguments.claims();
    question.claims = &claims;
    let system = match path {
        Some(path) => path.display().to_string(),
        None => "the one inside the certificate; --problem compares it with a file".to_owned(),
    };
    let mut verdicts: Vec<(u8, String)> = Vec::new();
    for path in &arguments.certificates {
        verdicts.push(match verdict(path, question, &system) {
            Err(cause) if arguments.certificates.len() > 1 => (2, format!("UNSUPPORTED\n{cause}")),
            alone => alone?,
        });
    }
    verdicts.sort_by_key(|(code, _)| Reverse(*code));
    for (_, report) in &verdicts {
        writeln!(io::stdout(), "{report}").map_err(|error| format!("cannot write: {error}"))?;
    }
    Ok(verdicts.first().map_or(2, |(code, _)| *code))
}

fn main() -> ExitCode {
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|message| {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(io::stderr(), "error: {message}");
        2
    }))
}
