use meander_tests::forge_termination::{Proof, proof_for};

const GUARDED: &str = "f(x) -> h(g(x)) || x  g(a) -> 1 : b || 2 : c";
const FIRES: &str = "f(a) -> 1 : h(b) || 2 : h(c) || 3 : a";
const STUCK: &str = "f(x) -> h(g(x)) || x normal g(x)";

fn unfolded(cases: &[&str]) -> Proof {
    proof_for(GUARDED)
        .unfold("1/1/1", cases)
        .descent("2 3 4", [])
}

#[test]
fn a_stated_case_may_be_more_general_or_come_in_any_order() {
    unfolded(&[FIRES, STUCK]).expect_certified();
    unfolded(&[
        "f(y) -> h(g(y)) || y",
        "f(u) -> 1 : h(b) || 2 : h(c) || 3 : u",
    ])
    .expect_certified();
    unfolded(&[FIRES, STUCK])
        .full()
        .expect_rejected("unfolding 1: this rule needs innermost rewriting");
}

#[test]
fn every_new_case_is_covered() {
    for wrong in [
        "f(b) -> 1 : h(b) || 2 : h(c) || 3 : a",
        "f(a) -> 2 : h(b) || 1 : h(c) || 3 : a",
        "f(a) -> 2 : h(c) || 1 : h(b) || 3 : a",
        "f(x) -> 1 : h(x) || 2 : h(c) || 3 : x",
        "f(a) -> 1 : h(b) || 2 : h(c)",
        "f(a) -> 1 : h(b) || 2 : h(c) || 3 : a normal g(a)",
    ] {
        unfolded(&[wrong, STUCK])
            .expect_rejected("no listed case covers f(a) -> {1/6: h(b), 1/3: h(c), 1/2: a}");
    }
    unfolded(&[FIRES, "f(x) -> h(g(x)) || x normal h(x)"])
        .expect_rejected("no listed case covers f(x1)");
}

#[test]
fn a_stated_case_is_well_formed() {
    unfolded(&[FIRES, STUCK, "f(x) -> y"])
        .expect_rejected("case 5: f(x) -> y has a variable only on the right");
    unfolded(&[FIRES, STUCK, "f(x) -> x normal g(y)"])
        .expect_rejected("case 5: the normal term g(y) has a variable that f(x) lacks");
}

#[test]
fn the_unfolded_case_is_gone_and_the_stated_ones_are_live() {
    let start = || proof_for(GUARDED).unfold("1/1/1", &[FIRES, STUCK]);
    start()
        .descent("1 2 3 4", [])
        .expect_rejected("case 1 is not live");
    start()
        .unfold("1/1/1", &[FIRES, STUCK])
        .expect_rejected("unfolding 2: case 1 is not live");
    start()
        .descent("2 3", [])
        .expect_rejected("no stage removes case 4");
}

#[test]
fn the_call_is_an_innermost_one() {
    let at = |call: &str| proof_for(GUARDED).unfold(call, &[FIRES, STUCK]);
    at("1/1/").expect_rejected("h(g(x)) cannot move first, since g(x) may fire");
    at("1/2/").expect_rejected("the variable x is no call");
    at("1/3/").expect_rejected("case 1 has no outcome 3");
    at("3/1/").expect_rejected("case 3 is not live");
}

#[test]
fn impossible_cases_need_no_cover() {
    let total = proof_for("f(x) -> g(x)  g(x) -> b").unfold("1/1/", &["f(x) -> b"]);
    total.descent("2 3", []).expect_certified();
    let blocked = proof_for("f(h(x)) -> g(x)  g(a) -> f(h(c))  h(a) -> b");
    blocked
        .unfold("1/1/", &["f(h(x)) -> g(x) normal g(x)"])
        .descent("2 3 4", [])
        .expect_certified();
}

#[test]
fn overlapping_rules_agree_wherever_both_can_fire() {
    let agreeing = proof_for("f(x,y) -> g(x,y)  g(a,y) -> y || b  g(x,a) -> b || x");
    let cases = [
        "f(a,y) -> y || b",
        "f(x,a) -> b || x",
        "f(x,y) -> g(x,y) normal g(x,y)",
    ];
    agreeing
        .unfold("1/1/", &cases)
        .descent("2 3 4 5 6", [])
        .expect_certified();
    let apart = |lhs: &str| {
        let rules = proof_for(&format!(
            "{lhs} -> g(x,y)  g(a,y) -> b  g(x,a) -> c  h(a,a) -> b"
        ));
        let cases = ["b", "c", "g(x,y)"].map(|result| format!("{lhs} -> {result}"));
        rules
            .unfold("1/1/", &cases.each_ref().map(String::as_str))
            .descent("2 3 4 5 6 7", [])
    };
    apart("f(h(x,y))").expect_certified();
    apart("f(x,y)").expect_rejected("rules 2 and 3 can both rewrite g(x,y)");
}

#[test]
fn what_is_known_normal_fires_nothing() {
    let looping = |stuck: &str| {
        let rules = proof_for("f(x) -> g(x)  g(a) -> f(b)");
        rules
            .unfold("1/1/", &["f(a) -> f(b)", stuck])
            .descent("2 3 4", [])
    };
    looping("f(x) -> g(x) normal g(x)").expect_certified();
    looping("f(x) -> g(x)").expect_rejected("no step removes the call");
}
