//! What the tests, the benchmark and the fuzzers share. It does not depend on the prover, so that
//! the checker's own tests build quickly.

pub mod cliffs;
pub mod disguise;
pub mod disguise_integers;
mod files;
pub mod forge;
pub mod forge_indexed;
pub mod forge_integers;
pub mod forge_termination;
pub mod generators;
pub mod integer_programs;
pub mod mutation;
pub mod naive;
pub mod programs;
pub mod replay_cpf;
pub mod replay_indexed;
pub mod saved;
pub mod start_traps;
mod sums;
pub mod termination_traps;
mod verdicts;

pub use files::*;
pub use verdicts::*;
