//! No mutant of an accepted certificate is certified for a false claim, and none panics.

use meander::{Claim, Options, Problem, Strategy};
use meander_check::{Question, Start};
use meander_schema::certificate::write;
use meander_tests::checked;
use meander_tests::mutation::Mutator;

use crate::support::{
    FAMILIES, certificate_of, fixture, fixtures, forge, load, proofs, rules, truth,
};

const MUTANTS: usize = 400;

/// Each proof with the fixture that it is about.
fn fixture_proofs() -> impl Iterator<Item = (&'static crate::support::Proved, String)> {
    let named = proofs()
        .iter()
        .map(|proved| (proved, proved.name.split(' ').next().unwrap().to_owned()));
    named.filter(|(_, name)| name.contains('/') && !name.starts_with("paper"))
}

#[test]
fn on_its_own_system_a_mutant_proves_no_more_than_the_truth() {
    let (mut mutator, mut certified, mut false_claims) = (Mutator::new(1), 0, 0);
    for (proved, name) in fixture_proofs() {
        let truths = [Strategy::Full, Strategy::Innermost]
            .map(|strategy| truth(&fixture(&format!("{name}.ari")), strategy).unwrap());
        for _ in 0..MUTANTS {
            let mutant = mutator.mutant(&proved.certificate);
            let is_true =
                Some(mutant.claim) <= truths[usize::from(mutant.strategy == Strategy::Innermost)];
            let accepted = checked(write(&mutant).as_bytes(), Question::default()).is_ok();
            assert!(is_true || !accepted, "{}", write(&mutant));
            certified += usize::from(accepted);
            false_claims += usize::from(!is_true);
        }
    }
    assert!(
        certified > 1000 && false_claims > 1000,
        "{certified} certified, {false_claims} false claims"
    );
}

#[test]
fn moved_onto_a_system_that_is_past_no_mutant_is_certified() {
    let files = FAMILIES.into_iter().chain(["traps"]).flat_map(fixtures);
    let past: Vec<Problem> = files
        .filter(|(_, path)| truth(path, Strategy::Full) == Some(None))
        .map(|(_, path)| load(path))
        .collect();
    let (mut mutator, mut near_misses) = (Mutator::new(2), 0);
    for (proved, name) in fixture_proofs() {
        // The twin differs only in its probabilities, so the whole tree fits it.
        let twin = fixture(&format!("{name}_below.ari"));
        let twins = if twin.exists() {
            vec![load(twin); MUTANTS]
        } else {
            Vec::new()
        };
        for problem in twins.iter().chain(&past) {
            let mut moved = proved.certificate.clone();
            (moved.rules, moved.claim) = (problem.rules().to_vec(), Claim::NotPast);
            let mutant = write(&mutator.mutant(&moved));
            let refusal = checked(mutant.as_bytes(), Question::default()).expect_err(&mutant);
            near_misses += usize::from(refusal.to_string().contains("is below its weight"));
        }
    }
    assert!(
        near_misses > 1000,
        "only {near_misses} mutants got as far as the inequality"
    );
}

#[test]
fn no_mutant_of_a_found_bound_is_below_the_true_probability() {
    let (mut mutator, mut bounded) = (Mutator::new(7), 0);
    for (system, start, truth) in [
        ("main -> c(a,a)  a -> stop || 2 : c(a,a)", "main", "1/4"),
        (
            "main -> f(s(s(0)))  f(s(x)) -> f(x) || 3 : f(s(s(x)))",
            "main",
            "1/9",
        ),
        ("g(x) -> x || 2 : g(g(x))", "g(g(x))", "1/4"),
    ] {
        let (start, mut options) = (Start::Term(start.to_owned()), Options::default());
        (options.goal, options.start) = (Claim::NotAst, start.clone());
        let found = certificate_of(&meander::prove(&rules(system), &options).unwrap());
        let mut question = Question::default();
        question.start = Some(&start);
        for _ in 0..MUTANTS {
            let mutant = write(&mutator.mutant(&found));
            let proved = checked(mutant.as_bytes(), question).ok();
            if let Some(bound) = proved.and_then(|proved| proved.termination_probability_at_most) {
                assert!(*bound.value() >= forge::number(truth), "{mutant}");
                bounded += 1;
            }
        }
    }
    assert!(bounded > 100, "only {bounded} mutants have a bound");
}

#[test]
fn a_certificate_with_changed_rules_is_not_about_the_problem() {
    for (proved, _) in fixture_proofs() {
        let mut question = Question::default();
        question.problem = Some(&proved.problem);
        for (index, rule) in proved.certificate.rules.iter().enumerate() {
            let mut changed = proved.certificate.clone();
            changed.rules[index].outcomes[0].term = rule.lhs.clone();
            assert_eq!(
                checked(write(&changed).as_bytes(), question).is_ok(),
                changed == proved.certificate,
                "{}",
                proved.name
            );
        }
    }
}
