//! Problem generators for the tests and the benchmark.

pub mod disguise;
pub mod generators;
