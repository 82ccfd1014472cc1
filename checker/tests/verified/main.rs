//! Tests of `meander-verified`. They need Coq's build, so only `checker/verified/test` runs them.

mod agreement;
mod command;
mod comparison;
mod reader;

use std::path::PathBuf;

fn program() -> PathBuf {
    let path = std::env::var_os("MEANDER_VERIFIED").expect("checker/verified/test sets it");
    PathBuf::from(path)
}
