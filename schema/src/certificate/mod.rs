//! Certificates as data, and their XML form. `certificate.xsd` is the grammar.
//!
//! Rules, kinds and nodes are indexed from 0 here, and numbered from 1 in files and messages.

mod encoding;
mod markup;
mod parser;
mod read;
pub mod rules;
mod tree;
mod values;
mod write;
mod xml;

pub use read::read;
pub use rules::{ProofRule, drift::Nesting};
pub use tree::{Balance, Counter, Derivations, Kind, Mark, Node, Step};
pub use write::write;

use crate::{Claim, Rule, Strategy};

/// The format version that is read and written.
pub const VERSION: &str = "1";

#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub claim: Claim,
    pub strategy: Strategy,
    pub rules: Vec<Rule>,
    pub proof_rule: ProofRule,
    pub kinds: Vec<Kind>,
}
