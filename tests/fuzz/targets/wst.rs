//! The WST reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meander_fuzz::read_problem(
    &[b"(VAR x)", bytes].concat()
));
