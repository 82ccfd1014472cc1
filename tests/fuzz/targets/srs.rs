//! The reader of string rules.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meander_fuzz::read_named("fuzzed.srs", bytes));
