//! Certificates about start terms, and their bounds.

mod entry;
mod mutation;
mod product;
mod question;
mod reached;
mod steps;
mod traps;

use meander_check::{Certified, Question};
use meander_schema::certificate::{Halves, write};
use meander_tests::programs::is_valid;

/// What a certificate shows, which the checker and the XSD must both accept.
#[track_caller]
fn certified(certificate: &impl Halves) -> Certified {
    let text = write(certificate);
    assert!(is_valid(&text), "{text}");
    meander_tests::checked(text.as_bytes(), Question::default()).unwrap()
}
