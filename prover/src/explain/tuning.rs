//! Tuning numbers that several files here share. None bears on whether a proof is valid.

/// With more leaves, those of equal worth are written as one summand.
pub const MOST_SUMMANDS: usize = 12;
/// The samples' seed, which makes a certificate's page the same every time.
pub const SAMPLE_SEED: u64 = 1;
/// This many runs are simulated beside a bound.
pub const RUNS_SIMULATED: usize = 20_000;
/// The width of a letter.
pub const LETTER: f64 = 8.4;
/// The height of a node's box.
pub const BOX: f64 = 26.0;
/// From the top of a box to the baseline of its text.
pub const BASELINE: f64 = 18.0;
/// The radius of a box's corners.
pub const CORNER: f64 = 4.0;
/// The space on either side of the text in a box.
pub const PADDING: f64 = 8.0;
