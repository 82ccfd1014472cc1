//! What [`classify`](crate::classify) answers.

use std::fmt;

use meander_schema::Claim;

use crate::answer::{Disproof, Stop};

/// Where a system stands. The first three are exact, and the others leave a part open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    Sast,
    AstNotPast,
    NotAst,
    Ast,
    NotPast,
    Maybe,
}

impl Verdict {
    const ALL: [Verdict; 6] = [
        Verdict::Sast,
        Verdict::AstNotPast,
        Verdict::NotAst,
        Verdict::Ast,
        Verdict::NotPast,
        Verdict::Maybe,
    ];

    /// What is proved, and then what is disproved.
    pub fn claims(self) -> &'static [Claim] {
        match self {
            Verdict::Sast => &[Claim::Sast],
            Verdict::AstNotPast => &[Claim::Ast, Claim::NotPast],
            Verdict::NotAst => &[Claim::NotAst],
            Verdict::Ast => &[Claim::Ast],
            Verdict::NotPast => &[Claim::NotPast],
            Verdict::Maybe => &[],
        }
    }

    /// The verdict with exactly these claims. There is none if they contradict each other.
    pub(crate) fn of(claims: &[Claim]) -> Option<Verdict> {
        Verdict::ALL
            .into_iter()
            .find(|verdict| verdict.claims() == claims)
    }

    /// Whether nothing is left open.
    pub fn is_exact(self) -> bool {
        matches!(self, Verdict::Sast | Verdict::AstNotPast | Verdict::NotAst)
    }
}

/// Prints the answer line: `SAST`, `AST, not PAST`, `not AST`, `AST`, `not PAST` or `maybe`.
impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.claims() {
            [] => out.pad("maybe"),
            claims => out.pad(&itertools::join(claims, ", ")),
        }
    }
}

/// A proof of AST or SAST that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    pub claim: Claim,
    /// The proof rules that it uses, in words.
    pub theorem: &'static str,
    /// Why the claim holds, in one sentence for people to read.
    pub why: String,
}

/// The result of [`classify`](crate::classify).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    pub verdict: Verdict,
    /// All that the verdict claims, as one XML certificate. `None` for `maybe`.
    pub certificate: Option<String>,
    pub proof: Option<Proof>,
    /// Its own certificate holds this half alone.
    pub disproof: Option<Disproof>,
    /// The rules at which the proof of the open part got stuck, for people to read.
    pub stuck: Vec<String>,
    /// Why the search for a disproof ended, if a part is open.
    pub stop: Option<Stop>,
}
