//! The systems that a missing condition on starts would let through.

use meander_tests::start_traps::{disproofs, proofs};
use meander_tests::{assert_rejected, fixtures};

#[test]
fn each_trap_has_a_forgery_that_is_rejected_for_its_reason() {
    let mut forged: Vec<&str> = Vec::new();
    for forgery in disproofs() {
        assert_rejected(&forgery.certificate, forgery.reason);
        forged.push(forgery.trap);
    }
    for forgery in proofs() {
        assert_rejected(&forgery.certificate, forgery.reason);
        forged.push(forgery.trap);
    }
    for (name, _) in fixtures("start_traps") {
        assert!(forged.contains(&name.as_str()), "{name}");
    }
}
