//! The command line's grammar and help.

use std::path::PathBuf;

use clap::Parser;
use meander_check::{Claim, Start, Strategy};

const EXAMPLES: &str = "\
Examples:
  meander-check walk.xml --problem walk.ari --claim not-ast
  meander-check proofs/*.xml
  meander-check proofs --problems problems

Exit codes: 0 if all are CERTIFIED, 1 for REJECTED, 2 for UNSUPPORTED or an unreadable file.";

/// Check certificates that a probabilistic rewrite system is AST or SAST, or is not AST or not PAST
#[derive(Parser)]
#[command(name = "meander-check", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// Certificates, each alone or after a prover's answer line; - is standard input
    #[arg(required = true, value_name = "CERTIFICATE")]
    pub certificates: Vec<PathBuf>,
    /// The rewrite system that they must be about
    #[arg(long, value_name = "FILE")]
    pub problem: Option<PathBuf>,
    /// A folder of problems: DIR/a.ari is that of a.ari.xml. CERTIFICATE may then be a folder too
    #[arg(long, value_name = "DIR", conflicts_with = "problem")]
    pub problems: Option<PathBuf>,
    /// The strategy that they must hold for
    #[arg(long, value_name = "full|innermost")]
    pub strategy: Option<Strategy>,
    /// The start terms that they must hold for: all, basic, or a term such as main
    #[arg(long, value_name = "all|basic|TERM")]
    pub start: Option<Start>,
    /// The least that they must prove, or an answer line; may be repeated
    #[arg(long, value_name = "sast|ast|not-past|not-ast", value_parser = Claim::all_in)]
    claim: Vec<Claims>,
}

/// What one `--claim` asks for. Under this name, clap takes it for a single value.
type Claims = Vec<Claim>;

impl Arguments {
    pub fn claims(&self) -> Vec<Claim> {
        self.claim.concat()
    }
}
