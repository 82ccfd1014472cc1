//! The proof rules for termination. Each has a file here and a variant of [`Stage`].
//!
//! A *stage* shows that some live cases are, almost surely, used only finitely often, and removes them.

pub mod descent;
pub mod interpretation;
pub mod rank;
mod size_change;

pub use descent::{Descent, Order, Orders};
pub use rank::Rank;

use super::measure::{Found, Target};

pub enum Stage {
    Descent(Descent),
    Rank(Rank),
    Interpretation(Found),
}

impl Stage {
    /// The cases that it removes.
    pub fn removed(&self) -> Vec<usize> {
        let case = |target: &Target| match *target {
            Target::Case(case, _) | Target::Pair((case, _)) => case,
        };
        match self {
            Stage::Descent(descent) => descent.members.clone(),
            Stage::Rank(Rank { found, .. }) | Stage::Interpretation(found) => {
                found.removed.iter().map(case).collect()
            }
        }
    }
}
