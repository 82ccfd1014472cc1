//! Names, order and unrelated rules do not matter. The benchmark checks the same on the TPDB.

use meander_tests::disguise::{UNRELATED, disguised};

use crate::support::{problem, proofs, prove_with};

#[test]
fn a_disguise_changes_no_answer() {
    for (seed, proved) in proofs().iter().enumerate() {
        let (strategy, claim) = (proved.certificate.strategy, proved.certificate.claim);
        let answer = prove_with(
            &problem(&disguised(&proved.problem, seed as u64)),
            strategy,
            claim,
        );
        assert_eq!(answer.claim(), Some(claim), "{}", proved.name);
    }
}

#[test]
fn unrelated_rules_lose_no_answer() {
    for proved in proofs() {
        let (strategy, claim) = (proved.certificate.strategy, proved.certificate.claim);
        let answer = prove_with(
            &problem(&(disguised(&proved.problem, 0) + UNRELATED)),
            strategy,
            claim,
        );
        assert!(answer.claim() >= Some(claim), "{}", proved.name);
    }
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    for proved in proofs() {
        let mut options = meander::Options::default();
        (options.strategy, options.goal) = (proved.certificate.strategy, proved.certificate.claim);
        let [one, three] = [1, 3].map(|jobs| {
            options.jobs = std::num::NonZeroUsize::new(jobs);
            meander::prove(&proved.problem, &options)
                .unwrap()
                .disproof()
                .unwrap()
                .certificate
                .clone()
        });
        assert_eq!(one, three, "{}", proved.name);
    }
}
