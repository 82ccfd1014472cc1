//! A disproof for a start has an *entry tree*: the way from a start term to the first individuals.

use meander_schema::certificate::{Disproof, Kind, Node};
use meander_schema::{Rational, StartTerms, number};
use num_traits::One;

use super::frame::{BASIC, LEGEND};
use super::outline::outline;
use super::rules;
use crate::explain::story::{Block, heading, prose};

/// The term from which the run starts, with remarks on it.
pub fn start(certificate: &Disproof, entry: &Kind) -> Vec<Block> {
    let root = &entry.nodes[0].term;
    let mut blocks: Vec<Block> = vec![Block::Formulas(vec![format!("{root:#}")])];
    if certificate.start == StartTerms::Basic {
        blocks.push(prose(BASIC));
    }
    if root.variables().next().is_some() {
        blocks.push(prose(
            "Each of its variables stands for a constant that no rule knows.",
        ));
    }
    blocks
}

pub fn way_in(certificate: &Disproof, entry: &Kind) -> Vec<Block> {
    let root = &entry.nodes[0];
    let introduction = match (&root.step, &root.marks[..]) {
        (Some(_), _) => "These steps lead from the start term into the loop.",
        (None, [only]) if only.position.0.is_empty() => {
            "No step is needed: the start term is itself the start of the loop."
        }
        (None, _) => "No step is needed: the start term already holds the start of the loop.",
    };
    let rule = rules::of(certificate);
    let mut blocks: Vec<Block> = vec![
        heading("The way into the loop"),
        prose(format!("{introduction} {LEGEND}")),
        Block::Tree(outline(certificate, entry, &|mark| {
            rule.entry_note(certificate, mark)
        })),
    ];
    if root.step.is_some() {
        blocks.extend(arrival(entry));
    }
    blocks.push(prose(
        "Each mark is an individual: a subterm on which a tree below can be replayed. The rest of the term is left alone.",
    ));
    blocks
}

/// The leaf at which the loop starts, or the likeliest of several.
fn arrival(entry: &Kind) -> Vec<Block> {
    let marked = entry.nodes.iter().filter(|node| !node.marks.is_empty());
    let marked: Vec<&Node> = marked.filter(|node| node.step.is_none()).collect();
    let by_probability =
        |one: &&&Node, other: &&&Node| number::compare(&one.probability, &other.probability);
    let Some(likeliest) = marked.iter().rev().max_by(by_probability) else {
        return Vec::new();
    };
    let total: Rational = marked.iter().map(|leaf| leaf.probability.reduced()).sum();
    let sentence = match marked.len() {
        1 if total.is_one() => "So the run surely reaches".to_owned(),
        1 => format!("So with probability {total} the run reaches"),
        leaves => format!(
            "So with probability {total} the run reaches one of {leaves} marked leaves. The likeliest, with probability {}, is",
            likeliest.probability.reduced()
        ),
    };
    vec![
        prose(sentence),
        Block::Formulas(vec![format!("{:#}", likeliest.term)]),
    ]
}
