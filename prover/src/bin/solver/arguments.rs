//! The command line that the competition prescribes.

use std::path::PathBuf;

use clap::Parser;

/// The competition fixes the flags, so the container says which format its certifier reads.
const FORMAT_VARIABLE: &str = "MEANDER_CERT_FORMAT";

const EXAMPLES: &str = "\
Environment:
  MEANDER_CERT_FORMAT=cpf   --cert acts as --cpf in the categories without probabilities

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

impl Arguments {
    /// Whether the answer is to come with a proof in CPF, in a category with or without probabilities.
    pub fn asks_for_cpf(&self, is_probabilistic: bool) -> Result<bool, String> {
        if !self.cert || is_probabilistic {
            return Ok(self.cpf);
        }
        let format = std::env::var_os(FORMAT_VARIABLE).unwrap_or_default();
        match format.to_string_lossy().to_lowercase().as_str() {
            "cpf" => Ok(true),
            "meander" | "" => Ok(false),
            _ => Err(format!(
                "{FORMAT_VARIABLE} is `{}`, but must be `cpf` or `meander`",
                format.display()
            )),
        }
    }
}
