//! Systems without probabilities, where not AST means non-terminating.

use meander::{Claim, Options, Strategy};

use crate::support::{assert_contains, certificate_of, prove, prove_with, rules};

#[test]
fn each_way_of_narrowing_finds_its_loop() {
    for (way, system) in [
        (
            "forwards",
            "f(s(x)) -> g(p(s(x)),x)  p(s(x)) -> x  g(s(y),x) -> f(s(s(y)))",
        ),
        ("backwards", "f(a,b,x) -> f(x,x,x)  c -> a  c -> b"),
        (
            "through collapsing rules",
            "f(a,b,x) -> f(x,x,x)  or(x,y) -> x  or(x,y) -> y",
        ),
        (
            "into variables",
            "f(x,h(x),y) -> f(y,y,y)  h(a) -> b  a -> b",
        ),
        (
            "by semi-unification",
            "f(x,y,s(u)) -> f(y,x,x)  f(s(x),s(y),a) -> a",
        ),
        ("below a context", "a(b(x)) -> b(b(a(a(x))))"),
    ] {
        assert_eq!(prove(&rules(system)).claim(), Some(Claim::NotAst), "{way}");
    }
}

#[test]
fn terminating_systems_get_maybe() {
    for system in [
        "",
        "plus(0,y) -> y  plus(s(x),y) -> s(plus(x,y))",
        "f(a,b,x) -> f(x,x,x)",
        "f(f(x)) -> f(g(f(x)))",
    ] {
        assert_eq!(prove(&rules(system)).claim(), None, "{system}");
    }
}

#[test]
fn a_loop_may_need_full_rewriting() {
    let system = rules("f(a,b,x) -> f(x,x,x)  c -> a  c -> b");
    assert_eq!(
        prove_with(&system, Strategy::Innermost, Claim::NotAst).claim(),
        None
    );
}

#[test]
fn a_step_says_what_replaces_an_extra_variable() {
    let certificate = certificate_of(&prove(&rules("first(x) -> pair(x,y)")));
    let root = &certificate.kinds[0].nodes[0];
    assert_eq!(root.step.as_ref().unwrap().extra["y"], root.term);
}

#[test]
fn an_extra_variable_is_refused_under_innermost_rewriting() {
    let mut options = Options::default();
    options.strategy = Strategy::Innermost;
    let error = meander::prove(&rules("a -> a  first(x) -> pair(x,y)"), &options).unwrap_err();
    assert_contains(
        &error.to_string(),
        "`y` occurs only on the right of the rule for first(x)",
    );
}
