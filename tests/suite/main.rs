//! Tests of the two programs and their libraries, one module for each subject.

mod advice;
mod ari;
mod batch;
mod browser;
mod candidates;
mod classify;
mod cliffs;
mod commands;
mod comments;
mod competition;
mod completeness;
mod explain;
mod explain_start;
mod explain_termination;
mod export;
mod finite_chains;
mod hostile;
mod indexed;
mod integers;
mod invariance;
mod layers;
mod minimality;
mod misreading;
mod mutation;
mod notation;
#[cfg(target_os = "linux")]
mod outputs;
mod paper;
mod plain_systems;
#[cfg(target_os = "linux")]
mod process;
mod random_integers;
mod reasons;
mod replay;
mod saved_files;
mod start;
mod strings;
mod support;
mod truths;
mod tutorial;
mod two_sides;
mod wst;
mod xtc;
