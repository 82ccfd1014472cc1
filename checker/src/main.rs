//! `meander-check`: the checker's command line.

mod arguments;
mod folders;

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use meander_check::{Problem, Question, Refusal, Start, check};
use meander_schema::limits::{CERTIFICATE_BYTES, PROBLEM_BYTES};
use meander_schema::text::{one_line, read_file};

use arguments::Arguments;

fn read(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    read_file(path, limit).map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

/// Reads the problem, whose own question no flag may contradict.
fn read_problem(path: &Path, arguments: &Arguments) -> Result<Problem, String> {
    let name = path.display();
    let problem = Problem::read_named(&name.to_string(), &read(path, PROBLEM_BYTES)?)
        .map_err(|error| format!("{name}:{error}"))?;
    let fault = |start: &Start| match problem.integers() {
        Some(system) => system.read_start(start).err(),
        None => start.read(problem.rules()).err(),
    };
    if let Some(error) = arguments.start.as_ref().and_then(fault) {
        let column = error.column();
        let cause = error.cause();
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
type Verdict = (u8, String);

fn verdict(
    path: &Path,
    problem: Option<(&Path, &Problem)>,
    arguments: &Arguments,
) -> Result<Verdict, String> {
    let bytes = read(path, CERTIFICATE_BYTES)?;
    let mut claims = arguments.claims();
    if arguments.problems.is_some() && claims.is_empty() {
        // A suite stores whatever was proved, also if that leaves a problem's GOAL open.
        let stated = meander_schema::certificate::read_any(&bytes);
        claims.extend(stated.iter().flat_map(|certificate| certificate.claims()));
    }
    let mut question = Question::default();
    question.problem = problem.map(|(_, problem)| problem);
    question.start = arguments.start.as_ref();
    question.strategy = arguments.strategy;
    question.claims = &claims;
    let system = match problem {
        Some((path, _)) => one_line(&path.display().to_string()),
        None => "the one inside the certificate; --problem compares it with a file".to_owned(),
    };
    let name = one_line(&path.display().to_string());
    let refused = |refusal: &Refusal| format!("{name}: {}", one_line(&refusal.to_string()));
    Ok(match check(&bytes, question) {
        Ok(proved) => (0, format!("CERTIFIED\n{name}: {proved}\nsystem: {system}")),
        Err(refusal) if refusal.is_unsupported() => {
            (2, format!("UNSUPPORTED\n{}", refused(&refusal)))
        }
        Err(refusal) => (1, format!("REJECTED\n{}", refused(&refusal))),
    })
}

fn unusable(cause: String) -> Verdict {
    (2, format!("UNSUPPORTED\n{}", one_line(&cause)))
}

/// Checks each certificate against the one problem, if there is one.
fn check_files(arguments: &Arguments) -> Result<Vec<Verdict>, String> {
    let path = arguments.problem.as_deref();
    let problem = path.map(|path| read_problem(path, arguments)).transpose()?;
    let judge = |file: &PathBuf| match verdict(file, path.zip(problem.as_ref()), arguments) {
        Err(cause) if arguments.certificates.len() > 1 => Ok(unusable(cause)),
        alone => alone,
    };
    arguments.certificates.iter().map(judge).collect()
}

/// Checks each certificate against its own problem.
fn check_suite(problems: &Path, arguments: &Arguments) -> Result<Vec<Verdict>, String> {
    let mut verdicts: Vec<Verdict> = Vec::new();
    for path in &arguments.certificates {
        let pairs = folders::pairs(path, problems).map_err(|error| unreadable(path, &error))?;
        if pairs.is_empty() {
            return Err(format!("{} holds no .xml file", path.display()));
        }
        for (file, source) in &pairs {
            let judged = read_problem(source, arguments)
                .map_err(|cause| format!("{}: {cause}", file.display()))
                .and_then(|problem| verdict(file, Some((source, &problem)), arguments));
            verdicts.push(judged.unwrap_or_else(unusable));
        }
    }
    Ok(verdicts)
}

/// Prints the verdicts, the worst first, and returns its exit code.
fn run(arguments: &Arguments) -> Result<u8, String> {
    let mut verdicts = match &arguments.problems {
        Some(problems) => check_suite(problems, arguments)?,
        None => check_files(arguments)?,
    };
    verdicts.sort_by_key(|(code, _)| Reverse(*code));
    for (_, report) in &verdicts {
        writeln!(io::stdout(), "{report}").map_err(|error| format!("cannot write: {error}"))?;
    }
    Ok(verdicts.first().map_or(2, |(code, _)| *code))
}

fn main() -> ExitCode {
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|message| {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(io::stderr(), "error: {}", one_line(&message));
        2
    }))
}
