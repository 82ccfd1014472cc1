//! The reader of rules with integers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meander_fuzz::read_problem(
    &[b"(THEORY Ints)", bytes].concat()
));
