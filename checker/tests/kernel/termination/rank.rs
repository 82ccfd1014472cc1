use meander_tests::forge_termination::{Proof, proof_for};

const WALK: &str = "f(s(x)) -> f(x) || f(s(g(x)))  g(x) -> s(x)";
const MEASURE: &str = "s(x) = x + 1; g(x) = x + 1; f(x) = 0 cost x";

fn walk(usable: &str, measure: &str, calls: &str, removed: &str) -> Proof {
    proof_for(WALK)
        .rank("1", usable, measure, calls, removed)
        .descent("2", [])
}

#[test]
fn the_cost_falls_in_an_outcome_or_on_average() {
    let removing = |removed: &str| walk("2", MEASURE, "1/1/ 1/2/", removed);
    removing("1/1").expect_certified();
    removing("1/1").through_innermost().expect_certified();
    removing("1/1")
        .full()
        .expect_rejected("stage 1: this rule needs innermost rewriting");
    removing("1/2").expect_rejected("case 1: the cost rises: the constant grows by 1");
    removing("1").expect_rejected("case 1: the mean cost does not fall");
    removing("1/1 2").expect_rejected("case 2: it is not among the stage's cases");
    proof_for("a -> a || b")
        .rank("1", "", "a = 0 cost 1", "1/1/", "1/1")
        .expect_rejected("the cost does not fall");
}

#[test]
fn the_calls_are_listed_once_each() {
    let listing = |calls: &str| walk("2", MEASURE, calls, "1/1");
    listing("1/2/1.1 1/2/ 1/1/").expect_certified();
    listing("1/1/")
        .expect_rejected("the call f(s(g(x))) at position ε in outcome 2 of case 1 is not listed");
    listing("1/1/ 1/2/ 1/1/").expect_rejected("a call is listed twice");
    listing("1/1/ 1/2/ 1/1/1").expect_rejected("the variable x is no call");
    listing("1/1/ 1/2/ 1/1/2").expect_rejected("f(x) has no position 2");
    listing("1/1/ 1/2/ 3/1/").expect_rejected("case 3 is not live");
}

#[test]
fn no_live_case_outside_calls_into_the_stage() {
    let second = proof_for(WALK).rank("2", "", "g(x) = 0 cost 1", "", "2");
    second.expect_rejected("case 1 is live and outside the stage, but calls case 2");
}

#[test]
fn what_a_cost_looks_at_is_usable_and_does_not_grow() {
    walk("", MEASURE, "1/1/ 1/2/", "1/1").expect_rejected("case 2 is not listed as usable");
    walk(
        "2",
        "s(x) = x + 1; g(x) = x; f(x) = 0 cost x",
        "1/1/ 1/2/",
        "1/1",
    )
    .expect_rejected("case 2: the size rises");
    let beside = |cost: &str| {
        let measure = format!("s(x) = x + 1; f(x,y) = 0 cost {cost}");
        let rules = proof_for("f(s(x),y) -> f(x,g(y))  g(x) -> s(x)");
        rules.rank("1", "", &measure, "1/1/", "1").descent("2", [])
    };
    beside("x + 0*y").expect_certified();
    beside("x + y").expect_rejected("case 2 is not listed as usable");
}

#[test]
fn usable_cases_are_closed_by_size() {
    let chain = |usable: &str, wrapper: &str| {
        let measure = format!("s(x) = x + 1; g(x) = x; f(x) = 0 cost x; c(x) = {wrapper}");
        let rules = proof_for("f(s(x)) -> f(g(x))  g(x) -> c(h(x))  h(x) -> s(x)");
        rules
            .rank("1", usable, &measure, "1/1/", "1")
            .descent("2 3", [])
    };
    chain("2", "0 cost x").expect_certified();
    chain("2", "x").expect_rejected("case 3 is not listed as usable, but h(x) may fire it");
    proof_for("f(s(x)) -> f(g(x))  g(x) -> h(x)  h(x) -> s(x)")
        .rank("1", "2", "s(x) = x + 1; f(x) = 0 cost x", "1/1/", "1")
        .expect_rejected("case 3 is not listed as usable");
}

#[test]
fn a_usable_case_does_not_grow_in_the_outcome_that_falls() {
    let coin = |usable: &str, removed: &str| {
        proof_for("a -> b || c").rank("1", usable, "a = 1 cost 1; b = 2", "", removed)
    };
    coin("", "1/1").expect_certified();
    coin("1", "1/2").expect_certified();
    coin("1", "1/1").expect_rejected("case 1: the size rises");
}

#[test]
fn sast_needs_every_case_usable_and_falling_on_average() {
    let both = |usable: &str, removed: &str| {
        let measure = "geo = 1 cost 1; s(x) = x + 1; f(x) = 0 cost x";
        let rules = proof_for("geo -> z || s(geo)  f(s(x)) -> f(x)");
        rules
            .sast()
            .rank("1 2", usable, measure, "1/2/1 2/1/", removed)
    };
    both("1 2", "1 2").expect_certified();
    both("2", "1 2").expect_rejected("these stages show only AST");
    both("1 2", "1/1 2").expect_rejected("these stages show only AST");
}
