//! The ARI reader, and the decoding and format detection before it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meander_fuzz::read_problem(bytes));
