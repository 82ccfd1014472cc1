//! The product rule: its bounds, and for each condition the certificate that would pass without it.

use meander_schema::StartTerms;
use meander_schema::certificate::Nesting;
use meander_tests::forge::*;
use meander_tests::{assert_rejected, rules};

use super::certified;
use crate::forged_innermost::holds_only_for_full_rewriting;

#[track_caller]
fn bound(forge: Forge) -> String {
    let bound = certified(&forge.done()).termination_probability_at_most;
    bound.unwrap().to_string()
}

/// `a` ends with probability 1/2.
fn branching(weight: &str) -> Forge {
    let system = rules("a -> stop || 2 : c(a,a)  main -> c(a,a) || stop");
    forge(&system)
        .product(Nesting::None, "1/2")
        .innermost()
        .kind("a", step(1, "", [leaf([]), leaf([mark("1"), mark("2")])]))
        .weight(weight)
}

/// With `n` coins, the gambler is ruined with probability `1/2ⁿ`.
fn gambler(base: &str, weight: &str) -> Forge {
    let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
    forge(&rules("f(s(x)) -> f(x) || 2 : f(s(s(x)))"))
        .product(Nesting::None, base)
        .kind("f(s(x))", plan)
        .pump("x/s(x)")
        .weight(weight)
}

fn token(counter: i32) -> Plan {
    leaf([fixed("", counter)])
}

#[test]
fn the_bound_is_the_mean_product_over_the_entry() {
    assert_eq!(bound(branching("1/2").from("a", token(0))), "1/2");
    assert_eq!(bound(branching("2/3").from("a", token(0))), "2/3");
    let entry = step(2, "", [leaf([mark("1"), mark("2")]), leaf([])]);
    assert_eq!(bound(branching("1/2").from("main", entry)), "5/8");
    let three_coins = gambler("1/2", "1/2").from("f(s(s(s(y))))", token(2));
    assert_eq!(bound(three_coins), "1/8");
}

#[test]
fn a_sure_loop_ends_with_probability_zero() {
    let looping = forge(&rules("a -> a"))
        .product(Nesting::None, "1/2")
        .kind("a", step(1, "", [token(0)]));
    assert_eq!(bound(looping.weight("0").from("a", token(0))), "0");
}

#[test]
fn only_one_start_term_has_a_bound() {
    let mut certificate = branching("1/2").from("a", token(0)).basic().done();
    let proved = certified(&certificate);
    assert_eq!(proved.termination_probability_at_most, None);
    (certificate.start, certificate.entry) = (StartTerms::All, None);
    assert_rejected(&certificate, "entry: it has no mark");
}

#[test]
fn no_round_raises_the_product() {
    let low = branching("499/1000").from("a", token(0));
    low.expect_rejected("499/1000 is not at least the sum");
    let steep = gambler("1/3", "1/3").from("f(s(y))", token(0));
    steep.expect_rejected("1/3 is not at least the sum");
    let mut misstated = branching("2/3").from("a", token(0)).done();
    misstated.kinds[0].sum = number("1/2");
    assert_rejected(&misstated, "the sum is 17/27, not 1/2");
}

#[test]
fn the_bound_is_below_one() {
    let certain = branching("1").from("a", token(0));
    certain.expect_rejected("1 is not below 1");
    let unmarked = branching("1/2").from("a", leaf([]));
    unmarked.expect_rejected("1 is not below 1");
}

#[test]
fn the_base_lies_between_zero_and_one() {
    for base in ["0", "1", "2", "-1/2"] {
        let forged = gambler(base, "1/2").from("f(s(y))", token(0));
        forged.expect_rejected("is not between 0 and 1");
    }
}

#[test]
fn no_factor_is_negative() {
    // The mean product -1 is at most the weight.
    let forged = forge(&rules("a -> a"))
        .product(Nesting::None, "1/2")
        .kind("a", step(1, "", [token(0)]));
    let forged = forged.weight("-1").from("a", token(0));
    forged.expect_rejected("-1 is not at least 0");
}

#[test]
fn a_dropped_token_counted_for_at_least_one() {
    let cheap = gambler("1/2", "1/4").from("f(s(y))", token(0));
    cheap.expect_rejected("1/4 is not at least the base");
    let never_dropped = forge(&rules("f(x) -> f(s(x))"))
        .product(Nesting::None, "1/2")
        .kind("f(x)", step(1, "", [leaf([carried("", 1)])]))
        .pump("x/s(x)")
        .weight("0");
    assert_eq!(bound(never_dropped.from("f(y)", token(0))), "0");
}

#[test]
fn a_counter_is_carried_once_and_only_by_a_pumped_kind() {
    let plan = step(1, "", [leaf([]), leaf([carried("", 1)])]);
    let lost = forge(&rules("f(x) -> stop || f(s(x))"))
        .product(Nesting::None, "1/2")
        .kind("f(x)", plan)
        .pump("x/s(x)");
    let lost = lost.from("f(s(y))", token(1));
    lost.expect_rejected("needs exactly one carried mark, not 0");
    for entry in [token(3), leaf([carried("", 3)])] {
        let forged = branching("1/2").from("a", entry);
        forged.expect_rejected("entry 1: node 1: mark 1: the mark does not fit the counters");
    }
    let twice = gambler("1/2", "1/2").pump("").from("f(s(y))", token(0));
    twice.expect_rejected("exactly one pumping substitution");
}

#[test]
fn each_token_of_the_entry_counts_once() {
    let twice = branching("1/2").from("a", leaf([mark(""), mark("")]));
    twice.expect_rejected("two marks are at position");
    let absent = branching("1/2").from("stop", token(0));
    absent.expect_rejected("the mark stands for a, not stop");
}

#[test]
fn tokens_nest_in_the_order_of_the_rule() {
    let both = || leaf([mark(""), mark("1")]);
    let nested = |rule: &str, nesting| {
        forge(&rules(rule))
            .product(nesting, "1/2")
            .kind("g(x)", step(1, "", [leaf([]), both()]))
            .weight("1/2")
            .from("g(g(y))", both())
    };
    let (keeping, erasing) = ("g(x) -> x || 2 : g(g(x))", "g(x) -> a || 2 : g(g(x))");
    assert_eq!(
        bound(nested(erasing, Nesting::InnerFirst).innermost()),
        "1/4"
    );
    nested(keeping, Nesting::None).expect_rejected("are not orthogonal");
    nested(erasing, Nesting::OuterFirst).expect_rejected("the tree is not nvd");
    holds_only_for_full_rewriting(
        nested(keeping, Nesting::OuterFirst),
        "nesting is inner first",
    );
}

#[test]
fn innermost_needs_inert_terms_in_the_kinds_and_the_entry() {
    let looping = |root: &str, start: &str| {
        forge(&rules("f(x,x) -> f(x,x)  a -> b || c"))
            .product(Nesting::None, "1/2")
            .kind(root, step(1, "", [token(0)]))
            .weight("0")
            .from(start, token(0))
    };
    holds_only_for_full_rewriting(looping("f(a,a)", "f(a,a)"), "the argument a is not inert");
    holds_only_for_full_rewriting(
        looping("f(x,x)", "f(a,a)"),
        "entry 1: innermost: the bound term a is not inert",
    );
}
