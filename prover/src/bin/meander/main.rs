//! `meander`: the prover's command line.

mod arguments;
mod files;
mod prove;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// Why a command could not do its job, ready to print.
pub struct Failure(pub String);

impl Failure {
    pub fn new(cause: impl std::fmt::Display) -> Failure {
        Failure(format!("error: {cause}"))
    }
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(&arguments),
    };
    outcome.unwrap_or_else(|Failure(message)| {
        // Nobody is left to tell if this fails too.
        let _ = writeln!(io::stderr(), "{message}");
        ExitCode::from(2)
    })
}
