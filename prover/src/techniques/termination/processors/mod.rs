//! The proof rules for termination. Each has a file here and a variant of [`Processor`].
//!
//! A *processor* shows that some live cases are, almost surely, used only finitely often, and removes them.

pub mod dependency_pairs;
pub mod rule_removal;
mod size_change;
pub mod supermartingale;

pub use dependency_pairs::{DependencyPairs, Order, Orders};
pub use supermartingale::Supermartingale;

use super::interpretation::{Found, Target};

pub enum Processor {
    DependencyPairs(DependencyPairs),
    Supermartingale(Supermartingale),
    RuleRemoval(Found),
}

impl Processor {
    /// The cases that it removes.
    pub fn removed(&self) -> Vec<usize> {
        match self {
            Processor::DependencyPairs(dependency_pairs) => dependency_pairs.members.clone(),
            Processor::Supermartingale(Supermartingale { found, .. })
            | Processor::RuleRemoval(found) => found.removed.iter().map(Target::case).collect(),
        }
    }
}
