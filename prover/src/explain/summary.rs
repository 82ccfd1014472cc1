//! A proof in a few words: the lines that follow the answer.

use meander_schema::certificate::{Disproof, Kind};

use super::fate::Fate;
use super::indexed::Indexed;
use super::{phrases, rules};

/// The first kind's root, and how it is pumped.
pub fn root(certificate: &Disproof) -> String {
    if let Some(indexed) = Indexed::of(certificate) {
        return indexed.root();
    }
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    if !kind.pumps.is_empty() {
        text += &format!(", pumped by {}", phrases::pumps(kind, " and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} kinds)", certificate.kinds.len());
    }
    text
}

/// The first inequality of the proof.
pub fn sum(certificate: &Disproof) -> String {
    if let Some(indexed) = Indexed::of(certificate) {
        return indexed.sum();
    }
    rules::of(certificate).sum(certificate)
}

/// Whether every leaf has a mark whose counter does not fall, so that no run ends.
pub fn always_returns(certificate: &Disproof) -> bool {
    if let Some(indexed) = Indexed::of(certificate) {
        return indexed.always_returns();
    }
    rules::of(certificate).sure_return(certificate).is_some()
}

/// Why the claim holds, in one sentence.
pub fn why(certificate: &Disproof) -> String {
    if let Some(indexed) = Indexed::of(certificate) {
        return indexed.why();
    }
    let rule = rules::of(certificate);
    if let Some(cause) = rule.sure_return(certificate) {
        let mut entered = certificate.entry.iter().flat_map(|entry| &entry.nodes);
        if entered.any(|node| node.step.is_none() && node.marks.is_empty()) {
            return format!("{cause}, so a run that gets there never ends");
        }
        let has_one_leaf =
            |kind: &Kind| kind.nodes.iter().filter(|node| node.step.is_none()).count() == 1;
        return match certificate
            .kinds
            .iter()
            .chain(&certificate.entry)
            .all(has_one_leaf)
        {
            true => format!("{cause}, so the run never ends"),
            false => format!("whatever chance decides, {cause}, so the run never ends"),
        };
    }
    let fate = match Fate::of(certificate.claim) {
        Fate::NeverEnds => "with positive probability the run never ends",
        Fate::InfiniteExpectation => "the expected number of steps is infinite",
    };
    format!("{}, so {fate}", rule.cause(certificate))
}
