//! A disproof in a few words: the lines that follow the answer.

use meander_schema::certificate::Disproof;

use super::fate::Fate;
use super::ledger::leaves;
use super::{phrases, rules};

pub struct Summary {
    /// Why the claim holds, in one sentence.
    pub why: String,
    /// Whether every leaf has a mark whose counter does not fall, so that no run ends.
    pub always_returns: bool,
    /// The root of the first type, and how it is pumped.
    pub root: String,
    /// The first inequality of the proof.
    pub sum: String,
}

impl Summary {
    pub fn of(certificate: &Disproof) -> Summary {
        let rule = rules::of(certificate);
        let sure_return = rule.sure_return(certificate);
        let fate = match Fate::of(certificate.claim) {
            Fate::NeverEnds => "with positive probability the run never ends",
            Fate::InfiniteExpectation => "the expected number of steps is infinite",
        };
        Summary {
            why: match &sure_return {
                Some(cause) => why_it_loops(certificate, cause),
                None => format!("{}, so {fate}", rule.cause(certificate)),
            },
            always_returns: sure_return.is_some(),
            root: root(certificate),
            sum: rule.sum(certificate),
        }
    }
}

fn root(certificate: &Disproof) -> String {
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    if !kind.pumps.is_empty() {
        text += &format!(", pumped by {}", phrases::pumps(kind, " and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} types)", certificate.kinds.len());
    }
    text
}

fn why_it_loops(certificate: &Disproof, cause: &str) -> String {
    let mut entered = certificate.entry.iter().flat_map(leaves);
    let mut trees = certificate.kinds.iter().chain(&certificate.entry);
    if entered.any(|leaf| leaf.marks.is_empty()) {
        format!("{cause}, so a run that gets there never ends")
    } else if trees.all(|tree| leaves(tree).count() == 1) {
        format!("{cause}, so the run never ends")
    } else {
        format!("whatever chance decides, {cause}, so the run never ends")
    }
}
