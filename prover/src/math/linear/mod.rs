//! Linear systems `(I - M) x = b` for sparse non-negative `M`, and linear programs, in floats and exactly.

mod elimination;
mod field;
mod lifting;
mod programming;

pub use elimination::{Elimination, Matrix};
pub use field::Field;
pub use lifting::solve_exactly;
pub use programming::{Form, least_solution, simple_fraction};
