//! The systems that a missing side condition would let through.

use meander_tests::forge_termination::proof_for;
use meander_tests::termination_traps::{forgeries, trap};
use meander_tests::{fixtures, verdict};

#[test]
fn each_trap_has_a_forgery_that_is_rejected_for_its_reason() {
    let forgeries = forgeries();
    for forgery in &forgeries {
        forgery.proof.expect_rejected(forgery.reason);
    }
    for (name, _) in fixtures("termination_traps") {
        assert!(
            forgeries.iter().any(|forgery| forgery.trap == name),
            "{name}"
        );
    }
}

#[test]
fn without_the_false_part_of_the_claim_the_same_proofs_hold() {
    let mut count = 0;
    for forgery in forgeries() {
        let mut modest = trap(forgery.trap);
        modest.0.unfoldings = forgery.proof.0.unfoldings.clone();
        modest.0.stages = forgery.proof.0.stages.clone();
        if modest.0 != forgery.proof.0 {
            assert_eq!(verdict(&modest.0), "CERTIFIED", "{}", forgery.trap);
            count += 1;
        }
    }
    assert_eq!(count, 4);
}

#[test]
fn from_innermost_to_full_no_two_rules_overlap() {
    let through = |rules: &str| proof_for(rules).through_innermost().descent("1 2", []);
    through("f(a) -> b  f(b) -> b").expect_certified();
    through("f(a) -> b  f(x) -> b")
        .expect_rejected("rule 1: from innermost to full: f(a) overlaps rule 2");
    // The first rule is impossible under innermost rewriting, and loops under full rewriting.
    through("f(a) -> f(a)  a -> b")
        .expect_rejected("rule 1: from innermost to full: a overlaps rule 2");
}
