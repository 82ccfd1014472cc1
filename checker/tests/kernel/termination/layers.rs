use meander_tests::forge_termination::{Proof, by_cost, proof_for, size_change, subterm};

/// The loop copies `y`, which no interpretation allows.
fn copying() -> Proof {
    let rules = "f(s(x),y) -> c(y,f(x,y)) || f(s(x),y)  g -> s(g) || 0";
    proof_for(rules).layered()
}

const SIZES: &str = "s(x) = x + 1; g = 1; f(x,y) = 0 cost x";

#[test]
fn a_component_may_copy_its_arguments() {
    let proof = copying().rank("1", "", SIZES, "1/1/2 1/2/", "1").rank(
        "2",
        "",
        "g = 0 cost 1",
        "2/1/1",
        "2",
    );
    proof.expect_certified();
    proof.sast().expect_rejected("claim");
}

#[test]
fn removed_rules_still_keep_the_size() {
    let first = || copying().rank("2", "", "g = 0 cost 1", "2/1/1", "2");
    first()
        .rank("1", "", SIZES, "1/1/2 1/2/", "1")
        .expect_certified();
    let forgotten = first().rank(
        "1",
        "",
        "s(x) = x + 1; f(x,y) = 0 cost x",
        "1/1/2 1/2/",
        "1",
    );
    forgotten.expect_rejected("case 2: the mean size");
}

#[test]
fn a_rank_stage_has_no_call_that_may_be_copied() {
    let copied = proof_for("g -> 3 : d(g) || 1 : stop  d(x) -> c(x,x)").layered();
    let forged = copied
        .rank("1", "", "g = 0 cost 1", "1/1/1", "1")
        .descent("2", []);
    forged.expect_rejected("the call g may not stand below or beside the call d(g)");
}

/// Not AST: each copy of `g` tosses its own coins, so `f(g)` has 3/2 children on average.
fn branching() -> Proof {
    let rules = "f(s(x)) -> c(f(x),f(x))  g -> 3 : s(g) || 1 : 0";
    proof_for(rules)
        .layered()
        .rank("2", "", "g = 0 cost 1", "2/1/1", "2")
}

#[test]
fn a_descent_on_subterms_follows_a_single_chain() {
    let chain = proof_for("f(s(x)) -> c(x,f(x))").layered();
    chain
        .descent("1", [subterm("f/1/1", "1/1/2!")])
        .expect_certified();
    branching()
        .descent("1", [subterm("f/1/1", "1/1/1! 1/1/2!")])
        .expect_rejected("may not stand below or beside");
    branching()
        .descent("1", [size_change("1/1/1! 1/1/2!")])
        .expect_rejected("cannot use size change");
    let by_size = by_cost("", "s(x) = x + 1; g = 3; f(x) = 0 cost x", "1/1/1! 1/1/2!");
    branching()
        .descent("1", [by_size])
        .expect_rejected("case 2: the size rises");
}

#[test]
fn layers_and_interpretations_do_not_mix() {
    let forged = proof_for("a -> b").layered().interpretation("a = 1", "1");
    forged.expect_rejected("cannot use an interpretation");
}

#[test]
fn one_rank_stage_bounds_no_steps() {
    // Under full rewriting this is not PAST.
    let forged = proof_for("f(x) -> f(c(x,x)) || x").layered().sast();
    let sizes = "f(x) = x cost 1";
    forged
        .rank("1", "1", sizes, "1/1/", "1")
        .expect_rejected("claim");
}
