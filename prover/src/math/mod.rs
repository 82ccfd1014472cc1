//! Mathematics that knows nothing of terms: graphs, linear algebra, fixed points and SAT circuits.

pub mod circuit;
pub mod fixed_point;
pub mod fraction;
pub mod linear;
pub mod polynomial;
pub mod positivity;
pub mod queue;
pub mod random;
pub mod scc;
