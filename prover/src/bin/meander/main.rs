//! `meander`: the prover's command line.

mod arguments;
mod batch;
mod explain;
mod files;
mod prove;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// The search's threads free each other's memory, and would wait for the C library's locks.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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
            full: format!("error: {cause}"),
        }
    }
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
    };
    outcome.unwrap_or_else(|failure| {
        files::tell(&failure.full);
        ExitCode::from(2)
    })
}
