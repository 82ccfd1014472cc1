//! Matching, and the variables that occur only on the right of a rule.

use meander_schema::Outcome;
use meander_schema::certificate::Disproof;
use meander_tests::forge::*;
use meander_tests::{assert_rejected, frozen, rules};

#[test]
fn matching_tells_variables_arities_and_copies_apart() {
    let applies = |lhs: &str, root: &str| {
        let system = rules(&format!("{lhs} -> {lhs}  g(a,b,s(a),s(a,b)) -> a"));
        let mut certificate = forge(&system)
            .kind(lhs, step(1, "", [leaf([mark("")])]))
            .done();
        certificate.kinds[0].nodes[0].term = forge(&rules("s(b) -> b")).term(root);
        assert_rejected(&certificate, "does not match");
    };
    applies("f(a)", "f(a)");
    applies("f(s(x))", "f(s(b,b))");
    applies("f(x,x)", "f(x,y)");
    applies("f(s(x))", "f(x)");
}

/// `first(x) -> pair(x,y)`, with `y` replaced by this term.
fn replacing(term: &str) -> Disproof {
    let (mut certificate, writer) = (
        meander_tests::read_disproof(frozen("extra_variable").as_bytes()).unwrap(),
        forge(&rules("")),
    );
    certificate.kinds[0].nodes[0]
        .step
        .as_mut()
        .unwrap()
        .extra
        .insert("y".into(), writer.term(term));
    certificate.kinds[0].nodes[1].term = writer.term(&format!("pair(x,{term})"));
    certificate
}

#[test]
fn a_step_replaces_each_extra_variable_within_its_root_and_signature() {
    assert_eq!(meander_tests::verdict(&replacing("first(x)")), "CERTIFIED");
    assert_rejected(
        &replacing("first(new)"),
        "with a variable that first(x) lacks",
    );
    assert_rejected(&replacing("new(x)"), "outside the rules' signature");
    let mut unnamed = replacing("first(x)");
    unnamed.kinds[0].nodes[0]
        .step
        .as_mut()
        .unwrap()
        .extra
        .clear();
    assert_rejected(
        &unnamed,
        "the step must replace exactly the variables that first(x) lacks",
    );
}

#[test]
fn extra_variables_are_for_plain_systems_under_full_rewriting() {
    let mut innermost = replacing("first(x)");
    innermost.strategy = meander_check::Strategy::Innermost;
    assert_rejected(&innermost, "has a variable only on the right");

    let mut probabilistic = replacing("first(x)");
    let mut coin = probabilistic.rules[0].clone();
    coin.outcomes = vec![
        Outcome {
            term: coin.lhs.clone(),
            probability: number("1/2")
        };
        2
    ];
    probabilistic.rules.push(coin);
    assert_rejected(&probabilistic, "has a variable only on the right");
}
