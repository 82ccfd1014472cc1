//! Certificates hold nothing that could simply be dropped.

use meander_schema::certificate::{Disproof, Kind, ProofRule, rules};

use crate::support::forge::restate_sums;
use crate::support::{certificate_of, load, proofs, prove, verdict};

/// Turns a node into a leaf without marks.
fn cut(kind: &mut Kind, cut: usize) {
    kind.nodes[cut].step = None;
    let mut numbers: Vec<Option<usize>> = Vec::new();
    kind.nodes.retain_mut(|node| {
        let kept = node
            .parent
            .is_none_or(|parent| parent != cut && numbers[parent].is_some());
        node.parent = node.parent.and_then(|parent| numbers[parent]);
        numbers.push(kept.then(|| numbers.iter().flatten().count()));
        kept
    });
}

fn smaller_versions(certificate: &Disproof) -> Vec<Disproof> {
    let mut versions = Vec::new();
    let mut add = |change: &dyn Fn(&mut Disproof)| {
        versions.push(certificate.clone());
        change(versions.last_mut().unwrap());
    };
    for (k, kind) in certificate.kinds.iter().enumerate() {
        add(&|smaller| {
            smaller.kinds.remove(k);
            match &mut smaller.proof_rule {
                ProofRule::Duplication(rules::Duplication { weights }) => drop(weights.remove(k)),
                ProofRule::Exponential(rules::Exponential { pays, .. }) => drop(pays.remove(k)),
                _ => {}
            }
            for node in smaller.kinds.iter_mut().flat_map(|kind| &mut kind.nodes) {
                node.marks.retain(|mark| mark.target != k);
                node.marks
                    .iter_mut()
                    .for_each(|mark| mark.target -= usize::from(mark.target > k));
            }
        });
        for (n, node) in kind.nodes.iter().enumerate() {
            (0..node.marks.len())
                .for_each(|m| add(&|smaller| drop(smaller.kinds[k].nodes[n].marks.remove(m))));
            node.step
                .iter()
                .for_each(|_| add(&|smaller| cut(&mut smaller.kinds[k], n)));
        }
    }
    versions
}

#[test]
fn no_kind_step_or_mark_can_be_dropped() {
    for proved in proofs() {
        for mut smaller in smaller_versions(&proved.certificate) {
            restate_sums(&mut smaller);
            assert_ne!(verdict(&smaller), "CERTIFIED", "{}", proved.name);
        }
    }
}

#[test]
fn weights_are_small() {
    let weights = |name: &str| {
        let certificate = certificate_of(&prove(&load(format!("kinds/{name}.ari"))));
        let mut weights: Vec<String> = certificate
            .kinds
            .iter()
            .map(|kind| kind.weight.to_string())
            .collect();
        weights.sort();
        weights
    };
    assert_eq!(weights("retry"), ["1", "2"]);
    assert_eq!(weights("two_states"), ["-1", "1"]);
    for proved in proofs()
        .iter()
        .filter(|proved| proved.name.starts_with("kinds"))
    {
        assert!(
            proved
                .certificate
                .kinds
                .iter()
                .all(|kind| kind.weight.to_string().len() <= 3),
            "{}",
            proved.name
        );
    }
}

#[test]
fn a_theorem_of_the_paper_is_preferred() {
    // Weights would make a two-kind proof of this, but a finite tree gets above 1 too.
    let answer = prove(&load("kinds/mutual_recursion.ari"));
    assert_eq!(
        answer.disproof().unwrap().theorem,
        "occurrences (3), orthogonal"
    );
}
