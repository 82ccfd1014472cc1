//! Linear systems `(I - M) x = b` for sparse non-negative `M`, and linear programs, in floats and exactly.

mod elimination;
mod field;
mod form;
mod lifting;
mod monotone;
mod programming;
mod simplex;
mod sparse;
mod tableau;

pub use elimination::{Elimination, Matrix};
pub use field::Field;
pub use form::Form;
pub use lifting::solve_exactly;
pub use monotone::Program as MonotoneProgram;
pub use programming::{Guess, least_solution, simple_fraction};
pub use sparse::{Column, SparseProgram, Terms};
