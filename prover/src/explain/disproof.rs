//! The story of a disproof: the start term, each kind's tree with its sums, the walk that these
//! describe, and why that walk proves the claim.

use std::collections::BTreeSet;

use itertools::Itertools;
use meander_schema::Strategy;
use meander_schema::certificate::{Disproof, Step};

use super::fate::Fate;
use super::figures::figures;
use super::ledger::Ledger;
use super::outline::outline;
use super::rules;
use super::story::{Block, Story, heading, prose, title};

/// Figures take sample runs, so they are made only where they can be shown.
pub fn tell(certificate: &Disproof, theorem: &str, has_figures: bool) -> Story {
    let Disproof {
        claim,
        strategy,
        kinds,
        ..
    } = certificate;
    let rule = rules::of(certificate);
    let sums: Vec<Vec<Ledger>> = (0..kinds.len())
        .map(|index| rule.ledgers(certificate, index))
        .collect();
    let mut blocks: Vec<Block> = opening(certificate);
    for (index, ledgers) in sums.iter().enumerate() {
        blocks.extend(kind_section(certificate, index, ledgers));
    }
    let round = "A round replays the tree on one token, and puts the marks of the leaf that it reaches in the token's place.";
    blocks.extend([
        heading("The walk"),
        prose(format!("{round} {}", rule.walk(certificate))),
        Block::Formulas(moves(&sums)),
    ]);
    blocks.extend(has_figures.then(|| Block::Figures(figures(certificate, &sums))));
    blocks.extend([
        heading("The conclusion"),
        prose(rule.conclusion(certificate, &sums)),
    ]);
    if *strategy == Strategy::Innermost {
        blocks.push(prose("The arguments of each redex are normal forms by the time it is rewritten, so all of this is innermost."));
    }
    blocks.push(prose(format!(
        "By the theorem “{theorem}”, the system is {claim}. The checker has accepted this proof."
    )));
    Story {
        title: title(claim, *strategy),
        blocks,
    }
}

/// The claim with its start term, and the rewrite rules that the proof uses.
fn opening(certificate: &Disproof) -> Vec<Block> {
    let choices = match certificate.strategy == Strategy::Innermost {
        true => "innermost redexes and rules",
        false => "redexes and rules",
    };
    let fate = match Fate::of(certificate.claim) {
        Fate::NeverEnds => "runs for ever with positive probability",
        Fate::InfiniteExpectation => "takes infinitely many steps in expectation",
    };
    let start = rules::of(certificate).start(certificate);
    let mut blocks: Vec<Block> = vec![
        heading("The claim"),
        prose(format!(
            "Some way of choosing {choices} {fate}. It starts from"
        )),
        Block::Formulas(vec![start.term]),
    ];
    blocks.extend(start.remark.map(prose));
    blocks.extend([
        heading("The rules used"),
        Block::Formulas(rules_used(certificate)),
    ]);
    blocks
}

fn kind_section(certificate: &Disproof, index: usize, ledgers: &[Ledger]) -> Vec<Block> {
    let (rule, kind) = (rules::of(certificate), &certificate.kinds[index]);
    let name = match certificate.kinds.len() {
        1 => "The tree".to_owned(),
        _ => format!("The tree of kind {}", index + 1),
    };
    let mut blocks: Vec<Block> = vec![heading(name), prose(rule.meaning(certificate, index))];
    if index == 0 {
        blocks.push(prose("Each line has a probability and a term. ⟨ ⟩ is the redex that is rewritten next, and [ ] a marked occurrence."));
    }
    blocks.push(Block::Tree(outline(certificate, kind)));
    let marks = kind.nodes.iter().flat_map(|node| &node.marks);
    let derived: BTreeSet<String> = marks
        .flat_map(|mark| rule.derivations(certificate, kind, mark))
        .collect();
    if !derived.is_empty() {
        let introduction = "A mark becomes a token once its counter is evaluated. That repeats these derivations, which leave nothing to chance:";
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

fn rules_used(certificate: &Disproof) -> Vec<String> {
    let nodes = certificate.kinds.iter().flat_map(|kind| &kind.nodes);
    let marks = nodes.clone().flat_map(|node| &node.marks);
    let derived = marks
        .flat_map(|mark| mark.pumping.values().chain(mark.closing.values()))
        .flatten();
    let used: BTreeSet<usize> = nodes
        .flat_map(|node| &node.step)
        .chain(derived)
        .map(|step: &Step| step.rule)
        .collect();
    // The checker ignores a derivation that no variable of the kind needs, and so its rule numbers.
    used.into_iter()
        .filter_map(|rule| Some(format!("({}) {:#}", rule + 1, certificate.rules.get(rule)?)))
        .collect()
}

/// The step distribution of each kind.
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
