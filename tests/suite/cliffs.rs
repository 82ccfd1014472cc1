//! Large systems with an obvious verdict get it at the default effort.

use meander::{Options, classify};
use meander_tests::cliffs::FAMILIES;

use crate::support::problem;

fn verdict(rules: &str) -> String {
    let problem = problem(rules);
    classify(&problem, &Options::for_problem(&problem))
        .unwrap()
        .verdict
        .to_string()
}

#[test]
fn each_family_is_exact_at_half_its_measured_size() {
    for family in FAMILIES {
        assert_eq!(
            verdict(&(family.rules)(family.size / 2)),
            family.truth,
            "{}",
            family.name
        );
    }
}

#[test]
fn a_table_driven_grammar_that_is_critical_is_ast() {
    let grammar = "g(p(a,a)) -> {1/2: e, 1/2: c(g(p(a,b)),g(p(a,b)),g(p(a,b)))}
                   g(p(a,b)) -> {1/3: e, 2/3: g(p(b,a))}
                   g(p(b,a)) -> {1/5: e, 4/5: g(p(b,b))}
                   g(p(b,b)) -> {3/8: e, 5/8: c(g(p(a,a)),g(p(a,a)))}";
    assert_eq!(verdict(grammar), "AST, not PAST");
    assert_eq!(
        verdict(&grammar.replace("1/5: e, 4/5", "1/4: e, 3/4")),
        "SAST"
    );
    assert_eq!(
        verdict(&grammar.replace("1/5: e, 4/5", "1/6: e, 5/6")),
        "not AST"
    );
}
