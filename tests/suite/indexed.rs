//! Programs that count get their exact disproofs, and these hold for small numbers.

use meander::{Answer, Claim, Medium, Options, Problem, Strategy};
use meander_schema::certificate::{self, ProofRule};
use meander_tests::disguise::disguised;
use meander_tests::replay_indexed::replay;

use crate::support::{
    assert_contains, certificate_of, fixtures, load, problem, programs, rules, truth,
};

fn prove(problem: &Problem, goal: Claim, start: &str) -> Answer {
    let mut options = Options::default();
    (options.strategy, options.goal, options.start) =
        (Strategy::Innermost, goal, start.parse().unwrap());
    meander::prove(problem, &options).unwrap()
}

fn xml(answer: &Answer) -> &str {
    &answer.disproof().unwrap().certificate
}

fn replay_if_indexed(answer: &Answer) -> bool {
    let disproof = certificate_of(answer);
    let is_indexed = matches!(disproof.proof_rule, ProofRule::IndexedTerms(_));
    if is_indexed {
        replay(&disproof, 4);
        assert!(programs::is_valid(xml(answer)));
        assert_eq!(certificate::write(&disproof), xml(answer));
    }
    is_indexed
}

#[test]
fn each_program_gets_its_exact_disproof_under_any_names() {
    let mut indexed = 0;
    for (name, path) in fixtures("indexed") {
        let claim = truth(&path, Strategy::Innermost).unwrap().unwrap();
        for problem in [load(&path), problem(&disguised(&load(&path), 7))] {
            let answer = prove(&problem, claim, "all");
            assert_eq!(answer.claim(), Some(claim), "{name}");
            indexed += usize::from(replay_if_indexed(&answer));
        }
    }
    assert!(indexed >= 18, "{indexed}");
}

#[test]
fn a_disproof_starts_where_it_is_asked_to() {
    for (name, start) in [
        ("race_fair", "main"),
        ("race_fair", "basic"),
        ("self_composition", "main"),
        ("exponential_backoff", "send(s(s(0)))"),
    ] {
        let answer = prove(&load(format!("indexed/{name}.ari")), Claim::NotPast, start);
        assert!(replay_if_indexed(&answer), "{name} from {start}");
    }
    assert_eq!(
        prove(
            &load("indexed/race_fair.ari"),
            Claim::NotPast,
            "race(0,s(0))"
        )
        .claim(),
        None
    );
    let library = load("indexed/library_geo_and_pow2.ari");
    assert_eq!(prove(&library, Claim::NotPast, "main").claim(), None);
    assert!(
        prove(&library, Claim::NotPast, "all")
            .disproof()
            .unwrap()
            .misses_main
    );
}

#[test]
fn what_is_just_on_the_other_side_is_not_disproved() {
    let lost_race = rules(
        "gt(s(x),s(y)) -> gt(x,y)   gt(s(x),0) -> true   race(x,y) -> step(gt(x,y),x,y)
         step(true,x,y) -> 49/100 : race(s(x),y) || 51/100 : race(x,s(y))",
    );
    for problem in fixtures("indexed_traps")
        .into_iter()
        .map(|(_, path)| load(path))
        .chain([lost_race])
    {
        assert_eq!(prove(&problem, Claim::NotPast, "all").claim(), None);
    }
}

#[test]
fn a_time_out_does_not_hide_the_rule() {
    let mut options = Options::default();
    (options.strategy, options.timeout) = (
        Strategy::Innermost,
        Some(std::time::Duration::from_secs(60)),
    );
    let answer = meander::prove(&load("indexed/race_with_a_bias.ari"), &options).unwrap();
    assert_eq!(answer.claim(), Some(Claim::NotAst));
}

#[test]
fn the_explanation_has_each_lemma_as_a_line() {
    let answer = prove(
        &load("indexed/library_geo_and_pow2.ari"),
        Claim::NotPast,
        "pow2(geo)",
    );
    let told = |medium| meander::explain(xml(&answer).as_bytes(), medium).unwrap();
    let text = told(Medium::Text);
    assert_contains(&text, "double(sⁿ(0)) →* s²ⁿ(0)");
    assert_contains(&told(Medium::Html), "double(sⁿ(0)) →* s²ⁿ(0)");
    assert!(text.find("The way into the loop").unwrap() < text.find("The lemmas").unwrap());
    let race = prove(&load("indexed/race_fair.ari"), Claim::NotPast, "all");
    assert_eq!(race.disproof().unwrap().sum, "1/2·(+1) + 1/2·(-1) = 0 ≥ 0");
}
