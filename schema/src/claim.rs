//! What is claimed of a system, and the lines that say so.

use std::fmt;
use std::str::FromStr;

/// What a certificate shows. Use [`Claim::implies`] to compare two: the derived order only says
/// that not AST is more than not PAST, and puts every proof of termination below both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// Every run is finite, whatever chance decides.
    Terminating = -3,
    /// For each start term, one number bounds the expected length of all rewrite sequence trees.
    Sast = -2,
    /// Every rewrite sequence tree ends with probability 1.
    Ast = -1,
    /// Some rewrite sequence tree has infinite expected length.
    NotPast = 0,
    /// Some rewrite sequence tree runs for ever with positive probability.
    NotAst = 1,
}

impl Claim {
    /// Whether `other` holds of every system that this claim holds of.
    pub fn implies(self, other: Claim) -> bool {
        self == other
            || match self {
                Claim::Terminating => Claim::Sast.implies(other),
                Claim::Sast => other == Claim::Ast,
                Claim::NotAst => other == Claim::NotPast,
                Claim::Ast | Claim::NotPast => false,
            }
    }

    /// Whether it says that the system fails to terminate in some sense.
    pub fn is_disproof(self) -> bool {
        self.implies(Claim::NotPast)
    }

    /// The spelling in certificates and flags.
    pub fn keyword(self) -> &'static str {
        match self {
            Claim::Terminating => "terminating",
            Claim::Sast => "sast",
            Claim::Ast => "ast",
            Claim::NotPast => "not-past",
            Claim::NotAst => "not-ast",
        }
    }

    /// All that a keyword, or an answer line of `meander` or of the Termination Competition, claims.
    #[doc(hidden)]
    pub fn all_in(line: &str) -> Result<Vec<Claim>, String> {
        let unknown = || "expected sast, ast, not-past, not-ast or an answer line".to_owned();
        let places = line
            .strip_prefix("WORST_CASE(")
            .and_then(|rest| rest.strip_suffix(')'));
        if let Some((lower, upper)) = places.and_then(|places| places.split_once(',')) {
            let disproved = match lower.trim() {
                "?" => None,
                "Non-SAST" => Some(Claim::NotPast),
                "Non-AST" => Some(Claim::NotAst),
                _ => return Err(unknown()),
            };
            let proved = match upper.trim() {
                "?" => None,
                "AST" => Some(Claim::Ast),
                "SAST" => Some(Claim::Sast),
                _ => return Err(unknown()),
            };
            return Ok(proved.into_iter().chain(disproved).collect());
        }
        Ok(match line {
            "maybe" | "MAYBE" => return Err("this answer claims nothing to check".to_owned()),
            "terminating" | "YES" => vec![Claim::Terminating],
            "sast" | "SAST" => vec![Claim::Sast],
            "ast" | "AST" => vec![Claim::Ast],
            "AST, not PAST" => vec![Claim::Ast, Claim::NotPast],
            "not-past" | "not PAST" => vec![Claim::NotPast],
            "not-ast" | "not AST" | "NO" => vec![Claim::NotAst],
            _ => return Err(unknown()),
        })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Claim::Terminating => "terminating",
            Claim::Sast => "SAST",
            Claim::Ast => "AST",
            Claim::NotPast => "not PAST",
            Claim::NotAst => "not AST",
        })
    }
}

/// Reads a keyword, or an answer line that makes one claim.
impl FromStr for Claim {
    type Err = String;

    fn from_str(word: &str) -> Result<Claim, String> {
        match Claim::all_in(word)?[..] {
            [claim] => Ok(claim),
            _ => Err("expected an answer line that makes exactly one claim".to_owned()),
        }
    }
}
