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
/// Names, numbers and marks in a file with integers.
pub const INTEGER_TOKENS: usize = 1_000_000;
/// Steps to bring all rules of such a file to their normal form, about one for each summand.
pub const INTEGER_WORK: usize = 2_000_000;
/// Nesting depth of an expression.
pub const EXPRESSION_DEPTH: usize = 64;
/// Decimal digits of a number in a rule with integers, as written or multiplied out.
pub const COEFFICIENT_DIGITS: usize = 1000;
/// Degree of a polynomial in such a rule.
pub const DEGREE: usize = 32;
/// Its summands.
pub const SUMMANDS: usize = 1000;
/// Variables of such a rule: parameters, free variables, quotients and those of ranges.
pub const VARIABLES: usize = 256;
/// Its outcomes. A range counts as one.
pub const OUTCOMES: usize = 1000;
/// Conjunctions in the normal form of a guard.
pub const CONJUNCTIONS: usize = 256;
/// Inequalities in each of them.
pub const INEQUALITIES: usize = 512;
/// The checker's work on any certificate, in symbols visited.
pub const BASE_WORK: usize = 10_000_000;
/// Its further work for each byte of the certificate.
pub const WORK_PER_BYTE: usize = 50;
