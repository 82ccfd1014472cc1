//! The reader of KoAT's format.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| meander_fuzz::read_problem(
    &[b"(STARTTERM (FUNCTIONSYMBOLS f))", bytes].concat()
));
