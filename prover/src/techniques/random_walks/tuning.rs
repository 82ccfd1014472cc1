//! Tuning numbers that several files here share. None bears on whether a proof is valid.

use crate::work::{Affine, affine};

/// A step that no pattern needs counts as this many.
pub const PENALTY_FOR_A_WILD_STEP: usize = 3;
/// Limit on the symbols of a root. A larger one makes every node of its graph large.
pub const LARGEST_ROOT: usize = 2500;
/// Limit on the same for any root. Each subterm is a node too, so memory is quadratic in it.
pub const LARGEST_TERM: usize = 10_000;
/// A term waits one step more for growing by this many symbols.
pub const SYMBOLS_PER_PENALTY: usize = 4;
/// The symbols of a derivation's goal, and of a term under two counters.
pub const LARGEST_PUMPED_TERM: usize = 400;
/// A kind that ends with at least this probability is of no use for a bound.
pub const HOPELESS_FACTOR: f64 = 1.0 - 1e-6;
/// Finding the steps that are needed, by the patterns compared.
pub const NEEDED_STEPS_COST: Affine = affine(40, 8);
/// Trying a rule or one of its calls at a position.
pub const RULE_TRIED_COST: usize = 6;
/// Building and replaying a tree, by its nodes.
pub const TREE_COST: Affine = affine(0, 400);
