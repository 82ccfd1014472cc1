//! The command line's grammar and help.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use meander::{Claim, Options, Problem, Start, Strategy, Theorem};

const EXAMPLES: &str = "\
Examples:
  meander classify walk.ari --certificate walk.xml   answer, and keep the certificate
  meander-check walk.xml --problem walk.ari          check it independently
  meander explain walk.xml                           read the proof
  meander batch problems/ --classify                 answer a whole folder";

const CLASSIFY_EXAMPLES: &str = "\
Examples:
  meander classify walk.ari --explain
  meander classify program.ari --strategy innermost --start main
  meander classify ruin.its --start 'ruin(x, 100)'
  meander classify walk.ari --timeout 30 --certificate walk.xml
  meander classify walk.ari --certificate - | meander-check - --problem walk.ari

The first line is `SAST`, `AST, not PAST` or `not AST`. Where a part is open, it is `AST`,
`not PAST` or `maybe`.

Exit codes: 0 for any answer, 2 for unusable input, 130 after Ctrl-C.";

const PROVE_EXAMPLES: &str = "\
Examples:
  meander prove walk.ari --explain
  meander prove walk.ptrs --goal past --strategy innermost
  meander prove walk.ari --start 'f(s(0),nil)'
  meander prove walk.ari --timeout 30 --certificate walk.xml
  meander prove walk.ari --certificate - | meander-check - --problem walk.ari

Exit codes: 0 for any answer, 2 for unusable input, 130 after Ctrl-C.";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  meander explain walk.xml
  meander explain walk.xml --format html > walk.html

Exit codes: 0 if explained, 1 if the certificate is rejected, 2 if it is unsupported or unreadable.";

const EXPORT_EXAMPLES: &str = "\
Examples:
  meander export loop.xml --format cpf > loop.cpf.xml
  meander prove loop.srs --certificate - | meander export - --format cpf

Exit codes: 0 if exported, 1 if the certificate is rejected, 2 if the format cannot hold its proof,
or if it is unsupported or unreadable.";

const BATCH_EXAMPLES: &str = "\
Examples:
  meander batch problems/ --classify --out proofs/
  meander batch problems/ --format csv > expected.csv
  meander batch problems/ --expect expected.csv
  meander batch programs/ --classify --start main --expect expected.csv --strict-bounds

Exit codes: 0 if all is well, 1 if an expected answer got weaker, is contradicted or went missing
(with --strict-bounds, a bound too), 2 if a file was unusable, 130 after Ctrl-C.";

/// Prove and disprove almost-sure termination (AST) of probabilistic term rewrite systems, and that
/// their expected runtime is finite, with certificates
#[derive(Parser)]
#[command(name = "meander", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Search for a proof and for a disproof of termination, for one problem
    #[command(after_help = CLASSIFY_EXAMPLES)]
    Classify(Single),
    /// Search only for a disproof: answer `not AST`, `not PAST` or `maybe`
    #[command(after_help = PROVE_EXAMPLES)]
    Prove(Prove),
    /// Check a certificate and tell its proof
    #[command(after_help = EXPLAIN_EXAMPLES)]
    Explain(Explain),
    /// Check a certificate and print its loop for another certifier
    #[command(after_help = EXPORT_EXAMPLES)]
    Export(Export),
    /// Answer many problems, and compare with an earlier run
    #[command(after_help = BATCH_EXAMPLES)]
    Batch(Batch),
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub single: Single,
    #[command(flatten)]
    pub focus: Focus,
}

// What the commands for one problem share.
#[derive(Args)]
pub struct Single {
    /// The rewrite system, in ARI, WST, SRS, XTC or KoAT format, or - for standard input
    pub problem: PathBuf,
    #[command(flatten)]
    pub search: Search,
    /// Write the certificate here; - prints it after the answer
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Tell the proof after the answer
    #[arg(long)]
    pub explain: bool,
    /// Print on standard error which technique ran, its work, and what it found
    #[arg(long)]
    pub trace: bool,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    pub format: Report,
}

#[derive(Args)]
pub struct Explain {
    /// The certificate, or - for standard input
    pub certificate: PathBuf,
    /// Text for the terminal, or one self-contained page
    #[arg(long, default_value = "text")]
    pub format: Page,
}

#[derive(Args)]
pub struct Export {
    /// The certificate, or - for standard input
    pub certificate: PathBuf,
    /// The format to write
    #[arg(long, default_value = "cpf")]
    pub format: Foreign,
}

#[derive(Args)]
pub struct Batch {
    /// Problem files, and folders to search for .ari, .trs, .ptrs, .srs, .its and .koat files and
    /// XTC .xml files
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Search both ways, as `classify` does, and not only for disproofs
    #[arg(long, conflicts_with_all = ["goal", "only"])]
    pub classify: bool,
    #[command(flatten)]
    pub focus: Focus,
    #[command(flatten)]
    pub search: Search,
    /// Write the certificates and the results into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "table")]
    pub format: Layout,
    /// List what changed since the run that wrote this CSV or JSON file
    #[arg(long, value_name = "FILE")]
    pub expect: Option<PathBuf>,
    /// With --expect, also fail if a bound got looser or was lost
    #[arg(long, requires = "expect")]
    pub strict_bounds: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Report {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Page {
    Text,
    Html,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Layout {
    Table,
    Csv,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Foreign {
    /// CPF 3, which CeTA reads; only for systems without probabilities
    Cpf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Goal {
    /// Give the strongest answer found
    Ast,
    /// Stop at the first disproof
    Past,
}

#[derive(Args)]
pub struct Focus {
    /// What to disprove [default: the file's GOAL, or ast]
    #[arg(long)]
    goal: Option<Goal>,
    /// Use only one of the paper's theorems
    #[arg(long, value_name = "loops|linear|nvd|orthogonal|patterns")]
    only: Option<Theorem>,
}

#[derive(Args)]
pub struct Search {
    /// Which redexes may be rewritten [default: the file's STRATEGY, or full]
    #[arg(long, value_name = "full|innermost")]
    strategy: Option<Strategy>,
    /// Where runs start: any term, any call on data, or one term such as main [default: the
    /// file's STARTTERM, or all]
    #[arg(long, value_name = "all|basic|TERM")]
    start: Option<Start>,
    /// Search until this time is up, in place of a fixed, reproducible amount of work
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The number of threads [default: all cores for batch and with --timeout, else 1]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Switch a technique off, by its name in the trace, to measure what it gains
    #[arg(long, value_name = "TECHNIQUE", hide = true)]
    without: Vec<String>,
}

fn seconds(word: &str) -> Result<Duration, String> {
    match word.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 && seconds <= 1e9 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected a positive number of seconds, at most 1e9".to_owned()),
    }
}

impl Search {
    /// A flag overrides what the file says.
    pub fn options(&self, problem: &Problem, focus: Option<&Focus>) -> Options {
        let mut options = Options::for_problem(problem);
        options.goal = match focus.and_then(|focus| focus.goal) {
            Some(Goal::Ast) => Claim::NotAst,
            Some(Goal::Past) => Claim::NotPast,
            None => options.goal,
        };
        options.only = focus.and_then(|focus| focus.only);
        options.strategy = self.strategy.unwrap_or(options.strategy);
        options.start = self.start.clone().unwrap_or(options.start);
        options.timeout = self.timeout;
        options.jobs = self.jobs;
        options.without.clone_from(&self.without);
        options
    }
}
