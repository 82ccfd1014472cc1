//! For each condition on innermost rewriting, a certificate that holds only for full rewriting.

use meander_check::Strategy;

use meander_tests::forge::*;
use meander_tests::{assert_rejected, load, rules, verdict};

#[track_caller]
pub fn holds_only_for_full_rewriting(forge: Forge, reason: &str) {
    let mut certificate = forge.done();
    assert_eq!(verdict(&certificate), "CERTIFIED");
    certificate.strategy = Strategy::Innermost;
    assert_rejected(&certificate, reason);
}

fn looping(forge: Forge, root: &str) -> Forge {
    forge.not_ast().kind(root, step(1, "", [leaf([mark("")])]))
}

#[test]
fn the_arguments_of_a_redex_are_inert() {
    holds_only_for_full_rewriting(
        looping(trap("argument_not_normal"), "f(a)"),
        "the argument a is not inert",
    );
}

#[test]
fn inert_means_that_no_instance_is_a_redex() {
    let system = rules("f(g(x)) -> f(g(x))  g(a) -> b");
    holds_only_for_full_rewriting(looping(forge(&system), "f(g(x))"), "g(x) unifies with g(a)");
}

#[test]
fn terms_are_renamed_apart() {
    let forged = looping(trap("shared_variable_names"), "f(s(e(x,s(y))))");
    holds_only_for_full_rewriting(forged, "e(x,s(y)) unifies with e(y,y)");
    // The kernel's own names for the rule's variables cannot be taken.
    for root in ["f(s(e(1,s(1a))))", "f(s(e(x,s(1))))", "f(s(e(x,s(x1))))"] {
        holds_only_for_full_rewriting(
            looping(trap("shared_variable_names"), root),
            "unifies with e(y,y)",
        );
    }
}

#[test]
fn unification_is_exact() {
    let inert = |argument: &str, lhs: &str| {
        let system = rules(&format!("f(u) -> f(u)  {lhs} -> c(s(a),b)"));
        verdict(
            &looping(forge(&system), &format!("f({argument})"))
                .innermost()
                .done(),
        ) == "CERTIFIED"
    };
    assert!(inert("e(x,s(x))", "e(y,y)"), "the occurs check");
    assert!(
        inert("e(x,x)", "e(a,b)"),
        "a binding reaches the other equations"
    );
    assert!(inert("e(a,b)", "e(y,y)"));
    assert!(inert("e(s(a),x)", "e(s(b),y)"));
    assert!(!inert("e(x,x)", "e(y,y)"));
    assert!(!inert("e(x,x)", "e(s(y),s(a))"));
    assert!(!inert("s(e(x,a))", "e(b,y)"));
}

#[test]
fn pumping_brings_in_only_inert_terms() {
    let system = rules("f(x) -> f(x)  g(x) -> x");
    let forged = forge(&system)
        .kind("f(x)", step(1, "", [leaf([carried("", 0)])]))
        .pump("x/g(x)");
    holds_only_for_full_rewriting(forged, "the pumped term g(x) is not inert");
}

#[test]
fn a_repeated_variable_gets_an_inert_term() {
    holds_only_for_full_rewriting(
        looping(trap("equal_arguments"), "f(x,x)"),
        "the bound term a is not inert",
    );
}

#[test]
fn a_tied_variable_gets_an_inert_term() {
    let system = rules("f(s(x)) -> c(f(x), f(s(a)))  a -> b");
    let plan = step(1, "", [leaf([carried("1", -1), fixed("2", 0)])]);
    holds_only_for_full_rewriting(
        forge(&system).kind("f(s(x))", plan).pump("x/s(x)"),
        "the bound term a is not inert",
    );
}

#[test]
fn what_stands_at_a_free_variable_is_normalised_first() {
    let plan = step(1, "", [step(2, "", [step(3, "", [leaf([mark("2")])])])]);
    holds_only_for_full_rewriting(
        trap("equal_arguments_later").kind("k", plan),
        "the argument p(a,a) is not inert",
    );
    let through_f = step(2, "", [step(3, "", [leaf([mark("2")])])]);
    let in_two_kinds = trap("equal_arguments_later")
        .kind("k", step(1, "", [leaf([mark("").to(2)])]))
        .kind("f(p(x,x))", through_f);
    holds_only_for_full_rewriting(in_two_kinds, "the bound term a is not inert");
    looping(forge(&rules("f(x) -> f(a)  a -> b")), "f(x)")
        .innermost()
        .expect_certified();
}

#[test]
fn nesting_is_inner_first() {
    let plan = step(
        1,
        "",
        [leaf([]), leaf([]), leaf([mark(""), mark("1"), mark("2")])],
    );
    let forged = forge(&load("paper/p5_nvd.ari"))
        .outer_first()
        .kind("f(x,x)", plan);
    holds_only_for_full_rewriting(forged, "nesting is inner first");
}
