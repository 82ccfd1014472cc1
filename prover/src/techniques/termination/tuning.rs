//! Tuning numbers that several files here share. None bears on whether a proof is valid.

use crate::work::{Affine, affine};

/// Narrowing makes no term larger than this, and no larger one is searched for redexes.
pub const LARGEST_CASE_TERM: usize = 400;
/// Instantiating a term and searching it for redexes, by its symbols.
pub const INSTANCE_COST: Affine = affine(15, 3);
