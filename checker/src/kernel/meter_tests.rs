//! Pins the work that is charged. If it rose, a stored certificate could come to exceed the limit.

use meander_schema::certificate::{Certificate, Disproof, ProofRule, Termination, rules};
use meander_tests::forge::*;
use meander_tests::forge_termination::{by_cost, proof_for};
use meander_tests::{fixtures, frozen_proofs, rules, stored_starts};

use super::Meter;

fn work(certificate: &Disproof) -> usize {
    let meter = Meter::for_file(0);
    let before = meter.0.get();
    crate::kernel::check(certificate, &meter, &mut drop).unwrap();
    before - meter.0.get()
}

fn proof_work(proof: &Termination) -> usize {
    let meter = Meter::for_file(0);
    let before = meter.0.get();
    crate::kernel::termination::check(proof, &meter).unwrap();
    before - meter.0.get()
}

fn work_in(folder: &str) -> String {
    let line = |(name, path)| {
        format!(
            "{name} {}\n",
            work(&meander_tests::read_disproof(&std::fs::read(path).unwrap()).unwrap())
        )
    };
    fixtures(folder).into_iter().map(line).collect()
}

#[test]
fn the_work_for_stored_certificates() {
    insta::assert_snapshot!(work_in("frozen"));
}

#[test]
fn the_work_for_stored_certificates_with_indexed_terms() {
    insta::assert_snapshot!(work_in("frozen_indexed"));
}

#[test]
fn the_work_for_stored_proofs_of_termination() {
    let all: Vec<usize> = frozen_proofs().iter().map(proof_work).collect();
    insta::assert_snapshot!(format!("{all:?}"));
}

#[test]
fn the_work_for_stored_certificates_with_a_start() {
    let work = |(certificate, _): (Certificate, _)| {
        let proved = certificate.termination.as_ref().map_or(0, proof_work);
        proved + certificate.disproof.as_ref().map_or(0, work)
    };
    let all: Vec<usize> = stored_starts().into_iter().map(work).collect();
    insta::assert_snapshot!(format!("{all:?}"));
}

#[test]
fn each_step_of_a_layered_proof_pays_for_the_rules_out_of_reach() {
    let system: String = (0..100).map(|index| format!("a{index} -> b ")).collect();
    let proof = proof_for(&system).layered().from("b");
    let step = by_cost("", "", "");
    let once = proof.clone().descent("101", [step.clone()]);
    let twice = proof.descent("101", [step.clone(), step]);
    assert!(proof_work(&twice.0) - proof_work(&once.0) > 100);
}

#[test]
fn the_work_for_deeply_nested_marks() {
    let system = rules("g(x) -> g(g(g(g(g(g(g(g(g(x)))))))))");
    let marks = std::array::from_fn::<_, 9, _>(|depth| mark(&"1.1.1.1.1.1.1.1."[..2 * depth]));
    let nested = forge(&system)
        .inner_first()
        .kind("g(x)", step(1, "", [leaf(marks)]));
    insta::assert_snapshot!(work(&nested.done()), @"256");
}

#[test]
fn the_work_for_terms_that_resemble_a_redex() {
    let system = rules("f(x) -> f(x)  h(a,a,y) -> b");
    let similar = forge(&system)
        .innermost()
        .proof_rule(ProofRule::NormalArguments(rules::NormalArguments {
            start: 0,
        }));
    let similar = similar.kind("f(h(b,b,h(b,b,b)))", step(1, "", [leaf([mark("")])]));
    insta::assert_snapshot!(work(&similar.done()), @"251");
    let inert = forge(&system)
        .innermost()
        .kind("f(h(b,b,h(b,b,b)))", step(1, "", [leaf([mark("")])]));
    insta::assert_snapshot!(work(&inert.done()), @"108");
}
