//! The geometry of a box with text, in trees and in call graphs.

/// The width of a letter.
pub const LETTER: f64 = 8.4;
/// The height of a box.
pub const BOX: f64 = 26.0;
/// From the top of a box to the baseline of its text.
pub const BASELINE: f64 = 18.0;
/// The radius of a box's corners.
pub const CORNER: f64 = 4.0;
/// The space on either side of the text in a box.
pub const PADDING: f64 = 8.0;
