//! For each condition of the drift rule, the certificate that would pass without it.

use meander_tests::forge::*;
use meander_tests::{assert_rejected, load, verdict};

#[test]
fn a_tree_has_a_step() {
    trap("no_step")
        .kind("a", leaf([mark("")]))
        .expect_rejected("the tree of a has no step");
}

#[test]
fn a_loop_is_in_every_leaf() {
    let retry = || trap("retry").not_ast();
    retry()
        .kind("a", step(1, "", [leaf([mark("")]), leaf([])]))
        .expect_rejected("the sum 1/2 for a is below its weight 1");
    retry()
        .kind("a", step(1, "", [leaf([mark("")]), leaf([mark("")])]))
        .expect_rejected("the mark stands for a, not b");
}

#[test]
fn every_outcome_has_a_child() {
    trap("retry")
        .kind("a", step(1, "", [leaf([mark("")])]))
        .expect_rejected("2 outcomes but 1 children");
}

#[test]
fn equal_outcomes_keep_their_children_and_probabilities() {
    let both = || leaf([mark("1"), mark("2")]);
    trap("repeated_outcome")
        .kind("a", step(1, "", [both(), leaf([])]))
        .expect_rejected("3 outcomes but 2 children");
    let mut forged = trap("repeated_outcome")
        .kind("a", step(1, "", [both(), leaf([]), leaf([])]))
        .done();
    forged.kinds[0].nodes[1].probability = number("1/2");
    restate_sums(&mut forged);
    assert_rejected(&forged, "the child c(a,a) has probability 1/3, not 1/2");
}

#[test]
fn a_negative_shift_is_no_loop() {
    let plan = step(1, "", [leaf([carried("", -1)])]);
    trap("countdown")
        .not_ast()
        .kind("f(s(x))", plan)
        .pump("x/s(x)")
        .expect_rejected("the sum 0 for f(s(x)) is below");
}

#[test]
fn a_carried_mark_commutes() {
    let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
    trap("counter_reset")
        .kind("f(s(x))", plan)
        .pump("x/s(x)")
        .expect_rejected("does not commute on x: z is not s(z)");
}

#[test]
fn commutation_covers_variables_that_pumping_only_brings_in() {
    let system = meander_tests::problem(
        "(format TRS) (fun f 2) (fun c 2) (fun a 0) (rule (f (c y x) y) (f (c a (c a x)) a))",
    );
    let plan = step(1, "", [leaf([carried("", 1).by("y/a")])]);
    forge(&system)
        .kind("f(c(y,x),y)", plan)
        .pump("x/c(y,x)")
        .expect_rejected("does not commute on x");
}

#[test]
fn shifts_keep_their_size_from_kind_to_kind() {
    let with_shift = |shift| {
        trap("drop_by_two")
            .kind(
                "f(s(s(x)))",
                step(
                    1,
                    "",
                    [leaf([carried("", shift)]), leaf([carried("", 1).to(2)])],
                ),
            )
            .pump("x/s(x)")
            .kind("g(x)", step(2, "", [leaf([carried("", 0)])]))
            .pump("x/s(x)")
    };
    with_shift(-1).expect_rejected("the mark stands for f(s(s(x))), not f(s(x))");
    with_shift(-2).expect_rejected("the sum 1/2 for f(s(s(x))) is below its weight 1");
}

#[test]
fn every_leaf_carries_the_counter_once() {
    let plan = step(1, "", [leaf([]), leaf([carried("", 1)])]);
    let forged = trap("leaf_without_counter")
        .kind("f(g(x))", plan)
        .pump("x/g(x)");
    forged.expect_rejected("the leaf x of a pumped kind needs exactly one carried mark, not 0");
    let system = meander_tests::problem(
        "(format TRS) (fun f 1) (fun s 1) (fun c 2) (rule (f (s x)) (c (f x) (f x)))",
    );
    let plan = step(1, "", [leaf([carried("1", -1), carried("2", -1)])]);
    forge(&system)
        .kind("f(s(x))", plan)
        .pump("x/s(x)")
        .expect_rejected("exactly one carried mark, not 2");
}

#[test]
fn no_mark_lies_below_a_tied_variable() {
    let plan = step(
        1,
        "",
        [
            leaf([carried("", -1)]),
            leaf([carried("", 1), fixed("1", 0)]),
        ],
    );
    let forged = trap("nested_below_counter")
        .inner_first()
        .kind("g(x)", plan)
        .pump("x/g(x)");
    forged.expect_rejected("the mark at 1 lies below the tied variable x of g(x)");
}

fn three_copies() -> [Plan; 3] {
    [leaf([]), leaf([]), leaf([mark(""), mark("1"), mark("2")])]
}

#[test]
fn nesting_needs_a_linear_variable_or_nvd() {
    let nested = |forge: Forge| forge.kind("f(x,x)", step(1, "", three_copies()));
    nested(trap("nonlinear_nesting")).expect_rejected("the marks at ε and 1 are not orthogonal");
    nested(trap("nonlinear_nesting").inner_first()).expect_rejected("f(x,x) is not linear in it");
    nested(trap("nonlinear_nesting").outer_first())
        .expect_rejected("not nvd: a variable is rarer in a than in f(x,x)");
    nested(forge(&load("paper/p5_nvd.ari")).outer_first()).expect_certified();
}

#[test]
fn outer_first_needs_every_tree_to_be_nvd() {
    trap("mixed_orders")
        .outer_first()
        .kind("f(x,x)", step(1, "", [leaf([mark("").to(2)])]))
        .kind("h(x,x)", step(2, "", three_copies()))
        .expect_rejected("kind 2: node 2: the tree is not nvd");
}

#[test]
fn outer_first_needs_plain_kinds() {
    let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
    let walk = || {
        forge(&load("paper/p6.ari"))
            .not_ast()
            .kind("f(g(x))", plan.clone())
            .pump("x/g(x)")
    };
    walk().expect_certified();
    walk()
        .outer_first()
        .expect_rejected("outer first needs plain kinds");
}

#[test]
fn marks_do_not_overlap_or_repeat() {
    let marking = |marks| {
        trap("overlap")
            .not_ast()
            .inner_first()
            .kind("g(g(x))", step(1, "", [leaf([]), leaf(marks)]))
    };
    marking([mark(""), mark("1")]).expect_rejected("the marks at ε and 1 overlap in g(g(x))");
    marking([mark("1"), mark("1")]).expect_rejected("two marks are at position 1");
}

#[test]
fn not_ast_needs_strict_drift_in_every_kind() {
    let both = || leaf([mark("1"), mark("2")]);
    let kinds = |forge: Forge| {
        forge
            .kind("g", step(1, "", [leaf([]), both()]))
            .kind("h", step(2, "", [both()]))
    };
    kinds(trap("strict_for_one_kind")).expect_certified();
    kinds(trap("strict_for_one_kind").not_ast())
        .expect_rejected("kind 1: not AST needs strict drift");
}

#[test]
fn a_pumped_kind_weighs_at_most_one() {
    let plan = step(
        1,
        "",
        [
            leaf([carried("", -1)]),
            leaf([carried("1", -1), fixed("2", 0)]),
        ],
    );
    let forged = trap("weight_above_one")
        .kind("f(s(x))", plan)
        .pump("x/s(x)")
        .weight("2");
    forged.expect_rejected("a pumped kind weighs at most 1, not 2");
}

#[test]
fn a_plain_kind_weighs_more_than_zero() {
    for weight in ["0", "-1"] {
        let forged = trap("retry")
            .kind("a", step(1, "", [leaf([mark("")]), leaf([])]))
            .weight(weight);
        forged.expect_rejected("is not positive");
    }
}

#[test]
fn a_plain_kind_has_no_counter() {
    for marking in [fixed("", 1), carried("", 1), carried("", 0)] {
        let forged = trap("retry").kind("a", step(1, "", [leaf([marking]), leaf([])]));
        forged.expect_rejected("the mark does not fit the counters of its kinds");
    }
}

#[test]
fn a_fixed_counter_is_checked() {
    let with_counter = |counter| {
        let plan = step(
            1,
            "",
            [
                leaf([carried("", -1)]),
                leaf([carried("1", -1), fixed("2", counter).by("x/z")]),
            ],
        );
        trap("weight_above_one")
            .kind("f(s(x))", plan)
            .pump("x/s(x)")
    };
    with_counter(1).expect_rejected("the mark stands for f(s(s(z))), not f(s(z))");
    with_counter(0).expect_rejected("the sum 1/2 for f(s(x)) is below");
}

#[test]
fn weights_make_a_retry_loop_exactly_critical() {
    let system = meander_tests::problem(
        "(format PTRS) (fun a 0) (fun b 0) (fun c 2) (fun stop 0)
         (prule a ((a :prob 2) (b) (stop))) (prule b ((b) ((c a a))))",
    );
    let weighted = |weight| {
        forge(&system)
            .kind(
                "a",
                step(1, "", [leaf([mark("")]), leaf([mark("").to(2)]), leaf([])]),
            )
            .kind(
                "b",
                step(
                    2,
                    "",
                    [leaf([mark("").to(2)]), leaf([mark("1"), mark("2")])],
                ),
            )
            .weight(weight)
    };
    assert_eq!(verdict(&weighted("2").done()), "CERTIFIED");
    weighted("1999999/1000000").expect_rejected("kind 1: the sum");
    weighted("2000001/1000000").expect_rejected("kind 2: the sum");
}
