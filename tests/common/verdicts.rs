//! What the checker says, and assertions about it.

use meander_check::{Certified, Question, Refusal};
use meander_schema::certificate::{self, Disproof};

use crate::saved::save;

/// Checks a certificate, and saves it for the verified checker.
pub fn checked(bytes: &[u8], question: Question<'_>) -> Result<Certified, Refusal> {
    save(bytes);
    meander_check::check(bytes, question)
}

/// `CERTIFIED`, or the reason why not.
pub fn verdict(certificate: &impl certificate::Halves) -> String {
    verdict_on(certificate::write(certificate).as_bytes())
}

pub fn verdict_on(bytes: &[u8]) -> String {
    match checked(bytes, Question::default()) {
        Ok(_) => "CERTIFIED".to_owned(),
        Err(refusal) if refusal.is_unsupported() => format!("UNSUPPORTED: {refusal}"),
        Err(refusal) => format!("REJECTED: {refusal}"),
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}

#[track_caller]
pub fn assert_rejected(certificate: &impl certificate::Halves, reason: &str) {
    let verdict = verdict(certificate);
    assert!(
        verdict.starts_with("REJECTED"),
        "expected `{reason}`, got {verdict}"
    );
    assert_contains(&verdict, reason);
}

/// The disproof in a certificate that has one.
pub fn read_disproof(bytes: &[u8]) -> Result<Disproof, meander_check::ReadError> {
    save(bytes);
    Ok(certificate::read(bytes)?
        .disproof
        .expect("it holds a disproof"))
}
