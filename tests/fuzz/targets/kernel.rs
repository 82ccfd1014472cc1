//! The kernel: the input picks a frozen certificate and a chain of mutations. Each of those
//! certificates has the strongest claim that is true of its system, so no mutant may prove more.
//! Or it picks the forged proof for a system that is not AST, of which no mutant is certified.
//! Or it picks a frozen certificate with a start, whose claim and bound no mutant may improve.
#![no_main]

use std::sync::LazyLock;

use meander_check::{Certified, Claim, Question, Strategy, check};
use meander_schema::certificate::{Certificate, Disproof, Termination, write};
use meander_tests::mutation::{Mutator, is_no_better};
use meander_tests::termination_traps::forgeries;
use meander_tests::{fixtures, frozen, frozen_proofs, stored_starts};

static FROZEN: LazyLock<Vec<Disproof>> = LazyLock::new(|| {
    fixtures("frozen")
        .iter()
        .map(|(name, _)| {
            meander_tests::read_disproof(frozen(name).as_bytes()).expect("it is frozen")
        })
        .collect()
});

/// Proofs of termination, each with the most that is true of its system.
static PROOFS: LazyLock<Vec<(Termination, Claim)>> = LazyLock::new(|| {
    let mut proofs: Vec<(Termination, Claim)> = Vec::new();
    for proof in frozen_proofs() {
        proofs.push((proof.clone(), proof.strongest_claim()));
    }
    for forgery in forgeries() {
        let path = meander_tests::fixture(&format!("termination_traps/{}.ari", forgery.trap));
        if meander_tests::truth(&path, Strategy::Innermost) == Some(Some(Claim::NotAst)) {
            proofs.push((forgery.proof.0, Claim::NotAst));
        }
    }
    proofs
});

static STARTS: LazyLock<Vec<(Certificate, Certified)>> = LazyLock::new(stored_starts);

/// Whether the trees have terms to pick from, and are still small.
fn is_mutable(disproof: &Disproof) -> bool {
    let trees = disproof.kinds.iter().chain(&disproof.entry);
    let nodes = trees.flat_map(|kind| &kind.nodes);
    (1..2000).contains(&nodes.map(|node| node.term.size()).sum::<usize>())
}

fn mutate_start(choice: usize, seeds: &[u8]) {
    let (original, truth) = &STARTS[choice % STARTS.len()];
    let mut mutant: Certificate = original.clone();
    for seed in seeds.chunks_exact(2).take(12) {
        if mutant.disproof.iter().all(is_mutable) {
            let mut mutator = Mutator::new(u16::from_le_bytes([seed[0], seed[1]]).into());
            mutant = mutator.certificate_mutant(&mutant);
        }
    }
    if let Ok(proved) = check(write(&mutant).as_bytes(), Question::default()) {
        assert!(is_no_better(&proved, truth), "{}", write(&mutant));
    }
}

fn mutate_proof(choice: usize, seeds: &[u8]) {
    let (original, truth) = &PROOFS[choice % PROOFS.len()];
    let mut mutant: Termination = original.clone();
    for seed in seeds.chunks_exact(2).take(12) {
        let mut mutator = Mutator::new(u16::from_le_bytes([seed[0], seed[1]]).into());
        mutant = mutator.termination_mutant(&mutant);
    }
    if check(write(&mutant).as_bytes(), Question::default()).is_ok() {
        assert!(
            truth.implies(mutant.strongest_claim()),
            "{}",
            write(&mutant)
        );
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, seeds)) = bytes.split_first() else {
        return;
    };
    if choice >= 192 {
        return mutate_start(choice.into(), seeds);
    } else if choice >= 96 {
        return mutate_proof(choice.into(), seeds);
    }
    let original: &Disproof = &FROZEN[usize::from(choice) % FROZEN.len()];
    let mut mutant: Disproof = original.clone();
    for seed in seeds.chunks_exact(2).take(12) {
        if is_mutable(&mutant) {
            mutant = Mutator::new(u16::from_le_bytes([seed[0], seed[1]]).into()).mutant(&mutant);
        }
    }
    if let Ok(proved) = check(write(&mutant).as_bytes(), Question::default()) {
        assert!(proved.claim <= original.claim, "{}", write(&mutant));
    }
});
