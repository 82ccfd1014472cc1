//! Indexed terms, such as `sⁿ(0)`, and the expressions in their exponents.

pub mod algebra;
pub mod tower;
