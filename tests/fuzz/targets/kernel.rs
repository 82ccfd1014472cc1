//! The kernel: the input picks a frozen certificate and a chain of mutations. Each of those
//! certificates has the strongest claim that is true of its system, so no mutant may prove more.
#![no_main]

use std::sync::LazyLock;

use meander_check::{Question, check};
use meander_schema::certificate::{Disproof, read, write};
use meander_tests::mutation::Mutator;
use meander_tests::{fixtures, frozen};

static FROZEN: LazyLock<Vec<Disproof>> = LazyLock::new(|| {
    fixtures("frozen")
        .iter()
        .map(|(name, _)| meander_tests::read_disproof(frozen(name).as_bytes()).expect("it is frozen"))
        .collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, seeds)) = bytes.split_first() else {
        return;
    };
    let original: &Disproof = &FROZEN[usize::from(choice) % FROZEN.len()];
    let mut mutant: Disproof = original.clone();
    for seed in seeds.chunks_exact(2).take(12) {
        let sizes: Vec<usize> = mutant
            .kinds
            .iter()
            .flat_map(|kind| &kind.nodes)
            .map(|node| node.term.size())
            .collect();
        if (1..2000).contains(&sizes.iter().sum::<usize>()) {
            mutant = Mutator::new(u16::from_le_bytes([seed[0], seed[1]]).into()).mutant(&mutant);
        }
    }
    if let Ok(proved) = check(write(&mutant).as_bytes(), Question::default()) {
        assert!(proved.claim <= original.claim, "{}", write(&mutant));
    }
});
