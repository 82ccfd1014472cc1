//! Indexed terms and their trees, on which the proof rule of that name rests.

pub mod expression;
mod term;
mod tree;

pub use term::Terms;
pub use tree::{Leaf, Trees};
