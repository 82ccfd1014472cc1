//! Tests of the two programs and their libraries, one module for each subject.

mod ari;
mod commands;
mod completeness;
mod forged_drift;
mod invariance;
mod minimality;
mod paper;
mod replay;
mod support;
mod tampering;
mod truths;
