//! Tests of the two programs and their libraries, one module for each subject.

mod ari;
mod commands;
mod forged_drift;
mod paper;
mod support;
mod tampering;
mod traps;
