//! Tuning numbers that several files here share. None bears on whether a proof is valid.

/// The largest factor or count that a derivation is tried for.
pub const MOST_PUMPINGS: i32 = 64;
