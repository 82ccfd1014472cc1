//! No mutant of a proof of termination is certified for a false claim, and none panics.

use meander_check::{Claim, Strategy};
use meander_tests::mutation::Mutator;
use meander_tests::termination_traps::forgeries;
use meander_tests::{fixture, frozen_proofs, truth, verdict};

#[test]
fn no_mutant_of_a_forgery_proves_more_than_the_truth() {
    let (mut mutator, mut certified, mut false_claims) = (Mutator::new(3), 0, 0);
    for forgery in forgeries() {
        let path = fixture(&format!("termination_traps/{}.ari", forgery.trap));
        let truths =
            [Strategy::Full, Strategy::Innermost].map(|strategy| truth(&path, strategy).unwrap());
        for _ in 0..1500 {
            let mutant = mutator.termination_mutant(&forgery.proof.0);
            let is_true = match truths[usize::from(mutant.strategy == Strategy::Innermost)] {
                Some(Claim::NotAst) => false,
                Some(_) => mutant.strongest_claim() == Claim::Ast,
                None => true,
            };
            let accepted = verdict(&mutant) == "CERTIFIED";
            assert!(is_true || !accepted, "{mutant:?}");
            certified += usize::from(accepted);
            false_claims += usize::from(!is_true);
        }
    }
    assert!(
        certified > 20 && false_claims > 20_000,
        "{certified} certified, {false_claims} false claims"
    );
}

/// Each stored proof has the strongest claim that is true of its system.
#[test]
fn no_mutant_of_a_stored_proof_proves_more_or_holds_for_a_rule_that_loops() {
    let (mut mutator, mut certified) = (Mutator::new(4), 0);
    for proof in frozen_proofs() {
        for round in 0..1000 {
            let mut mutant = mutator.termination_mutant(&proof);
            if verdict(&mutant) == "CERTIFIED" {
                assert!(
                    proof.strongest_claim().implies(mutant.strongest_claim()),
                    "{mutant:?}"
                );
                certified += 1;
            }
            let rule = &mut mutant.rules[round % proof.rules.len()];
            rule.outcomes
                .iter_mut()
                .for_each(|outcome| outcome.term = rule.lhs.clone());
            assert_ne!(verdict(&mutant), "CERTIFIED", "{mutant:?}");
        }
    }
    assert!(certified > 500, "{certified} certified");
}
