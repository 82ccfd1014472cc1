//! The XTC reader, and the glance that tells XTC from other XML.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::hint::black_box(meander_schema::problem::is_xtc(bytes));
    meander_fuzz::read_problem(bytes);
});
