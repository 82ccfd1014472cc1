//! What the prover answers.

use std::fmt;

use meander_schema::{Bound, Claim};

use crate::work::Stop;

/// The result of [`prove`](crate::prove). It prints as `not AST`, `not PAST` or `maybe`.
#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "a box would change the public type"
)]
pub enum Answer {
    Disproved(Disproof),
    /// No proof was found. The system may or may not terminate.
    Maybe(Stop),
}

impl Answer {
    pub fn disproof(&self) -> Option<&Disproof> {
        match self {
            Answer::Disproved(disproof) => Some(disproof),
            Answer::Maybe(_) => None,
        }
    }

    /// Why nothing is proved, if that is so.
    pub fn stop(&self) -> Option<Stop> {
        match self {
            Answer::Disproved(_) => None,
            Answer::Maybe(stop) => Some(*stop),
        }
    }

    /// What is proved, if anything.
    pub fn claim(&self) -> Option<Claim> {
        self.disproof().map(|disproof| disproof.claim)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.claim() {
            Some(claim) => claim.fmt(out),
            None => out.pad("maybe"),
        }
    }
}

/// A proof that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disproof {
    pub claim: Claim,
    /// Why the claim holds, in one sentence for people to read.
    pub why: String,
    /// The theorem that concludes it, in words.
    pub theorem: &'static str,
    /// The root term of its first tree, for people to read. With integers, the first call that it
    /// follows.
    pub root: String,
    /// The inequality that this tree satisfies, for people to read.
    pub sum: String,
    /// With integers: the start call, on numbers, that the claim is shown for.
    pub witness: Option<String>,
    /// For a start term or the witness: under some choice of steps, it ends with at most this
    /// probability.
    pub termination_probability_at_most: Option<Bound>,
    /// Whether the question is about all terms, and the rules have a constant `main` that was not
    /// seen to lead into this disproof.
    pub misses_main: bool,
    /// The certificate, as XML.
    pub certificate: String,
    /// Whether every leaf has a mark, so that the claim does not rest on the sum.
    pub(crate) always_returns: bool,
}

/// Prints the theorem, the root and the sum, a line each. With integers, the theorem and the witness.
impl fmt::Display for Disproof {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(witness) = &self.witness {
            return write!(out, "theorem: {}\nwitness: {witness}", self.theorem);
        }
        let sum: &str = match self.always_returns {
            true => "not needed, as every leaf has a mark",
            false => &self.sum,
        };
        write!(
            out,
            "theorem: {}\nroot: {}\nsum: {sum}",
            self.theorem, self.root
        )
    }
}
