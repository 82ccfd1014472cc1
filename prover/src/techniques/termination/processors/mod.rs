//! The proof rules for termination. Each has a file here and a variant of [`Processor`].
//!
//! A case is *live* until it is removed. A *processor* shows that some live cases are, almost
//! surely, used only finitely often, and removes them. Its `members` are the cases that it works
//! on.

pub mod dependency_pairs;
pub mod rule_removal;
mod size_change;
pub mod supermartingale;

pub use dependency_pairs::{DependencyPairs, Order, Orders};
pub use supermartingale::Supermartingale;

use super::cases::{CallId, Cases};
use super::finder::Finder;
use super::interpretation::{Constraints, Method, Orientation, Target};

pub enum Processor {
    DependencyPairs(DependencyPairs),
    Supermartingale(Supermartingale),
    RuleRemoval(Orientation),
}

impl Processor {
    /// The cases that it removes.
    pub fn removed(&self) -> Vec<usize> {
        match self {
            Processor::DependencyPairs(dependency_pairs) => dependency_pairs.members.clone(),
            Processor::Supermartingale(Supermartingale { orientation, .. })
            | Processor::RuleRemoval(orientation) => {
                orientation.removed.iter().map(Target::case).collect()
            }
        }
    }
}
