//! Tuning numbers that several files here share. None bears on whether a proof is valid.

/// The products of monomials that the sums of one stage may take.
pub const MEASURING_EFFORT: usize = 1_000_000;
