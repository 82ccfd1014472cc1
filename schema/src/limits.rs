//! Bounds on input, far above real use, that keep time, memory and stack bounded.

/// Bytes in a problem file.
pub const PROBLEM_BYTES: usize = 64 << 20;
/// Bytes in a certificate.
pub const CERTIFICATE_BYTES: usize = 256 << 20;
/// Nesting depth of a term; a variable or constant has depth 1.
pub const TERM_DEPTH: usize = 1000;
/// Symbols in one term.
pub const TERM_SIZE: usize = 250_000;
/// Decimal digits of a numerator, denominator or weight.
pub const DIGITS: usize = 10_000;
/// Decimal digits of all denominators of a problem's probabilities together.
pub const DIGITS_IN_ALL: usize = 4_000_000;
/// Bytes in a name.
pub const NAME_BYTES: usize = 1000;
/// Comments in a WST file whose parentheses do not balance.
pub const UNBALANCED_COMMENTS: usize = 100;
/// Notes on one problem or start.
pub const MOST_NOTES: usize = 10;
/// Absolute value of a counter, shift or factor.
pub const COUNTER: i32 = 1000;
/// Components of a size.
pub const DIMENSION: usize = 16;
/// The checker's work on any certificate, in symbols visited.
pub const BASE_WORK: usize = 10_000_000;
/// Its further work for each byte of the certificate.
pub const WORK_PER_BYTE: usize = 50;
