//! A certificate of each proof rule stays accepted, with the same verdict. Never edit them.

use meander_check::findings::Examined;
use meander_check::findings::integers::Argument;
use meander_check::{Question, check, examine, examine_any};
use meander_schema::certificate::{Any, integers::write, read_any};

use super::{all_stored, stored};

#[test]
fn each_is_certified_and_written_back_as_it_is() {
    let mut report = String::new();
    for (name, text) in all_stored() {
        let proved = check(text.as_bytes(), Question::default());
        let proved = proved.unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        report += &format!("{name}: {proved}\n\n");
        let Ok(Any::Integers(certificate)) = read_any(text.as_bytes()) else {
            panic!("{name} is about terms");
        };
        assert!(write(&certificate).lines().eq(text.lines()), "{name}");
    }
    insta::assert_snapshot!(report);
}

#[test]
fn a_bound_is_on_steps_only_if_it_is_a_constant_and_each_cost_is_one() {
    let bounds = |name: &str| {
        let proved = check(stored(name).as_bytes(), Question::default()).unwrap();
        let cost = proved.expected_cost_at_most.map(|it| it.python());
        [cost, proved.expected_steps_at_most.map(|it| it.to_string())]
            .map(Option::unwrap_or_default)
    };
    assert_eq!(bounds("chain"), ["3", "3"]);
    assert_eq!(bounds("range_with_cost"), ["20", ""]);
    assert_eq!(bounds("division"), ["(n + 1)//2 if n >= 0 else 0", ""]);
    assert_eq!(bounds("all_calls"), ["", ""]);
}

#[test]
fn the_findings_have_each_cases_hypotheses_and_main_inequality() {
    let text = stored("range_with_cost");
    let Ok(Examined::Integers(findings)) = examine_any(text.as_bytes(), Question::default()) else {
        panic!("it is certified");
    };
    let case = &findings.proof[0];
    assert!(case.hypotheses.iter().any(|it| it.to_string() == "n - 1"));
    let sides = case
        .inequalities
        .iter()
        .map(|it| (it.argument, format!("{} ≥ {}", it.greater, it.smaller)));
    assert_eq!(
        Vec::from_iter(sides),
        [
            (Argument::Ranking, "n^2 ≥ 1/2*n^2 + 1/2*n".to_owned()),
            (Argument::Cost, "2*n^2 ≥ 2*n^2 - n".to_owned())
        ]
    );
    assert!(examine(text.as_bytes(), Question::default()).is_err_and(|it| it.is_unsupported()));
}
