//! A proof for one start term may leave out the cases that it does not reach, and no others.

use meander_tests::forge_termination::{Proof, proof_for};

use super::certified;

const DEAD_CODE: &str = "main -> f(0)  f(s(x)) -> f(s(x))";

#[test]
fn a_loop_out_of_reach_is_left_out() {
    let from_main = || proof_for(DEAD_CODE).from("main");
    certified(&from_main().descent("1 3", []).0);
    certified(&from_main().full().descent("1 3", []).0);
    certified(&from_main().through_innermost().descent("1 3", []).0);
    // A stage that names it is read as if it did not.
    certified(&from_main().descent("1 2 3", []).0);
    let within_reach = proof_for(DEAD_CODE).from("f(s(0))").descent("3", []);
    within_reach.expect_rejected("no stage removes case 2");
    let basic = proof_for(DEAD_CODE).basic().descent("1", []);
    basic.expect_rejected("no stage removes case 2");
}

#[test]
fn the_start_is_a_case_like_any_other() {
    let forged = proof_for(DEAD_CODE).from("main").descent("1", []);
    forged.expect_rejected("case 3 is live and outside the stage");
}

#[test]
fn calls_are_followed_through_arguments_and_interpretations() {
    let system = "main -> f(a)  a -> s(0)  f(s(x)) -> f(s(x))";
    let from_main = || proof_for(system).from("main");
    let forged = from_main().descent("1 2 4", []);
    forged.expect_rejected("no stage removes case 3");
    let sizes = "start = 3; main = 2; a = 1; f(x) = x; s(x) = x";
    let forged = from_main().interpretation(sizes, "1 2 4");
    forged.expect_rejected("no stage removes case 3");
}

#[test]
fn full_rewriting_reaches_more() {
    let system = "main -> f(a)  a -> b  f(a) -> loop  loop -> loop";
    let proof = || proof_for(system).from("main").descent("1 2 3 5", []);
    certified(&proof().0);
    proof().full().expect_rejected("must be all the live ones");
    proof().layered().expect_rejected("no stage removes case 4");
    proof()
        .through_innermost()
        .expect_rejected("a overlaps rule 2");
}

#[test]
fn an_unfolding_may_put_a_case_out_of_reach() {
    let system = "main -> if(t)  t -> yes  if(no) -> if(no)";
    let from_main = || proof_for(system).from("main");
    let folded = from_main().descent("1 2 4", []);
    folded.expect_rejected("no stage removes case 3");
    let unfolded = from_main().unfold("1/1/1", &["main -> if(yes)"]);
    certified(&unfolded.descent("4 5", []).0);
}

#[test]
fn the_cases_of_an_unfolded_start_are_reached() {
    let unfolded = |case| {
        let from_main = proof_for("main -> loop  loop -> loop").from("main");
        from_main.unfold("3/1/", &[case])
    };
    let kept = unfolded("start -> loop").descent("4", []);
    kept.expect_rejected("no stage removes case 2");
    unfolded("other -> loop").expect_rejected("no listed case covers start -> loop");
}

#[test]
fn the_start_symbol_is_new() {
    for (start, symbol) in [("main", "main"), ("main", "0"), ("g(f(0),new)", "new")] {
        let mut forged = proof_for(DEAD_CODE).from(start);
        forged.0.start_symbol = symbol.into();
        forged.expect_rejected(&format!("the start symbol {symbol} is not new"));
    }
}

#[test]
fn no_rule_has_an_extra_variable() {
    let forged = proof_for("main -> f(x)  f(a) -> main").full().from("main");
    forged.expect_rejected("has a variable only on the right");
}

#[test]
fn in_layers_only_reached_rules_keep_the_size() {
    let copying = |start| {
        let system = "f(s(x),y) -> c(y,f(x,y)) || f(s(x),y)  g -> s(g) || 0";
        let sizes = "s(x) = x + 1; f(x,y) = 0 cost x; start = 0 cost 2";
        let layered = proof_for(system).layered().from(start);
        layered.rank("1 3", "", sizes, "1/1/2 1/2/ 3/1/", "1 3")
    };
    certified(&copying("f(s(0),0)").0);
    copying("f(g,0)").expect_rejected("case 2: the mean size rises");
    let bounded = copying("f(s(0),0)").sast();
    bounded.expect_rejected("these stages show only AST");
}

#[test]
fn a_basic_term_nests_no_calls() {
    // The term w(e(0)) is not PAST.
    let ranked = |proof: Proof| {
        let sizes = "d(x,y) = x + y + 1; w(x) = 0 cost x; e(x) = 0 cost 2";
        proof
            .sast()
            .rank("1 2", "", sizes, "1/1/ 2/1/1 2/1/2", "1 2")
    };
    let system = || proof_for("e(x) -> e(d(x,x)) || x  w(d(x,y)) -> c(w(x),w(y))");
    certified(&ranked(system().basic()).0);
    ranked(system()).expect_rejected("these stages show only AST");
}
