//! Tools that know nothing of terms: counted work, caps, a queue, graphs and linear algebra.

pub mod budget;
pub mod caps;
pub mod fixed_point;
pub mod linear;
pub mod queue;
pub mod scc;
