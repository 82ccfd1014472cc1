//! The checker's own tests. They do not need the prover, and are what mutation testing runs.

mod command;
mod forged_cost;
mod forged_drift;
mod forged_further;
mod forged_indexed;
mod forged_innermost;
mod forged_steps;
mod frozen;
mod integer_review;
mod integers;
mod limits;
mod start;
mod tampering;
mod termination;
mod xml;
