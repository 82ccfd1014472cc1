//! The certificate reader: what it reads is written and read back as the same, and then checked.
#![no_main]

use meander_check::{Question, check};
use meander_schema::certificate::{read, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(certificate) = read(bytes) {
        let written: String = write(&certificate);
        assert_eq!(read(written.as_bytes()), Ok(certificate));
        let accepts = |bytes: &[u8]| check(bytes, Question::default()).is_ok();
        assert_eq!(accepts(bytes), accepts(written.as_bytes()));
    }
});
