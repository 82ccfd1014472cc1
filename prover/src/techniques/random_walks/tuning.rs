//! Tuning numbers that several files here share. None bears on whether a proof is valid.

use crate::work::{Affine, affine};

/// Limit on the symbols of a root. A larger one makes every node of its graph large.
pub const LARGEST_ROOT: usize = 2500;
/// Limit on the symbols of a node's term. Each subterm is a node too, so memory is quadratic in
/// this.
pub const LARGEST_TERM: usize = 10_000;
/// Limit on the symbols of a derivation's goal, and of a term pumped for two counters.
pub const LARGEST_PUMPED_TERM: usize = 400;
/// Limit on the growth factor, or the count of a closing, that a derivation is tried for.
pub const MOST_PUMPINGS: i32 = 64;

/// In a best-first search, a step that no left-hand side needs counts as this many steps.
pub const UNNEEDED_STEP_PENALTY: usize = 3;
/// In a best-first search, growing a term by this many symbols counts as one more step.
pub const SYMBOLS_PER_PENALTY: usize = 4;
/// A kind that terminates with at least this probability is of no use for a bound.
pub const NEARLY_ONE: f64 = 1.0 - 1e-6;

/// The cost of finding the needed steps in a term, per comparison with a pattern.
pub const NEEDED_STEPS_COST: Affine = affine(40, 8);
/// The cost of trying a rule at a position.
pub const RULE_TRIED_COST: usize = 6;
/// The cost of building and replaying a tree, per node.
pub const TREE_COST: Affine = affine(0, 400);
