//! For each condition on an entry, a certificate that meets it and one that breaks only it.

use meander_schema::certificate::{Balance, Counter, Mark, ProofRule, rules, write};
use meander_schema::{Position, StartTerms};
use meander_tests::forge::*;
use meander_tests::{assert_contains, assert_rejected, load, rules};

use super::certified;
use crate::forged_innermost::holds_only_for_full_rewriting;

/// The start term is itself a token with this counter.
fn at(forge: Forge, start: &str, counter: i32) -> Forge {
    forge.from(start, leaf([fixed("", counter)]))
}

fn looping(others: &str) -> Forge {
    let system = rules(&format!("f(x,x) -> f(x,x) {others}"));
    let plan = step(1, "", [leaf([mark("")])]);
    forge(&system).not_ast().kind("f(x,x)", plan)
}

#[test]
fn one_leaf_with_a_token_is_enough() {
    let coin = || looping("main -> c(f(a,a)) || a").innermost();
    let entry = step(2, "", [leaf([mark("1")]), leaf([])]);
    let proved = certified(&coin().from("main", entry).done());
    assert_eq!(proved.start.to_string(), "main");
    assert_eq!(proved.termination_probability_at_most, None);
    let unmarked = step(2, "", [leaf([]), leaf([])]);
    coin()
        .from("main", unmarked)
        .expect_rejected("entry: it has no mark");
}

#[test]
fn the_entry_is_a_tree() {
    let mut forged = looping("main -> a")
        .from("main", step(2, "", [leaf([])]))
        .done();
    let token = at(looping("main -> a"), "f(a,a)", 0).done().entry.unwrap();
    let leaf = &mut forged.entry.as_mut().unwrap().nodes[1];
    (leaf.term, leaf.marks) = (token.nodes[0].term.clone(), token.nodes[0].marks.clone());
    assert_rejected(&forged, "entry 1: node 1: the step yields a, not f(a,a)");
}

#[test]
fn its_root_is_a_start_term() {
    let system = || looping("g(a) -> b");
    let rooted = |root: &str, start: StartTerms| {
        let mut certificate = at(system(), root, 0).done();
        certificate.start = start;
        certificate
    };
    let one = |text| StartTerms::One(system().term(text));
    certified(&rooted("f(x,x)", one("f(y,y)")));
    certified(&rooted("f(a,a)", StartTerms::Basic));
    for (root, start) in [
        ("f(a,a)", one("f(a,b)")),
        ("f(a,a)", one("f(x,x)")),
        ("f(x,x)", one("f(x,y)")),
        ("f(g(a),g(a))", StartTerms::Basic),
    ] {
        assert_rejected(&rooted(root, start), "is none of the start terms");
    }
    let below = looping("a -> c(a)").from("c(f(x,x))", leaf([mark("1")]));
    below.basic().expect_rejected("is none of the start terms");
}

#[test]
fn variables_of_the_start_are_distinct_constants() {
    at(looping(""), "f(x,y)", 0).expect_rejected("the mark stands for f(x,x), not f(x,y)");
    // No rule rewrites g of a constant that it does not know.
    certified(&at(looping("g(a) -> a").innermost(), "f(g(y),g(y))", 0).done());
}

#[test]
fn a_step_may_choose_a_term_for_an_extra_variable() {
    let choosing = |choice: &str| {
        let forge = looping("g(y) -> f(x,y)");
        let extra = forge.substitution(choice);
        let entry = step(2, "", [leaf([mark("").by("x/y")])]);
        let token = forge.term("f(y,y)");
        let mut certificate = forge.from("g(y)", entry).done();
        let nodes = &mut certificate.entry.as_mut().unwrap().nodes;
        (nodes[0].step.as_mut().unwrap().extra, nodes[1].term) = (extra, token);
        certificate
    };
    certified(&choosing("x/y"));
    assert_rejected(&choosing("x/u"), "the step yields f(u,y), not f(y,y)");
    assert_rejected(&choosing(""), "must replace exactly the variables");
}

#[test]
fn an_innermost_token_binds_normal_forms() {
    // Innermost, the two coins are tossed first, and may differ.
    let forged = at(looping("a -> b || c"), "f(a,a)", 0);
    holds_only_for_full_rewriting(forged, "has the redex a below it");
}

#[test]
fn drift_needs_a_positive_value() {
    let system = rules("f(s(x)) -> g(x)  g(s(x)) -> g(s(s(x)))  f(0) -> 0");
    let handing_over = || {
        forge(&system)
            .kind("f(s(x))", step(1, "", [leaf([carried("", -1).to(2)])]))
            .pump("x/s(x)")
            .weight("0")
            .kind("g(s(x))", step(2, "", [leaf([carried("", 1).to(2)])]))
            .pump("x/s(x)")
    };
    certified(&at(handing_over(), "f(s(s(0)))", 1).done());
    at(handing_over(), "f(s(0))", 0).expect_rejected("it needs a positive value");
    let overstated = leaf([fixed("", 1).by("x/0")]);
    handing_over()
        .from("f(s(0))", overstated)
        .expect_rejected("the mark stands for f(s(s(0))), not f(s(0))");
}

#[test]
fn a_counter_that_never_falls_needs_no_value() {
    let rising = forge(&rules("f(x) -> f(s(x))"))
        .not_ast()
        .kind("f(x)", step(1, "", [leaf([carried("", 1)])]))
        .pump("x/s(x)")
        .weight("-5");
    certified(&at(rising, "f(y)", 0).done());
}

#[test]
fn the_first_token_of_normal_arguments_has_them() {
    let system = rules("f(s(x)) -> f(s(x))  s(p(x)) -> x");
    let spinning = || {
        let rule = ProofRule::NormalArguments(rules::NormalArguments { start: 0 });
        let plan = step(1, "", [leaf([mark("")])]);
        forge(&system).proof_rule(rule).kind("f(s(x))", plan)
    };
    certified(&at(spinning().innermost(), "f(s(y))", 0).done());
    // The bound term p(y) is normal, but the argument is not.
    holds_only_for_full_rewriting(
        at(spinning(), "f(s(p(y)))", 0),
        "has the redex s(p(y)) below it",
    );
}

#[test]
fn two_counters_must_be_able_to_rise() {
    let pair = |shifts| leaf([counted("", Counter::CarriedPair(shifts)).by("")]);
    let walk = |forge: Forge, plan| {
        let moments = Box::default();
        forge
            .proof_rule(ProofRule::TwoCounters(rules::TwoCounters { moments }))
            .kind("f(s(x),s(y))", plan)
            .pump("x/s(x)")
            .pump("y/s(y)")
    };
    let four = step(1, "", [[-1, 0], [1, 0], [0, -1], [0, 1]].map(pair));
    let independent = || walk(forge(&load("two_counters/independent.ari")), four.clone());
    certified(&at(independent(), "f(s(x),s(y))", 0).done());
    let one_pumped = leaf([fixed("", 1).by("")]);
    independent()
        .from("f(s(s(x)),s(y))", one_pumped)
        .expect_rejected("the mark stands for f(s(s(x)),s(s(y)))");
    // Both counters drift upwards, but from the least token every leaf ends the run.
    let system = rules("f(s(x),s(y)) -> f(x,s(s(s(y)))) || f(s(s(s(x))),y)");
    let trading = || walk(forge(&system), step(1, "", [[-1, 2], [2, -1]].map(pair))).not_ast();
    trading().expect_certified();
    at(trading(), "f(s(x),s(y))", 0).expect_rejected("it needs leaves that raise each counter");
}

#[test]
fn a_token_of_the_closing_rule_is_closed() {
    let adding = |start: &str| {
        let forge = forge(&load("closing/addition.ari"));
        let (base, closing) = (forge.term("f(x)"), forge.substitution("x/0"));
        let added = counted("", Counter::Closed(3))
            .by("x/plus(x,s(s(s(0))))")
            .pumping("x", &[(3, "")])
            .closing("x", &[(2, "")]);
        let taken = counted("", Counter::Closed(0)).by("");
        forge
            .proof_rule(ProofRule::Closing(rules::Closing { base, closing }))
            .innermost()
            .kind("f(s(x))", step(1, "", [leaf([taken]), leaf([added])]))
            .pump("x/s(x)")
            .from(start, leaf([fixed("", 1)]))
    };
    certified(&adding("f(s(s(0)))").done());
    adding("f(s(s(y)))").expect_rejected("the mark stands for f(s(s(0))), not f(s(s(y)))");
}

#[test]
fn an_innermost_tower_is_not_instantiated() {
    let system = rules("g(s(x)) -> g(g(s(x)))  s(a) -> a");
    let tower = || {
        let forge = forge(&system);
        let rule = rules::ContextPumping {
            context: forge.term("g(x)"),
            hole: position("1"),
            base: forge.term("s(x)"),
            height: 1,
        };
        let plan = step(1, "", [leaf([fixed("", 2)])]);
        let forge = forge.proof_rule(ProofRule::ContextPumping(rule));
        forge.kind("g(s(x))", plan)
    };
    certified(&at(tower().innermost(), "g(s(x))", 0).done());
    holds_only_for_full_rewriting(at(tower(), "g(s(a))", 0), "it needs the root itself");
    at(tower(), "g(s(x))", 1).expect_rejected("it needs the root itself");
}

#[test]
fn duplication_needs_a_redex_to_copy() {
    let system = rules("f(x,y) -> f(c(x,x),y) || x  a -> b");
    let copying = |start| {
        let (weight, sum) = (number("1"), number("1"));
        let weights = vec![[("x".into(), Balance { weight, sum })].into()];
        let forge = forge(&system)
            .proof_rule(ProofRule::Duplication(rules::Duplication { weights }))
            .kind("f(x,y)", step(1, "", [leaf([mark("")]), leaf([])]));
        at(forge, start, 0)
    };
    certified(&copying("f(c(b,a),b)").done());
    for start in ["f(b,b)", "f(b,a)", "f(x,y)"] {
        copying(start).expect_rejected("it needs a redex at a variable with a weight");
    }
}

#[test]
fn growth_needs_a_counter_to_multiply() {
    let tripling = || {
        let tripled = counted("", Counter::Scaled(3)).pumping("x", &[(3, "")]);
        forge(&load("growth/triple.ari"))
            .proof_rule(ProofRule::Growth(rules::Growth))
            .innermost()
            .kind("loop(x)", step(1, "", [leaf([tripled]), leaf([])]))
            .pump("x/s(x)")
    };
    certified(&at(tripling(), "loop(s(0))", 1).done());
    at(tripling(), "loop(0)", 0).expect_rejected("it needs a counter of at least 1");
}

#[test]
fn exponential_values_start_from_a_generator() {
    let binary = |start, marking| {
        let (base, pays) = (number("2"), vec![false, true]);
        let paid = |position| carried(position, -1).to(2);
        let picked = [leaf([carried("", 1)]), leaf([paid("")])];
        forge(&load("exponential/binary.ari"))
            .proof_rule(ProofRule::Exponential(rules::Exponential { base, pays }))
            .kind("pick(x)", step(1, "", picked))
            .pump("x/s(x)")
            .kind("full(s(x))", step(2, "", [leaf([paid("1"), paid("2")])]))
            .pump("x/s(x)")
            .from(start, leaf([marking]))
    };
    certified(&binary("pick(s(y))", fixed("", 1)).done());
    let needs = "it needs a generating kind, and a counter that no mark uses up";
    binary("full(s(s(y)))", fixed("", 1).to(2)).expect_rejected(needs);
    binary("pick(y)", fixed("", 0)).expect_rejected(needs);
}

#[test]
fn a_long_weight_is_not_reduced_for_each_mark() {
    let width = 20_000;
    let wide = format!("c({})", vec!["a"; width].join(","));
    let plan = step(1, "", [leaf([mark("1"), mark("2")]), leaf([])]);
    let mut certificate = forge(&rules(&format!("a -> d(a,a) || b  main -> {wide}")))
        .kind("a", plan)
        .weight(&format!("1{0}/3{0}", "7".repeat(3000)))
        .from(&wide, leaf([mark("1")]))
        .done();
    let marks = &mut certificate.entry.as_mut().unwrap().nodes[0].marks;
    let moved = |index| Mark {
        position: Position(vec![index]),
        ..marks[0].clone()
    };
    *marks = (0..width).map(moved).collect();
    let output = crate::limits::checked(write(&certificate), 256);
    assert_contains(&output, "0 CERTIFIED");
}
