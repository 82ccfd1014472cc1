//! `meander-check`: the checker's command line.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use meander_check::{Claim, Problem, Question, Strategy, check};
use meander_schema::limits::{CERTIFICATE_BYTES, PROBLEM_BYTES};
use meander_schema::text::read_file;

/// Check a certificate that a probabilistic rewrite system is not AST or not PAST
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The certificate, alone or after a prover's answer line; - is standard input
    certificate: PathBuf,
    /// The rewrite system that it must be about
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    /// The strategy that it must hold for
    #[arg(long, value_name = "full|innermost")]
    strategy: Option<Strategy>,
    /// The least that it must prove; an answer line of the competition does too
    #[arg(long, value_name = "not-ast|not-past")]
    claim: Option<Claim>,
}

fn read(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    read_file(path, limit).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

/// Reads the problem, whose own question no flag may contradict.
fn read_problem(path: &Path, arguments: &Arguments) -> Result<Problem, String> {
    let name = path.display();
    let problem =
        Problem::read(&read(path, PROBLEM_BYTES)?).map_err(|error| format!("{name}:{error}"))?;
    match (
        arguments.strategy.zip(problem.strategy()),
        arguments.claim.zip(problem.goal()),
    ) {
        (Some((flag, file)), _) if flag != file => Err(format!(
            "--strategy {flag} contradicts the STRATEGY of {name}"
        )),
        (_, Some((flag, file))) if flag < file => {
            Err(format!("--claim not-past contradicts the GOAL of {name}"))
        }
        _ => Ok(problem),
    }
}

/// Prints the verdict and returns its exit code.
fn run(arguments: &Arguments) -> Result<u8, String> {
    let problem = arguments
        .problem
        .as_deref()
        .map(|path| read_problem(path, arguments));
    let problem = problem.transpose()?;
    let mut question = Question::default();
    question.problem = problem.as_ref();
    question.strategy = arguments.strategy;
    question.claim = arguments.claim;
    let system = match &arguments.problem {
        Some(path) => path.display().to_string(),
        None => "the one inside the certificate; --problem compares it with a file".to_owned(),
    };
    let name = arguments.certificate.display();
    let (code, report) = match check(&read(&arguments.certificate, CERTIFICATE_BYTES)?, question) {
        Ok(proved) => {
            let (claim, strategy, theorem) = (proved.claim, proved.strategy, proved.theorem);
            let what = format!("{name}: {claim} under {strategy} rewriting");
            (
                0,
                format!("CERTIFIED\n{what}\ntheorem: {theorem}\nsystem: {system}"),
            )
        }
        Err(refusal) if refusal.is_unsupported() => (2, format!("UNSUPPORTED\n{name}: {refusal}")),
        Err(refusal) => (1, format!("REJECTED\n{name}: {refusal}")),
    };
    writeln!(io::stdout(), "{report}").map_err(|error| format!("cannot write: {error}"))?;
    Ok(code)
}

fn main() -> ExitCode {
    ExitCode::from(run(&Arguments::parse()).unwrap_or_else(|message| {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(io::stderr(), "error: {message}");
        2
    }))
}
