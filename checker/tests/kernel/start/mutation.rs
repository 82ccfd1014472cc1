//! No mutant of a certificate with a start has a false claim or a false bound, and none panics.

use meander_check::{Claim, Question, Start, Strategy};
use meander_schema::certificate::write;
use meander_tests::mutation::{Mutator, is_no_better};
use meander_tests::start_traps::{disproofs, proofs};
use meander_tests::{checked, stored_starts, verdict_on};

fn answers_for_main(certificate: &str, claim: Claim) -> bool {
    let (main, mut question) = (Start::Term("main".to_owned()), Question::default());
    question.start = Some(&main);
    (question.claim, question.strategy) = (Some(claim), Some(Strategy::Innermost));
    checked(certificate.as_bytes(), question).is_ok()
}

#[test]
fn no_mutant_of_a_forgery_answers_for_main() {
    let (mut mutator, mut near_misses) = (Mutator::new(5), 0);
    for forgery in disproofs() {
        for _ in 0..3000 {
            let mutant = write(&mutator.mutant(&forgery.certificate));
            assert!(!answers_for_main(&mutant, Claim::NotPast), "{mutant}");
            near_misses += usize::from(verdict_on(mutant.as_bytes()).contains(": entry"));
        }
    }
    assert!(
        near_misses > 3000,
        "only {near_misses} got as far as the entry"
    );
    for forgery in proofs() {
        for _ in 0..3000 {
            let mutant = write(&mutator.termination_mutant(&forgery.certificate));
            assert!(!answers_for_main(&mutant, Claim::Sast), "{mutant}");
        }
    }
}

/// Each stored certificate has the strongest claim and the best bound that are true of its start.
#[test]
fn no_mutant_of_a_stored_certificate_proves_more_or_has_a_better_bound() {
    let (mut mutator, mut certified, mut other_bounds) = (Mutator::new(6), 0, 0);
    for (stored, truth) in stored_starts() {
        for _ in 0..2000 {
            let mutant = write(&mutator.certificate_mutant(&stored));
            let Ok(proved) = checked(mutant.as_bytes(), Question::default()) else {
                continue;
            };
            assert!(is_no_better(&proved, &truth), "{mutant}");
            certified += 1;
            other_bounds += usize::from(
                proved.termination_probability_at_most != truth.termination_probability_at_most
                    || proved.expected_steps_at_most != truth.expected_steps_at_most,
            );
        }
    }
    assert!(
        certified > 1000 && other_bounds > 100,
        "{certified} certified, {other_bounds} with other bounds"
    );
}
