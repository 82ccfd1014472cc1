//! Interpretations, and the conditions on measures and on stages in general.

use meander_schema::certificate::termination::{Factor, Stage};
use meander_tests::forge_termination::{Proof, proof_for};

const FAIR: &str = "g(x) -> x || g(g(x))";
const BIASED: &str = "g(x) -> 2 : x || 1 : g(g(x))";

fn biased(sizes: &str, removed: &str) -> Proof {
    proof_for(BIASED).full().interpretation(sizes, removed)
}

#[test]
fn a_fall_on_average_shows_sast_and_a_fall_in_one_outcome_ast() {
    biased("g(x) = x + 1", "1").sast().expect_certified();
    let fair = |removed: &str| {
        proof_for(FAIR)
            .full()
            .interpretation("g(x) = x + 1", removed)
    };
    fair("1/1").expect_certified();
    fair("1/1")
        .sast()
        .expect_rejected("claim: these stages show only AST");
    fair("1").expect_rejected("stage 1: case 1: the mean size does not fall");
    fair("1/2").expect_rejected("case 1: the size rises: the constant grows by 1");
    fair("1/3").expect_rejected("case 1 has no outcome 3");
    proof_for("a -> a || b")
        .interpretation("a = 1", "1/1")
        .expect_rejected("the size does not fall");
}

#[test]
fn sast_takes_one_stage_unless_no_rule_is_random() {
    let twice = |rules: &str| {
        proof_for(rules)
            .sast()
            .interpretation("a = 1", "1")
            .interpretation("b = 1", "2")
    };
    twice("a -> b  b -> c").expect_certified();
    twice("a -> b  b -> c || d").expect_rejected("these stages show only AST");
}

#[test]
fn no_live_case_rises_on_average() {
    proof_for("g(x) -> 1 : x || 2 : g(g(x))")
        .interpretation("g(x) = x + 1", "1/1")
        .expect_rejected("the mean size rises: the constant grows by 1/3");
    proof_for("a -> b  b -> a")
        .interpretation("a = 1", "1")
        .interpretation("b = 1", "2")
        .expect_rejected("stage 1: case 2: the size rises");
    biased("g(x) = 3*x", "1").expect_rejected("the coefficient of x grows by 2/3");
    biased("g(x) = x + 1, 3*x.2", "1")
        .expect_rejected("component 2: the mean size rises: the coefficient of x.2");
}

#[test]
fn only_the_first_component_counts_as_a_fall() {
    biased("g(x) = x + 1, x.2", "1").expect_certified();
    biased("g(x) = x, x.2 + 1", "1").expect_rejected("component 1: the mean size does not fall");
}

#[test]
fn products_are_multiplied_out() {
    let spread = |sizes: &str| proof_for("m(x,s(y)) -> p(x,m(y,x))").interpretation(sizes, "1");
    spread("s(x) = x + 1; p(x,y) = x + y; m(x,y) = x*y + x + y").expect_certified();
    spread("s(x) = x + 1; p(x,y) = x + 2*y; m(x,y) = x*y + x + y")
        .expect_rejected("the coefficient of x grows by 1");
    proof_for("f(x) -> m(x,x)")
        .interpretation("f(x) = 9*x + 1; m(x,y) = x*y + x + y", "1")
        .expect_rejected("the coefficient of x·x grows by 1");
}

#[test]
fn every_argument_of_a_live_symbol_counts_in_full() {
    biased("g(x) = 1/2*x + 1/2*x + 1", "1").expect_certified();
    for sizes in ["g(x) = 9/10*x + 1", "g(x) = x.2 + 1, x"] {
        biased(sizes, "1").expect_rejected("the size of g(x) must count argument 1");
    }
    let pair = |sizes: &str| proof_for("a -> c(b,b)").interpretation(sizes, "1");
    pair("a = 1; c(x,y) = x + x*y").expect_rejected("must count argument 2");
    proof_for("f(x) -> a  a -> b")
        .descent("1", [])
        .interpretation("a = 1", "2")
        .expect_certified();
}

#[test]
fn a_measure_is_well_formed() {
    for (sizes, reason) in [
        (
            "g(x) = x + 1; g(x) = x",
            "symbol 2: a symbol is listed twice",
        ),
        (
            "g(x) = x + 1; a = 0, 0",
            "the number of sizes must be the dimension, 1",
        ),
        ("g(x) = x + 2 + -1", "the coefficient -1 is negative"),
        ("g(x) = x + 1 cost -1", "the coefficient -1 is negative"),
        (
            "g(x) = x + x.2",
            "a factor names an argument or a component that does not exist",
        ),
        ("g(x) = x + x*x.2, 0", "two factors from argument 1"),
    ] {
        biased(sizes, "1").expect_rejected(reason);
    }
    let mut beyond = biased("g(x) = x + 1", "1");
    let Stage::Interpretation(stage) = &mut beyond.0.stages[0] else {
        unreachable!()
    };
    stage.measure.symbols[0].size[0][1].factors.push(Factor {
        argument: 1,
        component: 0,
    });
    beyond.expect_rejected("a factor names an argument");
}

#[test]
fn every_possible_case_is_removed_once() {
    proof_for("").sast().expect_certified();
    proof_for("a -> b").expect_rejected("no stage removes case 1, a -> b");
    biased("g(x) = x + 1", "1 2").expect_rejected("case 2 is not live");
    biased("g(x) = x + 1", "1")
        .descent("1", [])
        .expect_rejected("stage 2: case 1 is not live");
    let blocked = |removed: &str| {
        proof_for("a -> b  f(a) -> f(a)").interpretation("a = 1; f(x) = x", removed)
    };
    blocked("1").expect_certified();
    blocked("1 2").expect_certified();
    blocked("1")
        .full()
        .expect_rejected("no stage removes case 2");
    blocked("1 2")
        .full()
        .expect_rejected("case 2: the size does not fall");
}

#[test]
fn the_rules_are_well_formed() {
    let extra = proof_for("a -> f(x)").full().descent("1", []);
    extra.expect_rejected("rule 1: a -> f(x) has a variable only on the right");
    let mut short = biased("g(x) = x + 1", "1");
    short.0.rules[0].outcomes.pop();
    short.expect_rejected("rule 1: the probabilities add up to 2/3");
}
