//! The command line's grammar and help.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use meander::{Claim, Options, Problem, Strategy, Theorem};

/// Disprove almost-sure termination (AST) and positive almost-sure termination (PAST) of
/// probabilistic term rewrite systems, with certificates
#[derive(Parser)]
#[command(name = "meander", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Answer `not AST`, `not PAST` or `maybe` for one problem
    Prove(Prove),
}

#[derive(Args)]
pub struct Prove {
    /// The rewrite system, or - for standard input
    pub problem: PathBuf,
    #[command(flatten)]
    pub search: Search,
    /// Write the certificate here; - prints it after the answer
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Goal {
    /// Give the strongest answer found
    Ast,
    /// Stop at the first disproof
    Past,
}

#[derive(Args)]
pub struct Search {
    /// What to disprove [default: the file's GOAL, or ast]
    #[arg(long)]
    goal: Option<Goal>,
    /// Which redexes may be rewritten [default: the file's STRATEGY, or full]
    #[arg(long, value_name = "full|innermost")]
    strategy: Option<Strategy>,
    /// Search until this time is up, in place of a fixed, reproducible amount of work
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Use only one of the paper's theorems
    #[arg(long, value_name = "loops|linear|nvd|orthogonal|patterns")]
    only: Option<Theorem>,
    /// The number of threads [default: 1, or all cores with --timeout]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

fn seconds(word: &str) -> Result<Duration, String> {
    match word.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 && seconds <= 1e9 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a positive number of seconds, at most 1e9".to_owned()),
    }
}

impl Search {
    /// A flag overrides what the file says.
    pub fn options(&self, problem: &Problem) -> Options {
        let mut options = Options::for_problem(problem);
        options.goal = self.goal.map_or(options.goal, |goal| match goal {
            Goal::Ast => Claim::NotAst,
            Goal::Past => Claim::NotPast,
        });
        options.strategy = self.strategy.unwrap_or(options.strategy);
        options.timeout = self.timeout;
        options.only = self.only;
        options.jobs = self.jobs;
        options
    }
}
