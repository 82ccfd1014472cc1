//! The paper's examples.

use meander::{Options, Theorem};

use crate::support::programs::{is_valid, run, text};
use crate::support::{certificate_of, fixtures, load, problem, prove};

#[test]
fn answers() {
    let mut report = String::new();
    for (name, path) in fixtures("paper") {
        let run = run("meander", &["prove", text(&path)], "");
        assert_eq!(run.code, 0, "{name}");
        report += &format!("== {name}\n{}", run.out);
    }
    insta::assert_snapshot!(report);
}

#[test]
fn certificates_are_stable_and_valid() {
    for (name, path) in fixtures("paper") {
        if let Some(disproof) = prove(&load(path)).disproof() {
            assert!(is_valid(&disproof.certificate), "{name}");
            insta::assert_snapshot!(name, disproof.certificate);
        }
    }
}

#[test]
fn each_theorem_alone() {
    let theorems = [
        Theorem::Loops,
        Theorem::Linear,
        Theorem::Nvd,
        Theorem::Orthogonal,
        Theorem::Patterns,
    ];
    let mut report = String::new();
    for name in ["loop_walk", "p2", "p4", "p5_nvd", "p6", "p8"] {
        for theorem in theorems {
            let mut options = Options::default();
            options.only = Some(theorem);
            let answer = meander::prove(&load(format!("paper/{name}.ari")), &options).unwrap();
            let used = answer.disproof().map_or("-", |disproof| disproof.theorem);
            report += &format!("{name} {theorem:?}: {answer}; {used}\n");
        }
    }
    insta::assert_snapshot!(report);
}

#[test]
fn narrowing_finds_a_root_that_is_no_left_hand_side() {
    let answer = prove(&problem(
        "(format PTRS) (fun f 1) (fun s 1) (fun c 2) (fun g 0) (fun z 0)
         (prule (f (s x)) (((c (f x) (f x))))) (prule g (((s g) :prob 3) (z)))",
    ));
    assert_eq!(answer.to_string(), "not AST");
    assert_eq!(
        certificate_of(&answer).kinds[0].nodes[0].term.to_string(),
        "f(g)"
    );
}

#[test]
fn nvd_is_a_condition_on_the_leaves_alone() {
    let system = problem(
        "(format PTRS) (fun f 2) (fun g 1) (fun a 2) (prule (f x x) (((g x))))
         (prule (g x) (((a x x) :prob 2) ((f (f x x) (f x x)))))",
    );
    let mut options = Options::default();
    options.only = Some(Theorem::Nvd);
    assert_eq!(
        meander::prove(&system, &options).unwrap().to_string(),
        "not AST"
    );
}
