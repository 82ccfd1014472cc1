//! The story of a certificate about a system with integers.
//!
//! [`graph`] lists nodes and cases in the [`names`] of the user's rules, with the inequalities that
//! the checker has found there. [`proof`] and [`disproof`] say what follows from them.

mod disproof;
mod figures;
mod graph;
mod names;
mod proof;
mod simulation;
pub mod why;

use itertools::Itertools;
use meander_check::findings::integers::Findings;
use meander_schema::integers::{Start, System};

use super::story::{Block, Story, heading, listing};
use super::words;

pub fn tell(findings: &Findings, has_figures: bool) -> Story {
    let certificate = &findings.certificate;
    let proved = certificate.proof.iter();
    let proved = proved.map(|half| (half.claim, proof::tell(half, findings, has_figures)));
    let disproved = certificate.disproof.iter();
    let disproved = disproved.map(|half| (half.claim, disproof::tell(half, findings, has_figures)));
    let halves = proved.chain(disproved).collect_vec();
    let claims = halves.iter().map(|(claim, _)| claim).join(", ");
    let has_chapters = halves.len() > 1;
    let chapters = halves.into_iter().flat_map(|(claim, blocks)| {
        let name = has_chapters.then(|| Block::Chapter(format!("Why it is {claim}")));
        name.into_iter().chain(blocks)
    });
    Story {
        title: match &certificate.start {
            Start::All => format!("The system is {claims}"),
            Start::One(call) => format!("The system is {claims} from {call}"),
        },
        blocks: chapters.collect(),
    }
}

fn rules(system: &System) -> [Block; 2] {
    let numbered = system.rules.iter().zip(1..);
    let lines = numbered.map(|(rule, number)| format!("({number}) {rule}"));
    let summary = words::counted(system.rules.len(), "rule");
    [heading("The rules"), listing(summary, lines.collect())]
}
