//! Descents, and which subterms count as calls.

use meander_tests::forge_termination::{by_cost, proof_for, size_change, subterm};

const ACKERMANN: &str = "k(z,y) -> s(y)  k(s(x),z) -> k(x,s(z))  k(s(x),s(y)) -> k(x,k(s(x),y))";
const HALVING: &str = "f(s(x)) -> f(h(x))  h(z) -> z  h(s(s(x))) -> s(h(x))";

#[test]
fn descents_alone_show_sast() {
    let random = proof_for("f(s(x)) -> c(f(x),f(x)) || x").full().sast();
    random
        .descent("1", [size_change("1/1/1! 1/1/2!")])
        .expect_certified();
}

#[test]
fn pairs_on_no_cycle_need_no_step() {
    proof_for("a -> c(b,d)  b -> d  d -> e")
        .full()
        .descent("1 2 3", [])
        .expect_certified();
    proof_for("a -> b  b -> d  d -> b")
        .descent("1 2 3", [])
        .expect_rejected("no step removes the call d at position ε in outcome 1 of case 2");
}

#[test]
fn innermost_rewriting_knows_normal_forms_and_full_rewriting_does_not() {
    for (rules, cases) in [
        // A copied variable keeps its value.
        ("f(a,b,x) -> f(x,x,x)  g(x,y) -> x  g(x,y) -> y", "1 2 3"),
        // The caller would have a redex as its argument.
        ("f(g(x)) -> h(x)  h(a) -> f(g(b))  g(a) -> b", "1 2 3"),
        // The callee would.
        (
            "h(a) -> f(g(c),a)  f(g(x),x) -> h(a)  g(a) -> b  g(c) -> g(a)",
            "1 2 3 4",
        ),
        // An argument of the left-hand side does not move.
        ("f(g(x)) -> h(g(x))  h(b) -> f(g(c))  g(a) -> b", "1 2 3"),
    ] {
        let proof = proof_for(rules).descent(cases, []);
        proof.expect_certified();
        proof.full().expect_rejected("no step removes the call");
    }
}

#[test]
fn variables_of_caller_and_callee_are_kept_apart() {
    proof_for("f(x) -> f(s(x))")
        .descent("1", [])
        .expect_rejected("no step removes the call f(s(x))");
}

#[test]
fn a_subterm_of_the_left_side_is_no_pair() {
    proof_for("f(f(x)) -> g(f(x))")
        .full()
        .descent("1", [])
        .expect_certified();
    proof_for("f(x) -> g(f(x))")
        .full()
        .descent("1", [])
        .expect_rejected("no step removes");
}

#[test]
fn under_full_rewriting_all_live_cases_take_part() {
    let first = proof_for("a -> b  b -> c")
        .descent("1", [])
        .descent("2", []);
    first.expect_certified();
    first
        .full()
        .expect_rejected("under full rewriting, the stage's cases must be all the live ones");
    let halving = |usable: &str| {
        let step = by_cost(usable, "s(x) = x + 1; h(x) = x; f(x) = 0 cost x", "1/1/!");
        proof_for(HALVING).descent("1 2 3", [step, subterm("h/1/1", "1/1/1 3/1/1!")])
    };
    halving("2 3")
        .full()
        .expect_rejected("the usable cases must be all the live ones");
    halving("1 2 3")
        .full()
        .expect_rejected("step 2: case 1: no argument of f(s(x)) is chosen");
}

#[test]
fn size_change_follows_arguments_that_trade_places() {
    let ackermann = proof_for(ACKERMANN).full();
    ackermann
        .descent("1 2 3", [size_change("2/1/! 3/1/! 3/1/2!")])
        .expect_certified();
    let swap = |rules: &str| proof_for(rules).descent("1", [size_change("1/1/!")]);
    swap("f(s(x),y) -> f(y,x)").expect_certified();
    for endless in [
        "f(x,y) -> f(y,x)",
        "f(s(x),y) -> f(s(s(x)),x)",
        "f(x) -> f(s(x))",
    ] {
        swap(endless).expect_rejected("step 1: case 1 can come back for ever");
    }
}

#[test]
fn a_step_holds_every_remaining_pair_that_leads_to_it() {
    let steps = [subterm("f/2/1", "1/1/!"), subterm("f/2/2", "2/1/!")];
    proof_for("f(s(x),y) -> f(x,s(y))  f(x,s(y)) -> f(s(x),y)")
        .descent("1 2", steps)
        .expect_rejected(
            "step 1: the call f(s(x),y) at position ε in outcome 1 of case 2 is not listed",
        );
}

#[test]
fn the_subterm_criterion() {
    let ackermann = |projection: &str, pairs: &str| {
        let steps = [subterm(projection, pairs), subterm("k/2/2", "3/1/2!")];
        proof_for(ACKERMANN).descent("1 2 3", steps)
    };
    ackermann("k/2/1", "2/1/! 3/1/! 3/1/2").expect_certified();
    ackermann("k/2/1", "2/1/! 3/1/! 3/1/2!")
        .expect_rejected("case 3: s(x) is no proper subterm of s(x)");
    ackermann("k/2/2", "2/1/ 3/1/ 3/1/2!").expect_rejected("case 2: s(z) is no subterm of z");
    ackermann("k/2/3", "2/1/ 3/1/ 3/1/2").expect_rejected("no argument of k(s(x),z) is chosen");
    ackermann("k/2/1 k/2/2", "2/1/ 3/1/ 3/1/2").expect_rejected("a symbol is listed twice");
    let weak = proof_for("f(x) -> f(x)").descent("1", [subterm("f/1/1", "1/1/")]);
    weak.expect_rejected("no step removes the call f(x)");
}

#[test]
fn a_descent_by_cost() {
    let halving = |usable: &str, measure: &str| {
        let first = proof_for(HALVING).descent("1", [by_cost(usable, measure, "1/1/!")]);
        first.descent("2 3", [size_change("3/1/1!")])
    };
    halving("2 3", "s(x) = x + 1; h(x) = x; f(x) = 0 cost x").expect_certified();
    halving("3", "s(x) = x + 1; h(x) = x; f(x) = 0 cost x")
        .expect_rejected("case 2 is not listed as usable");
    halving("2 3", "s(x) = x + 1; h(x) = x + 1; f(x) = 0 cost x")
        .expect_rejected("case 1: the cost does not fall");
    let circle = [by_cost("", "a = 0 cost 1", "1/1/! 2/1/")];
    proof_for("a -> b  b -> a")
        .descent("1 2", circle)
        .expect_rejected("case 2: the cost rises");
}

#[test]
fn in_a_descent_no_outcome_grows_even_if_the_mean_does_not() {
    let step = by_cost(
        "2",
        "s(x) = x + 1; g(x) = x + 1/2; f(x) = 0 cost x",
        "1/1/!",
    );
    let random = proof_for("f(s(x)) -> f(g(x))  g(x) -> x || s(x)").descent("1", [step]);
    random.expect_rejected("case 2: the size rises: the constant grows by 1/2");
}
