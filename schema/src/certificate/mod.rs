//! Certificates as data, and their XML form. `certificate.xsd` is the grammar.
//!
//! Rules, kinds and nodes are indexed from 0 here, and numbered from 1 in files and messages.

pub(crate) mod encoding;
pub mod integers;
mod markup;
mod parser;
mod read;
pub mod rules;
pub mod termination;
mod tree;
mod values;
mod write;
pub(crate) mod xml;

pub use read::{read, read_any};
pub use rules::{ProofRule, drift::Nesting};
pub use termination::Termination;
pub use tree::{Balance, Counter, Derivations, Kind, Mark, Node, Step};
pub use write::{Halves, write};

use crate::{Claim, Rule, StartTerms, Strategy};

/// The format versions for systems on terms. The first holds a disproof and nothing else.
pub const VERSIONS: [&str; 2] = ["1", "2"];

/// A certificate of any format.
#[derive(Clone, Debug, PartialEq)]
pub enum Any {
    Terms(Box<Certificate>),
    Integers(Box<integers::Certificate>),
}

impl Any {
    /// The strongest claim of each half.
    pub fn claims(&self) -> Vec<Claim> {
        match self {
            Any::Terms(certificate) => certificate.claims().collect(),
            Any::Integers(certificate) => certificate.claims().collect(),
        }
    }
}

/// A proof of termination, a disproof, or both. They have the same strategy, rules and start.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub termination: Option<Termination>,
    pub disproof: Option<Disproof>,
}

impl Certificate {
    /// The strongest claim of each half.
    pub fn claims(&self) -> impl Iterator<Item = Claim> {
        let proved = self.termination.iter().map(Termination::strongest_claim);
        proved.chain(self.disproof.iter().map(|disproof| disproof.claim))
    }
}

/// That the rules are not AST, or not PAST.
#[derive(Clone, Debug, PartialEq)]
pub struct Disproof {
    pub claim: Claim,
    pub strategy: Strategy,
    pub rules: Vec<Rule>,
    pub start: StartTerms,
    /// The way from a start term to the kinds, unless the start is all terms. Only its nodes count.
    pub entry: Option<Kind>,
    pub proof_rule: ProofRule,
    pub kinds: Vec<Kind>,
}
