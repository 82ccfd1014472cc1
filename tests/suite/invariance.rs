//! Names, order and unrelated rules do not matter. The benchmark checks the same on the TPDB.

use meander_tests::disguise::{UNRELATED, disguised};

use crate::support::{problem, proofs, prove};

#[test]
fn a_disguise_changes_no_answer() {
    for (seed, proved) in proofs().iter().enumerate() {
        let answer = prove(&problem(&disguised(&proved.problem, seed as u64)));
        assert_eq!(
            answer.claim(),
            Some(proved.certificate.claim),
            "{}",
            proved.name
        );
    }
}

#[test]
fn unrelated_rules_lose_no_answer() {
    for proved in proofs() {
        let answer = prove(&problem(&(disguised(&proved.problem, 0) + UNRELATED)));
        assert!(
            answer.claim() >= Some(proved.certificate.claim),
            "{}",
            proved.name
        );
    }
}
