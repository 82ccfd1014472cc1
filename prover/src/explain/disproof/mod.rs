//! The story of a disproof: the start term and its way into the loop, each tree with its sums, the
//! random walk that these describe, and why that walk proves the claim.
//!
//! A disproof embeds a multi-type branching process in the rewrite system. A `<kind>` is one of its
//! types, and an individual is a subterm on which that type's tree can be replayed. [`rules`] has
//! all that depends on the proof rule.

mod derivations;
mod entry;
mod fate;
mod figures;
pub mod frame;
mod individual;
mod ledger;
mod outline;
mod phrases;
mod rules;
mod sampler;
mod start;
mod summary;

use std::collections::BTreeSet;

use itertools::Itertools;
use meander_check::Certified;
use meander_schema::Bound;
use meander_schema::certificate::{Disproof, Kind};
use num_traits::Zero;

use super::story::{Block, Story, heading, prose};
use figures::{ending, figures};
use frame::LEGEND;
use ledger::Ledger;
use outline::outline;

pub use summary::Summary;

/// Figures take sample runs, so they are made only where they can be shown.
pub fn tell(certificate: &Disproof, certified: &Certified, has_figures: bool) -> Story {
    let rule = rules::of(certificate);
    let sums: Vec<Vec<Ledger>> = (0..certificate.kinds.len())
        .map(|index| rule.ledgers(certificate, index))
        .collect();
    let bound = certified.termination_probability_at_most.as_ref();
    let mut blocks: Vec<Block> = opening(certificate, bound);
    for (index, ledgers) in sums.iter().enumerate() {
        blocks.extend(kind_section(certificate, index, ledgers));
    }
    let round = "The individuals form a branching process. A round replays the tree on one of them, and replaces it by the marks of the leaf that it reaches.";
    blocks.extend([
        heading("The walk"),
        prose(format!("{round} {}", rule.walk(certificate))),
    ]);
    let moves: Vec<String> = moves(&sums);
    blocks.extend((!moves.is_empty()).then_some(Block::Formulas(moves)));
    blocks.extend(has_figures.then(|| Block::Figures(figures(certificate, &sums))));
    blocks.extend([
        heading("The conclusion"),
        prose(rule.conclusion(certificate, &sums)),
    ]);
    if let Some(entry) = &certificate.entry {
        blocks.extend(rule.entered(certificate, entry));
        if let Some(bound) = bound {
            blocks.extend(bounded(certificate, entry, bound, has_figures));
        }
    }
    let arguments = "normal forms by the time it is rewritten";
    frame::finished(certificate, blocks, arguments, certified.theorem)
}

/// `ends with probability at most 0.75`, which follows its subject.
fn chance_to_end(bound: &Bound) -> String {
    match bound.value().is_zero() {
        true => "runs for ever with probability 1".to_owned(),
        false => format!("ends with probability at most {}", bound.decimal()),
    }
}

/// The value of the entry tree's sum, and what it means.
fn bounded(certificate: &Disproof, entry: &Kind, bound: &Bound, has_figures: bool) -> Vec<Block> {
    let result = prose(format!(
        "The sum comes to {bound}. So with these choices, {} {}.",
        certificate.start,
        chance_to_end(bound)
    ));
    let figure = has_figures.then(|| Block::Figures(vec![ending(certificate, entry, bound)]));
    [result].into_iter().chain(figure).collect()
}

/// The claim with its start term, the way into the loop, and the rewrite rules that the proof uses.
fn opening(certificate: &Disproof, bound: Option<&Bound>) -> Vec<Block> {
    let mut blocks: Vec<Block> = frame::claim(certificate);
    match &certificate.entry {
        Some(tree) => {
            blocks.extend(entry::start(certificate, tree));
            let chance = bound.map(chance_to_end);
            blocks.extend(chance.map(|chance| prose(format!("With these choices, it {chance}."))));
            blocks.extend(entry::way_in(certificate, tree));
        }
        None => {
            let start = rules::of(certificate).start(certificate);
            blocks.push(Block::Formulas(vec![start.term]));
            blocks.extend(start.remark.map(prose));
        }
    }
    blocks.extend(frame::rules_used(certificate, rules_used(certificate)));
    blocks
}

fn kind_section(certificate: &Disproof, index: usize, ledgers: &[Ledger]) -> Vec<Block> {
    let rule = rules::of(certificate);
    let kind = &certificate.kinds[index];
    let name = match certificate.kinds.len() {
        1 => "The tree".to_owned(),
        _ => format!("The tree of type {}", index + 1),
    };
    let mut blocks: Vec<Block> = vec![heading(name), prose(rule.meaning(certificate, index))];
    if index == 0 && certificate.entry.is_none() {
        blocks.push(prose(LEGEND));
    }
    blocks.push(Block::Tree(outline(certificate, kind, &|mark| {
        rule.mark_note(certificate, mark)
    })));
    let marks = kind.nodes.iter().flat_map(|node| &node.marks);
    let derived: BTreeSet<String> = marks
        .flat_map(|mark| rule.derivations(certificate, kind, mark))
        .collect();
    if !derived.is_empty() {
        let introduction = "A mark becomes an individual once its counter is evaluated. That repeats these non-probabilistic derivations:";
        blocks.extend([
            prose(introduction),
            Block::Formulas(Vec::from_iter(derived)),
        ]);
    }
    for ledger in ledgers {
        blocks.extend([
            prose(format!("{}:", ledger.subject)),
            Block::Formulas(vec![ledger.written_out()]),
        ]);
    }
    blocks
}

fn rules_used(certificate: &Disproof) -> BTreeSet<usize> {
    let trees = certificate.entry.iter().chain(&certificate.kinds);
    let nodes = trees.flat_map(|tree| &tree.nodes);
    let marks = nodes.clone().flat_map(|node| &node.marks);
    let derived = marks
        .flat_map(|mark| mark.pumping.values().chain(mark.closing.values()))
        .flatten();
    let steps = nodes.flat_map(|node| &node.step).chain(derived);
    steps.map(|step| step.rule).collect()
}

/// The step distribution of each type.
fn moves(sums: &[Vec<Ledger>]) -> Vec<String> {
    let line = |index: usize, ledger: &Ledger| {
        let step = |(step, chance)| format!("{} with probability {chance}", ledger.label(&step));
        let steps = ledger.steps().into_iter().map(step).join(", ");
        ledger.names(index, sums.len()).chain([steps]).join(": ")
    };
    let lines = sums.iter().enumerate().flat_map(|(index, ledgers)| {
        let walks = ledgers.iter().filter(|ledger| ledger.is_walk);
        walks.map(move |ledger| line(index, ledger))
    });
    lines.collect()
}
