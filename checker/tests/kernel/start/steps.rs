//! The bound on the expected steps of a start term. It is the true value if no fall is wasted.

use meander_tests::forge_termination::{Proof, proof_for};

use super::certified;

#[track_caller]
fn bound(proof: Proof) -> Option<String> {
    let bound = certified(&proof.0).expected_steps_at_most;
    bound.map(|bound| bound.to_string())
}

#[track_caller]
fn assert_bound(proof: Proof, expected: &str) {
    assert_eq!(bound(proof.sast()).as_deref(), Some(expected));
}

fn coin() -> Proof {
    proof_for("a -> a || b").from("a")
}

#[test]
fn the_first_value_is_divided_by_the_least_fall() {
    for (sizes, expected) in [
        ("a = 2; start = 3", "2"),
        ("a = 1/3; start = 1/2", "2"),
        ("a = 2; start = 5", "4"),
        ("a = 2; start = 7/3", "6"),
        ("a = 3; b = 1; start = 4", "3"),
        ("a = 2, 9; start = 3, 50", "2"),
    ] {
        assert_bound(coin().full().interpretation(sizes, "1 2"), expected);
    }
    let level = coin().interpretation("a = 2; start = 2", "1 2");
    level.expect_rejected("case 2: the size does not fall");
}

#[test]
fn a_rank_bounds_the_steps_by_the_cost() {
    let walk = |start, cost: &str| {
        let sizes = format!("s(x) = x + 1; f(x) = 0 cost 3*x; {cost}");
        let proof = proof_for("f(s(x)) -> 2 : f(x) || f(s(s(x)))").from(start);
        proof.rank("1 2", "", &sizes, "1/1/ 1/2/ 2/1/", "1 2")
    };
    assert_bound(walk("f(s(s(y)))", "start(y) = 0 cost 3*y + 7"), "6");
    assert_bound(
        walk("f(s(s(y)))", "start(y) = 0 cost 3*y + 7").through_innermost(),
        "6",
    );
    // A variable is a constant of size 0.
    assert_bound(walk("f(s(y))", "start(y) = 0 cost 3*y + 4"), "3");
    walk("f(s(s(y)))", "start(y) = 0 cost 3*y + 5").expect_rejected("case 2: the cost rises");
}

#[test]
fn a_normal_form_takes_no_step() {
    let proof = proof_for("a -> b").from("b");
    assert_bound(proof.interpretation("start = 1", "2"), "0");
}

#[test]
fn steps_that_an_unfolding_hides_are_counted() {
    let chain = || proof_for("a -> b  b -> c  c -> d").from("a");
    let once = || chain().unfold("1/1/", &["a -> c"]);
    assert_bound(
        once().interpretation("c = 1; a = 3; start = 4", "3 4 5"),
        "3",
    );
    let twice = || once().unfold("5/1/", &["a -> d"]);
    assert_bound(twice().interpretation("a = 3; start = 4", "4 6"), "3");
    assert_bound(twice().interpretation("a = 1; start = 2", "4 6"), "5");
    let start = chain().unfold("4/1/", &["start -> b"]);
    assert_bound(
        start.interpretation("c = 1; b = 2; start = 4", "2 3 5"),
        "3",
    );
}

#[test]
fn a_hidden_step_counts_with_the_chance_of_its_outcome() {
    let unfolded = proof_for("a -> b || 2 : c  b -> c")
        .from("a")
        .unfold("1/1/", &["a -> c || 2 : c"]);
    assert_bound(unfolded.interpretation("a = 4; start = 7", "3 4"), "4/3");
}

#[test]
fn only_one_stage_in_which_all_falls_on_average_gives_a_bound() {
    let sizes = "a = 2; start = 3";
    let staged = coin().interpretation(sizes, "2").interpretation(sizes, "1");
    assert_eq!(bound(staged), None);
    assert_eq!(bound(coin().interpretation(sizes, "1/2 2")), None);
    assert_eq!(
        bound(coin().basic().sast().interpretation(sizes, "1")),
        None
    );
    assert_eq!(
        bound(proof_for("a -> b").from("a").descent("1 2", [])),
        None
    );
    let costs = "a = 0 cost 2; start = 0 cost 3";
    let layered = coin().layered().rank("1 2", "", costs, "1/1/ 2/1/", "1 2");
    assert_eq!(bound(layered), None);
}
