//! Short proofs that would take long to check, and long ones that do not.

use meander_schema::certificate::write;
use meander_tests::forge_termination::{proof_for, size_change};
use meander_tests::{forge_termination, problem};

use crate::limits::exceeds;

fn tower(symbol: &str, height: usize, base: &str) -> String {
    format!(
        "{}{base}{}",
        format!("{symbol}(").repeat(height),
        ")".repeat(height)
    )
}

fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count)
        .map(item)
        .collect::<Vec<String>>()
        .join(separator)
}

#[test]
fn a_polynomial_with_too_many_monomials() {
    let names = numbered(40, " ", |index| format!("x{index}"));
    let product = (0..40).fold("a".to_owned(), |term, index| format!("m(x{index},{term})"));
    let system = problem(&format!("(VAR {names}) (RULES {product} -> a)"));
    let proof = forge_termination::proof(&system).interpretation("m(x,y) = x*y + x + y + 1", "1");
    exceeds(write(&proof.0), "limit on work");
}

#[test]
fn a_coefficient_with_too_many_digits() {
    let sizes = format!("g(x) = {}*x + 1", "9".repeat(5000));
    let proof = proof_for("g(g(g(x))) -> x").interpretation(&sizes, "1");
    exceeds(write(&proof.0), "limit on digits");
}

#[test]
fn too_many_size_change_graphs() {
    let names = |order: fn(usize) -> usize| numbered(12, ",", |index| format!("x{}", order(index)));
    let (same, turned) = (names(|index| index), names(|index| (index + 1) % 12));
    let swapped = names(|index| if index < 2 { 1 - index } else { index });
    let system = problem(&format!(
        "(VAR y {}) (RULES f(s(y),{same}) -> f(y,{turned}) || f(y,{swapped}))",
        same.replace(',', " ")
    ));
    let proof = forge_termination::proof(&system).descent("1", [size_change("1/1/! 1/2/!")]);
    exceeds(write(&proof.0), "limit on work");
}

#[test]
fn a_unifier_that_doubles() {
    let names = numbered(31, " ", |index| format!("x{index}"));
    let same = numbered(30, ",", |index| format!("x{index},x{index}"));
    let doubled = numbered(30, ",", |index| format!("x{index},c(x{0},x{0})", index + 1));
    let all = names.replace(' ', ",");
    let system = problem(&format!(
        "(VAR {names}) (RULES g({all}) -> f({doubled})  f({same}) -> a)"
    ));
    exceeds(
        write(&forge_termination::proof(&system).descent("1 2", []).0),
        "limit on term size",
    );
}

#[test]
fn deep_terms_and_many_stages_are_within_the_limits() {
    let deep = proof_for(&format!(
        "f({}) -> f({})",
        tower("s", 990, "x"),
        tower("s", 989, "x")
    ));
    deep.clone()
        .interpretation("s(x) = x + 1; f(x) = x", "1")
        .expect_certified();
    deep.descent("1", [size_change("1/1/!")]).expect_certified();
    let chain = proof_for(&numbered(5000, " ", |index| {
        format!("a{index} -> a{}", index + 1)
    }));
    let stages = (1..=5000).fold(chain, |proof, case| proof.descent(&case.to_string(), []));
    stages.expect_certified();
}
