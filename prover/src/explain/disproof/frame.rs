//! How the story of every disproof begins and ends.

use std::collections::BTreeSet;

use meander_schema::Strategy;
use meander_schema::certificate::Disproof;

use super::fate::Fate;
use crate::explain::story::{Block, Story, choices, heading, origin, prose, title};

/// How to read a tree.
pub const LEGEND: &str = "Each line has a probability and a term. ⟨ ⟩ is the redex that is rewritten next, and [ ] a marked occurrence.";
/// What is said of a basic start term.
pub const BASIC: &str = "This start term is basic: it applies a defined symbol to constructor terms, which hold no further call.";

/// The start term has to follow.
pub fn claim(certificate: &Disproof) -> Vec<Block> {
    let fate = match Fate::of(certificate.claim) {
        Fate::NeverEnds => "runs for ever with positive probability",
        Fate::InfiniteExpectation => "takes infinitely many steps in expectation",
    };
    let choices = choices(certificate.strategy);
    let claim = format!("Some way of choosing {choices} {fate}. It starts from");
    vec![heading("The claim"), prose(claim)]
}

/// The rules with these indices. The checker ignores a derivation that is not needed, so an index
/// may be out of range.
pub fn rules_used(certificate: &Disproof, used: BTreeSet<usize>) -> [Block; 2] {
    let line = |rule: usize| Some(format!("({}) {:#}", rule + 1, certificate.rules.get(rule)?));
    [
        heading("The rules used"),
        Block::Formulas(used.into_iter().filter_map(line).collect()),
    ]
}

/// `arguments` says why the arguments of each redex allow an innermost step.
pub fn finished(
    certificate: &Disproof,
    mut blocks: Vec<Block>,
    arguments: &str,
    theorem: &str,
) -> Story {
    if certificate.strategy == Strategy::Innermost {
        blocks.push(prose(format!(
            "The arguments of each redex are {arguments}, so all of this is innermost."
        )));
    }
    blocks.push(prose(format!(
        "By the theorem “{theorem}”, the system is {}{}. The checker has accepted this proof.",
        certificate.claim,
        origin(&certificate.start)
    )));
    Story {
        title: title(certificate.claim, certificate.strategy, &certificate.start),
        blocks,
    }
}
