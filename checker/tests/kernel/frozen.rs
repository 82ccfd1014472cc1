//! Certificates stored with a release stay accepted. Never regenerate or edit them; only add some.

use meander_check::{Question, check};
use meander_tests::programs::is_valid;
use meander_tests::{fixtures, frozen, frozen_2, frozen_start};

/// FNV-1a, over the lines so that a checkout may change their ends.
fn fingerprint(text: &str) -> u64 {
    text.lines()
        .flat_map(str::bytes)
        .fold(0xcbf29ce484222325, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100000001b3)
        })
}

#[test]
fn every_stored_certificate_is_unchanged_and_certified() {
    let mut report = String::new();
    for (name, _) in fixtures("frozen") {
        let text = frozen(&name);
        let proved = check(text.as_bytes(), Question::default())
            .unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        assert!(is_valid(&text), "{name}");
        report += &format!(
            "{name} {:016x}: {}, {}, {}\n",
            fingerprint(&text),
            proved.claim,
            proved.strategy,
            proved.theorem
        );
    }
    insta::assert_snapshot!(report);
}

#[test]
fn so_is_every_one_of_format_2() {
    let mut report = String::new();
    for (name, _) in fixtures("frozen_2") {
        let text = frozen_2(&name);
        let proved = check(text.as_bytes(), Question::default())
            .unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        assert!(is_valid(&text), "{name}");
        let (print, strategy) = (fingerprint(&text), proved.strategy);
        report += &format!("{name} {print:016x}: {strategy}, {:?}\n", proved.halves);
    }
    insta::assert_snapshot!(report);
}

#[test]
fn so_is_every_one_with_a_start_and_it_keeps_its_bound() {
    let mut report = String::new();
    for (name, _) in fixtures("frozen_starts") {
        let text = frozen_start(&name);
        let proved = check(text.as_bytes(), Question::default())
            .unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        assert!(is_valid(&text), "{name}");
        let (print, strategy, start) = (fingerprint(&text), proved.strategy, proved.start);
        let bounds = [
            proved.termination_probability_at_most,
            proved.expected_steps_at_most,
        ];
        let bounds = bounds.map(|bound| bound.map(|bound| bound.to_string()));
        let halves = proved.halves;
        report += &format!("{name} {print:016x}: {strategy}, {start}, {halves:?}, {bounds:?}\n");
    }
    insta::assert_snapshot!(report);
}

#[test]
fn the_examples_in_the_docs_are_certified() {
    let page =
        std::fs::read_to_string(meander_tests::repository().join("docs/certificate-format.md"))
            .unwrap();
    let blocks: Vec<&str> = page.split("```xml\n").skip(1).collect();
    assert_eq!(blocks.len(), 3);
    for block in blocks {
        let example = block.split("```").next().unwrap();
        assert_eq!(meander_tests::verdict_on(example.as_bytes()), "CERTIFIED");
        assert!(is_valid(example));
    }
}
