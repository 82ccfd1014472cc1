//! `meander`: the prover's command line.

mod arguments;
mod batch;
mod explain;
mod export;
mod files;
mod output;
#[path = "../shared/process.rs"]
mod process;
mod single;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use meander_schema::text::one_line;

use arguments::{Arguments, Command};

/// The exit code after a signal.
const INTERRUPTED: u8 = 130;

/// Why a command could not do its job.
pub struct Failure {
    /// In one line.
    pub brief: String,
    /// As it is shown to the user.
    pub full: String,
}

impl Failure {
    pub fn new(cause: impl std::fmt::Display) -> Failure {
        Failure {
            brief: cause.to_string(),
            full: one_line(&format!("error: {cause}")),
        }
    }

    pub fn cannot(act: &str, path: &Path, error: &std::io::Error) -> Failure {
        Failure::new(format!("cannot {act} {}: {error}", path.display()))
    }
}

fn main() -> ExitCode {
    process::fit_allocators_to_limit();
    process::survive_file_size_limit();
    let outcome = match Arguments::parse().command {
        Command::Classify(arguments) => single::run(&arguments, None),
        Command::Prove(arguments) => single::run(&arguments.single, Some(&arguments.focus)),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
    };
    outcome.unwrap_or_else(|failure| {
        files::tell(&failure.full);
        ExitCode::from(2)
    })
}
