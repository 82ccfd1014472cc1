//! Linear systems `(I - M) x = b` for sparse non-negative `M`, in floats and exactly.

mod elimination;
mod field;
mod lifting;

pub use elimination::{Elimination, Matrix};
pub use field::Field;
pub use lifting::solve_exactly;
