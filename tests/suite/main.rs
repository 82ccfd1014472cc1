//! Tests of the two programs and their libraries, one module for each subject.

mod ari;
mod commands;
mod competition;
mod completeness;
mod forged_cost;
mod forged_drift;
mod forged_further;
mod forged_innermost;
mod invariance;
mod minimality;
mod paper;
mod plain_systems;
mod replay;
mod support;
mod tampering;
mod truths;
mod wst;
