//! The command line that the competition prescribes.

use std::path::PathBuf;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  solver --name
  solver --timeout=60 --category=PTRS_Standard --cert walk.ari
  solver --timeout=60 --category=TRS_Standard --cpf loop.ari";

/// Meander as an entry of the Termination Competition
#[derive(Parser)]
#[command(name = "solver", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// Print the tool's name and stop
    #[arg(long)]
    pub name: bool,
    /// Answer within this time
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<f64>,
    /// PTRS_Standard, PTRS_Innermost, TRS_Standard, TRS_Innermost or SRS_Standard
    #[arg(long, required_unless_present = "name")]
    pub category: Option<String>,
    /// Print the certificate after the answer line
    #[arg(long)]
    pub cert: bool,
    /// Answer only NO, with its proof in CPF 3 after the line, or MAYBE; not for a PTRS
    #[arg(long, conflicts_with = "cert")]
    pub cpf: bool,
    /// The problem
    #[arg(required_unless_present = "name")]
    pub file: Option<PathBuf>,
}
