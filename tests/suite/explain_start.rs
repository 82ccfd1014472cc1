//! Explanations of answers for a start term or for basic terms, and of their bounds.

use meander::{Medium, Options, Strategy, classify, explain};
use meander_check::{Certified, Question};
use meander_schema::Start;
use meander_schema::certificate::{Disproof, Kind, ProofRule, rules::Product, write};

use crate::support::forge::{Plan, carried, fixed, forge, leaf, mark, number, step};
use crate::support::forge_termination::{Proof, proof_for, size_change};
use crate::support::{assert_contains, proofs, rules, verdict};

const BRANCHING: &str = "main -> 1/2 : stop || 1/2 : wrap(a)  a -> 1/3 : stop || 2/3 : c(a,a)";
const GOLDEN: &str = "main -> f(s(0))  f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(s(x))))";
const GEOMETRIC: &str = "main -> geo  geo -> 3/8 : stop || 5/8 : geo  spin -> spin";

fn found(system: &str, start: &str) -> String {
    let mut options = Options::default();
    (options.strategy, options.start) = (Strategy::Innermost, start.parse().unwrap());
    let found = classify(&rules(system), &options).unwrap();
    found.certificate.unwrap()
}

fn certified(certificate: &str) -> Certified {
    meander_check::check(certificate.as_bytes(), Question::default()).unwrap()
}

fn text(certificate: &str) -> String {
    explain(certificate.as_bytes(), Medium::Text).unwrap()
}

/// The text on one line.
fn told(certificate: &str) -> String {
    Vec::from_iter(text(certificate).split_whitespace()).join(" ")
}

fn page(certificate: &str) -> String {
    explain(certificate.as_bytes(), Medium::Html).unwrap()
}

/// The number in which the simulation beside a bound ends.
fn simulated(certificate: &str) -> f64 {
    let page = page(certificate);
    let (_, rest) = page.split_once("It comes to ").unwrap();
    let word = rest.split(' ').next().unwrap();
    word.trim_end_matches('.').parse().unwrap()
}

/// A product proof with one kind, whose factor and sum are `q`.
fn product(system: &str, [root, pump]: [&str; 2], plan: Plan, entry: (&str, Plan)) -> Disproof {
    let (problem, half) = (rules(system), number("1/2"));
    let mut forged = forge(&problem).not_ast().kind(root, plan);
    if !pump.is_empty() {
        forged = forged.pump(pump);
    }
    let mut disproof = forged.kind(entry.0, entry.1).done();
    disproof.entry = disproof.kinds.pop();
    disproof.start = Start::Term(entry.0.into()).read(problem.rules()).unwrap();
    (disproof.kinds[0].weight, disproof.kinds[0].sum) = (half.clone(), half.clone());
    disproof.proof_rule = ProofRule::Product(Product {
        nesting: meander_schema::certificate::Nesting::None,
        base: half,
    });
    disproof
}

fn branching_from(start: &str, entry: Plan) -> String {
    let plan = step(2, "", [leaf([]), leaf([mark("1"), mark("2")])]);
    write(&product(BRANCHING, ["a", ""], plan, (start, entry)))
}

/// It ends with probability 3/4.
pub fn branching() -> String {
    branching_from("main", step(1, "", [leaf([]), leaf([mark("1")])]))
}

fn from_main(system: &str) -> Proof {
    let mut proof = proof_for(system).sast();
    proof.0.start = Start::Term("main".into()).read(&proof.0.rules).unwrap();
    proof.0.start_symbol = "start".into();
    proof
}

/// It takes 11/3 steps on average.
pub fn geometric() -> String {
    let costs = "start = 0 cost 14/3; main = 0 cost 11/3; geo = 0 cost 8/3";
    let proof = from_main(GEOMETRIC).rank("1 2 4", "", costs, "1/1/ 2/2/ 4/1/", "1 2 4");
    write(&proof.0)
}

#[test]
fn a_disproof_begins_with_the_way_into_the_loop() {
    let told = told(&branching());
    assert!(told.starts_with("The system is not AST under full rewriting from main "));
    assert_contains(&told, "with probability 1/2 the run reaches wrap(a)");
    assert!(told.find("⟨main⟩ rule (1)").unwrap() < told.find("The rules used (1) main").unwrap());
    assert_contains(&told, "1/3·1 + 2/3·q² = 1/2 = q");
    assert_contains(
        &told,
        "comes to 3/4. So with these choices, main ends with probability at most 0.75.",
    );
    insta::assert_snapshot!(text(&branching()));
}

#[test]
fn a_start_term_may_need_no_step() {
    assert_contains(
        &told(&branching_from("a", leaf([mark("")]))),
        "the start term is itself the start of the loop",
    );
    let two = told(&branching_from("c(a,a)", leaf([mark("1"), mark("2")])));
    assert_contains(&two, "the start term already holds the start of the loop");
    assert_contains(&two, "q² The sum comes to 1/4.");
}

#[test]
fn a_counter_is_a_power_of_the_base() {
    let system = "f(s(x)) -> 1/3 : f(x) || 2/3 : f(s(s(x)))  main -> f(0)";
    let plan = step(1, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
    let entry = ("f(s(s(s(0))))", leaf([fixed("", 2)]));
    let certificate = write(&product(system, ["f(s(x))", "x/s(x)"], plan, entry));
    let told = told(&certificate);
    assert_contains(&told, "the factor q·zⁿ, where q = 1/2 and z = 1/2.");
    assert_contains(&told, "1/3·q·z⁻¹ + 2/3·q·z = 1/2 = q");
    assert_contains(&told, "q·z² The sum comes to 1/8.");
    assert!((simulated(&certificate) - 0.125).abs() < 0.01);
}

#[test]
fn a_long_bound_is_the_checkers_as_a_decimal_and_as_a_fraction() {
    let certificate = found(GOLDEN, "main");
    let bound = certified(&certificate).termination_probability_at_most;
    let (told, bound) = (told(&certificate), bound.unwrap());
    assert!(bound.decimal().starts_with("0.618"));
    assert_contains(
        &told,
        &format!("ends with probability at most {}.", bound.decimal()),
    );
    assert_contains(&told, &format!("The sum comes to {bound}."));
    assert!((simulated(&certificate) - 0.618).abs() < 0.015);
}

#[test]
fn a_sure_loop_that_may_be_missed_is_not_said_to_be_sure() {
    let system = "main -> 1/2 : stop || 1/2 : spin  spin -> spin";
    let mut options = Options::default();
    options.start = "main".parse().unwrap();
    let why = classify(&rules(system), &options).unwrap().why().unwrap();
    assert!(!why.ends_with("so the run never ends"), "{why}");
    assert_contains(&told(&found(system, "main")), "at most 0.5.");
    assert_contains(
        &told(&found(system, "spin")),
        "spin runs for ever with probability 1.",
    );
}

#[test]
fn a_basic_start_is_called_basic() {
    let disproved = told(&found(GOLDEN, "basic"));
    assert_contains(&disproved, "rewriting from basic terms");
    assert_contains(&disproved, "This start term is basic");
    assert!(!disproved.contains("probability at most"));
    let proved = told(&found("geo -> 1/2 : stop || 1/2 : geo", "basic"));
    assert_contains(&proved, "From any basic term, ");
    assert!(!proved.contains("(start)"));
}

#[test]
fn every_proof_rule_tells_its_entry() {
    let mut theorems: Vec<&str> = Vec::new();
    for proved in proofs() {
        let mut disproof = proved.certificate.clone();
        let mut root = disproof.kinds[0].nodes[0].clone();
        let Some(mut mark) = disproof.kinds[0]
            .nodes
            .iter()
            .find_map(|node| node.marks.first().cloned())
        else {
            continue;
        };
        (mark.position, mark.target) = Default::default();
        (mark.substitution, mark.pumping, mark.closing) = Default::default();
        mark.counter = meander_schema::certificate::Counter::Fixed(0);
        (root.step, root.marks) = (None, vec![mark]);
        disproof.start = meander_schema::StartTerms::One(root.term.clone());
        disproof.entry = Some(Kind {
            nodes: vec![root],
            ..Kind::default()
        });
        if verdict(&disproof) == "CERTIFIED" {
            let certificate = write(&disproof);
            let told = told(&certificate);
            assert_contains(&told, "so the same holds for the start term");
            assert!(!told.contains("] height 0 Each mark"), "{told}");
            theorems.push(certified(&certificate).theorem);
        }
    }
    for theorem in ["drift rule", "context pumping", "two counters"] {
        assert!(theorems.contains(&theorem), "{theorem}");
    }
}

#[test]
fn a_bound_on_the_steps_is_worked_out() {
    let told = told(&geometric());
    assert_contains(&told, "(start) start -> ");
    assert_contains(&told, "No run from main reaches rule (3).");
    assert_contains(
        &told,
        "(14/3) / 1 − 1 = 11/3 So main takes at most 11/3 steps on average.",
    );
    insta::assert_snapshot!(text(&geometric()));
}

#[test]
fn a_simulation_comes_close_to_a_tight_bound() {
    assert!((simulated(&branching()) - 0.75).abs() < 0.01);
    assert!((simulated(&geometric()) - 11.0 / 3.0).abs() < 0.05);
    assert_eq!(page(&geometric()), page(&geometric()));
}

#[test]
fn an_unreached_rule_is_told_as_such_even_if_a_stage_lists_it() {
    let system = from_main("main -> f(a)  f(a) -> b  f(b) -> f(b)");
    let plain = system.clone().descent("1 2 4", []);
    let padded = system.descent("1 2 3 4", [size_change("3/1/!")]);
    assert_eq!(text(&write(&padded.0)), text(&write(&plain.0)));
    assert_contains(
        &told(&write(&padded.0)),
        "No run from main reaches rule (3).",
    );
}

#[test]
fn the_start_rule_may_be_unfolded() {
    let proof = from_main("main -> f(a)  f(a) -> b")
        .unfold("3/1/", &["start -> f(a)"])
        .descent("2 4", []);
    let told = told(&write(&proof.0));
    assert_contains(&told, "replaces rule (start) by this: (start.1) start -> ");
    assert_contains(&told, "no call is left that leads from main to rule (1).");
}

#[test]
fn both_halves_are_about_the_start() {
    let system = "main -> f(s(0))  f(s(x)) -> 1/2 : f(x) || 1/2 : f(s(s(x)))  spin -> spin";
    let told = told(&found(system, "main"));
    assert!(told.starts_with("The system is AST, not PAST under innermost rewriting from main "));
    for part in [
        "system is AST from main.",
        "The way into the loop",
        "is not PAST from main.",
    ] {
        assert_contains(&told, part);
    }
    assert!(!told.contains("at most 0") && !told.contains("steps on average"));
}

#[test]
fn one_step_and_none_are_counted_as_in_speech() {
    let system = "main -> 1/2 : stop || 1/2 : done";
    assert_contains(
        &told(&found(system, "main")),
        "So main takes at most 1 step on average.",
    );
    assert_contains(&told(&found(system, "stop")), "So stop takes no step.");
}

#[test]
fn the_sum_gives_a_value_to_each_of_its_letters() {
    let system = "main -> a  a -> 1 : stop || 3 : c(b,b)  b -> 1 : stop || 3 : d(a,a,b)";
    let mut options = Options::default();
    options.start = "main".parse().unwrap();
    let sum = classify(&rules(system), &options)
        .unwrap()
        .disproof
        .unwrap()
        .sum;
    let (inequality, values) = sum.split_once(", for ").unwrap();
    assert_contains(inequality, "≤ q");
    for letter in ["q", "q₁", "q₂"] {
        assert_eq!(
            inequality.contains(letter),
            values.contains(letter),
            "{sum}"
        );
    }
}
