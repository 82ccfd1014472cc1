//! No mutant is certified for a false claim or with a false bound, and none panics.

use meander_check::{Bound, Certified, Claim, Question, check};
use meander_schema::Rational;
use meander_tests::forge_integers::Mutator;

use super::traps::{forgeries, source};
use super::{all_stored, stored};

/// The certified ones among so many mutants. Each is mutated further.
fn survivors(text: &str, rounds: usize, mutator: &mut Mutator) -> Vec<(String, Certified)> {
    let mut found: Vec<(String, Certified)> = Vec::new();
    for round in 0..rounds {
        let parent = found.last().filter(|_| round % 2 == 0);
        let mutant = mutator.mutant(parent.map_or(text, |(text, _)| text));
        if let Ok(proved) = check(mutant.as_bytes(), Question::default()) {
            found.push((mutant, proved));
        }
    }
    found
}

#[test]
fn no_mutant_of_a_forgery_proves_more_than_the_truth() {
    let mut mutator = Mutator::new(1);
    let mut certified = 0;
    for forgery in forgeries() {
        let source = source(forgery.trap);
        let truth: &[Claim] = match source
            .lines()
            .find_map(|it| it.strip_prefix("# @truth "))
            .unwrap()
        {
            "SAST" => &[Claim::Sast],
            "PAST-not-SAST" => &[Claim::Ast],
            "AST-not-PAST" => &[Claim::Ast, Claim::NotPast],
            "not-AST" => &[Claim::NotAst],
            other => panic!("unknown truth {other}"),
        };
        for (mutant, proved) in survivors(&forgery.text, 100, &mut mutator) {
            assert!(truth.iter().any(|it| it.implies(proved.claim)), "{mutant}");
            certified += 1;
        }
    }
    assert!(certified > 3, "{certified} certified");
}

#[test]
fn no_mutant_of_a_stored_certificate_has_a_false_bound() {
    let mut mutator = Mutator::new(2);
    for (name, truth) in [
        ("chain", "3"),
        ("range_with_cost", "17"),
        ("repulsing", "15/32"),
        ("quotient", "1/2"),
    ] {
        let truth: Rational = truth.parse().unwrap();
        let survivors = survivors(&stored(name), 400, &mut mutator);
        assert!(survivors.len() > 5, "{name}");
        for (mutant, proved) in survivors {
            let cost = proved.expected_cost_at_most.and_then(|it| it.constant());
            let bound: Option<Bound> = cost.or(proved.termination_probability_at_most);
            assert!(bound.is_none_or(|it| *it.value() >= truth), "{mutant}");
        }
    }
}

/// Each outcome of the first rule also calls its left-hand side, or each guard fails.
#[test]
fn no_mutant_holds_for_rules_of_which_its_claim_is_false() {
    let mut mutator = Mutator::new(3);
    for (name, text) in all_stored() {
        let spoilt = match text.contains("<integerDisproof") {
            true => text.replace(r#" guard=""#, r#" guard="-1, "#),
            false => {
                let rule = &text[text.find("<rule ").unwrap()..];
                let head = &rule[..rule.find('>').unwrap()];
                let call = head
                    .split(" free=")
                    .next()
                    .unwrap()
                    .split(" guard=")
                    .next()
                    .unwrap();
                let call = call.split(" cost=").next().unwrap();
                let call = call
                    .replace("<rule", "<call")
                    .replace("parameters", "arguments");
                let outcomes = &rule[head.len()..rule.find("</rule>").unwrap()];
                let calls = outcomes.replace("</outcome>", &format!("{call}/></outcome>"));
                text.replacen(outcomes, &calls, 1)
            }
        };
        assert!(survivors(&spoilt, 100, &mut mutator).is_empty(), "{name}");
    }
}
