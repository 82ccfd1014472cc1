//! For each condition of the duplication and growth rules, the certificate that would pass without it.

use meander_schema::certificate::{Balance, Counter, ProofRule, rules};

use crate::forged_innermost::holds_only_for_full_rewriting;
use meander_tests::forge::*;
use meander_tests::{assert_rejected, load, rules};

/// The duplication rule, with these variables and weights in each kind.
fn copying(forge: Forge, kinds: &[&[(&str, &str)]]) -> Forge {
    let balance = |&(variable, weight): &(&str, &str)| {
        (
            variable.into(),
            Balance {
                weight: number(weight),
                sum: number("0"),
            },
        )
    };
    forge.proof_rule(ProofRule::Duplication(rules::Duplication {
        weights: kinds
            .iter()
            .map(|kind| kind.iter().map(balance).collect())
            .collect(),
    }))
}

fn first_outcome(marking: Marking) -> Plan {
    step(1, "", [leaf([marking]), leaf([])])
}

fn doubling(forge: Forge) -> Forge {
    copying(forge, &[&[("x", "1")]]).kind("f(x)", first_outcome(mark("")))
}

#[test]
fn duplication_is_never_innermost_and_never_not_ast() {
    holds_only_for_full_rewriting(
        doubling(trap("copies_of_normal_forms")),
        "copies of normal forms cost nothing",
    );
    doubling(trap("copies_of_normal_forms"))
        .not_ast()
        .expect_rejected("an infinite cost shows only not PAST");
}

#[test]
fn copies_keep_up_with_the_losses() {
    doubling(forge(&load("duplication/pair_below.ari")))
        .expect_rejected("the sum 2/3 for x is below its weight 1");
}

#[test]
fn copies_are_released() {
    doubling(trap("copies_erased")).expect_rejected("no copy of x is ever released");
}

#[test]
fn copies_may_be_released_through_other_pairs() {
    let handing_on = |last: &str| {
        let system = rules(&format!("f(x,y) -> f(c(x,x),x) || {last}"));
        copying(forge(&system), &[&[("x", "1")]]).kind("f(x,y)", first_outcome(mark("")))
    };
    handing_on("y").expect_certified();
    handing_on("stop").expect_rejected("no copy of x is ever released");
}

#[test]
fn a_copy_beside_a_mark_is_released() {
    let system = rules("f(x) -> d(f(c(x,x)),x) || stop");
    copying(forge(&system), &[&[("x", "1")]])
        .kind("f(x)", first_outcome(mark("1")))
        .expect_certified();
}

#[test]
fn copies_count_once() {
    let counting = |marks| {
        copying(trap("copies_counted_twice"), &[&[("x", "1")]])
            .kind("f(x,x)", step(1, "", [marks, leaf([])]))
    };
    counting(leaf([mark("")])).expect_rejected("the sum 1/2 for x is below its weight 1");
    counting(leaf([mark(""), mark("1"), mark("2")])).expect_rejected("are not orthogonal");
}

#[test]
fn only_variables_of_the_root_hold_copies() {
    let forged =
        copying(trap("retry"), &[&[("x", "1")]]).kind("a", first_outcome(mark("").by("x/a")));
    forged.expect_rejected("the sum 0 for x is below");
    let system = rules("f(x) -> f(x) || c(x,x)");
    let forged = copying(forge(&system), &[&[("x", "1"), ("y", "1")]])
        .kind("f(x)", first_outcome(mark("").by("y/c(x,x)")));
    forged.expect_rejected("the sum is 1/2, not 3/2");
}

#[test]
fn some_variable_has_a_positive_weight() {
    let weighing = |weights| {
        copying(trap("copies_of_normal_forms"), &[weights]).kind("f(x)", first_outcome(mark("")))
    };
    weighing(&[]).expect_rejected("no variable has a weight");
    weighing(&[("x", "0")]).expect_rejected("the weight 0 is not positive");
    weighing(&[("x", "-1")]).expect_rejected("the weight -1 is not positive");
}

#[test]
fn duplication_has_no_counters() {
    doubling(trap("copies_of_normal_forms"))
        .pump("x/c(x,x)")
        .expect_rejected("needs plain kinds");
    let forged = copying(trap("copies_of_normal_forms"), &[&[("x", "1")]])
        .kind("f(x)", first_outcome(fixed("", 1)));
    forged.expect_rejected("this rule has no counters");
}

fn scaled(factor: i32) -> Marking {
    counted("", Counter::Scaled(factor))
}

fn growing(forge: Forge, root: &str, marking: Marking) -> Forge {
    forge
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind(root, first_outcome(marking))
        .pump("x/s(x)")
}

fn tripling(fixture: &str, factor: i32) -> Forge {
    growing(
        forge(&load(format!("growth/{fixture}.ari"))),
        "loop(x)",
        scaled(factor).pumping("x", &[(3, "")]),
    )
}

#[test]
fn growth_keeps_up_with_the_losses() {
    tripling("triple", 3).innermost().expect_certified();
    tripling("triple", 3)
        .not_ast()
        .expect_rejected("an infinite cost shows only not PAST");
    tripling("triple_below", 3).expect_rejected("the sum 3/4 for loop(x) is below its weight 1");
    tripling("triple_below", 4).expect_rejected("s(s(s(triple(x)))) is not s(s(s(s(triple(x)))))");
    tripling("triple_below", 3)
        .weight("0")
        .expect_rejected("the weight 0 is not positive");
}

#[test]
fn a_growth_mark_is_an_instance() {
    let marking = scaled(3).by("x/triple(x)").pumping("x", &[(3, "")]);
    let plan = step(1, "", [leaf([marking.clone()]), leaf([marking])]);
    let forged = forge(&load("growth/triple_below.ari"))
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("loop(x)", plan)
        .pump("x/s(x)");
    forged.expect_rejected("the mark stands for loop(triple(x)), not stop");
}

#[test]
fn derivations_leave_nothing_to_chance() {
    let forged = growing(
        trap("growth_by_chance"),
        "l(x)",
        scaled(2).pumping("x", &[(2, "")]),
    );
    forged.expect_rejected("rewrites d(s(x)) by a rule with several outcomes");
}

#[test]
fn derivations_are_checked_step_by_step() {
    let system = rules("l(x) -> l(d(x)) || stop  d(z) -> s(z)");
    growing(forge(&system), "l(x)", scaled(2).pumping("x", &[(2, "")]))
        .expect_rejected("d(z) does not match d(s(x))");
    growing(forge(&system), "l(x)", scaled(2)).expect_rejected("does not commute on x");
    let forged = trap("growth_without_rule")
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("l(x)", first_outcome(scaled(2).pumping("x", &[(2, "")])));
    forged
        .pump("x/d(x)")
        .expect_rejected("d(z) does not match d(d(x))");
}

#[test]
fn every_kind_grows_by_a_factor_of_at_least_one() {
    let shrinking = |factor| {
        trap("growth_that_shrinks")
            .proof_rule(ProofRule::Growth(rules::Growth))
            .kind(
                "f(x)",
                step(
                    1,
                    "",
                    [leaf([scaled(1)]), leaf([scaled(1).to(2)]), leaf([])],
                ),
            )
            .pump("x/s(x)")
            .kind(
                "g(x)",
                step(2, "", [leaf([scaled(factor).pumping("x", &[(3, "")])])]),
            )
            .pump("x/s(x)")
            .weight("2")
    };
    shrinking(0).expect_rejected(
        "kind 2: node 2: mark 1: this rule needs growth marks with a factor of at least 1",
    );
    shrinking(1).expect_rejected("d(x) is not s(d(x))");
}

#[test]
fn growth_has_to_cost_steps() {
    // With nothing to pump, any factor commutes.
    let idle = trap("value_without_cost")
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("geo(x)", first_outcome(scaled(2)))
        .pump("");
    idle.expect_rejected("it leads to no costly mark");
    // Here y takes a step, but pumping does not bring it back.
    let system = rules("l(y,x) -> l(d(x),a) || stop  d(x) -> a  keep(x) -> x");
    let marking = scaled(2).pumping("y", &[(2, "")]);
    let once = forge(&system)
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("l(y,x)", first_outcome(marking))
        .pump("y/a");
    once.expect_rejected("it leads to no costly mark");
}

#[test]
fn a_kind_may_pay_through_another() {
    let system = load("growth/helper.ari");
    let costly = scaled(4).pumping("x", &[(4, ""), (5, "")]);
    forge(&system)
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("loop(x)", first_outcome(scaled(1).to(2)))
        .pump("x/s(x)")
        .kind(
            "try(x)",
            step(2, "", [leaf([scaled(1).to(2)]), leaf([costly])]),
        )
        .pump("x/s(x)")
        .weight("4")
        .expect_certified();
}

#[test]
fn growth_needs_pumped_kinds_and_its_own_marks() {
    let mut plain = tripling("triple", 3).done();
    plain.kinds[0].pumps.clear();
    assert_rejected(&plain, "exactly one pumping substitution");
    growing(forge(&load("growth/triple.ari")), "loop(x)", carried("", 3))
        .expect_rejected("needs growth marks");
}

#[test]
fn innermost_growth_has_a_linear_root() {
    let forged = growing(
        trap("growth_nonlinear"),
        "l(x,x)",
        scaled(2).pumping("x", &[(2, "")]),
    );
    holds_only_for_full_rewriting(forged, "the bound term d(x) is not inert");
}

#[test]
fn innermost_growth_has_a_linear_pump() {
    let system = rules("l(x) -> l(d(x)) || stop  d(c(x,x)) -> c(c(d(x),d(x)),c(d(x),d(x)))");
    let forged = forge(&system)
        .proof_rule(ProofRule::Growth(rules::Growth))
        .kind("l(x)", first_outcome(scaled(2).pumping("x", &[(2, "")])));
    holds_only_for_full_rewriting(forged.pump("x/c(x,x)"), "the bound term d(x) is not inert");
}

#[test]
fn innermost_growth_has_innermost_derivations() {
    let forged = growing(
        trap("growth_not_innermost"),
        "l(x)",
        scaled(2).pumping("x", &[(2, "")]),
    );
    holds_only_for_full_rewriting(forged, "the argument a is not inert");
}
