//! A kind's tree as indented rows, one for each node. A large tree is cut into parts of a readable
//! size, each with the nodes that are nearest to its top.

use std::collections::VecDeque;

use itertools::Itertools;
use meander_schema::certificate::{Disproof, Kind, Mark, Node};
use meander_schema::{Substituted, Term};

use super::story::{Emphasis, Part, Row, Span};

/// A tree is cut into parts of about this many rows.
const ROWS_PER_PART: usize = 20;
/// A subtree with fewer nodes is shown in place, even if its part is full.
const SMALLEST_PART: usize = 4;

/// How to read a tree.
pub const LEGEND: &str = "Each line has a probability and a term. ⟨ ⟩ is the redex that is rewritten next, and [ ] a marked occurrence.";

/// What is said of a mark's counter.
type Note<'a> = &'a dyn Fn(&Mark) -> Option<String>;

fn push(spans: &mut Vec<Span>, text: &str, emphasis: Emphasis) {
    match spans.last_mut() {
        Some(last) if last.emphasis == emphasis => last.text.push_str(text),
        _ => spans.push(Span {
            text: text.to_owned(),
            emphasis,
        }),
    }
}

/// Writes the term with brackets around the subterms at `positions`.
fn spell(
    term: &Term,
    positions: &[&[usize]],
    inside: Emphasis,
    outside: Emphasis,
    spans: &mut Vec<Span>,
) {
    let head = match term.args() {
        [] => term.clone(),
        _ => Term::var(term.name().clone()),
    };
    let is_here = positions.iter().any(|position| position.is_empty());
    let (emphasis, brackets) = match (is_here, inside) {
        (false, _) => (outside, ["", ""]),
        (true, Emphasis::Redex) => (inside, ["⟨", "⟩"]),
        (true, _) => (inside, ["[", "]"]),
    };
    push(spans, &format!("{}{}", brackets[0], head), emphasis);
    for (index, arg) in term.args().iter().enumerate() {
        push(spans, if index == 0 { "(" } else { "," }, emphasis);
        let below: Vec<&[usize]> = positions
            .iter()
            .filter_map(|position| position.strip_prefix(&[index]))
            .collect();
        spell(arg, &below, inside, emphasis, spans);
    }
    push(
        spans,
        &format!(
            "{}{}",
            if term.args().is_empty() { "" } else { ")" },
            brackets[1]
        ),
        emphasis,
    );
}

fn describe(mark: &Mark, certificate: &Disproof, note: Note<'_>) -> String {
    let kind = (certificate.kinds.len() > 1).then(|| format!("kind {}", mark.target + 1));
    kind.into_iter().chain(note(mark)).join(", ")
}

fn row(node: &Node, certificate: &Disproof, note: Note<'_>) -> Row {
    let mut marks: Vec<&Mark> = node.marks.iter().collect();
    marks.sort_by_key(|mark| &mark.position);
    let notes: Vec<String> = marks
        .iter()
        .map(|mark| describe(mark, certificate, note))
        .collect();
    let (positions, emphasis, note): (Vec<&[usize]>, Emphasis, String) = match &node.step {
        Some(step) => (
            vec![&step.position.0],
            Emphasis::Redex,
            match step.extra.is_empty() {
                true => format!("rule ({})", step.rule + 1),
                false => format!("rule ({}) with {}", step.rule + 1, Substituted(&step.extra)),
            },
        ),
        None => {
            let note = match marks.len() {
                _ if notes.iter().any(|note| !note.is_empty()) => notes.join("; "),
                0 => "no mark".to_owned(),
                1 => "1 mark".to_owned(),
                count => format!("{count} marks"),
            };
            (
                marks.iter().map(|mark| &mark.position.0[..]).collect(),
                Emphasis::Mark,
                note,
            )
        }
    };
    let mut term: Vec<Span> = Vec::new();
    spell(&node.term, &positions, emphasis, Emphasis::None, &mut term);
    Row {
        parent: None,
        indent: 0,
        branch: None,
        probability: node.probability.reduced().to_string(),
        term,
        note,
    }
}

pub fn outline(certificate: &Disproof, kind: &Kind, note: Note<'_>) -> Vec<Part> {
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); kind.nodes.len()];
    for (index, node) in kind.nodes.iter().enumerate() {
        node.parent
            .into_iter()
            .for_each(|parent| children[parent].push(index));
    }
    let mut sizes: Vec<usize> = vec![1; kind.nodes.len()];
    for index in (0..sizes.len()).rev() {
        sizes[index] += children[index]
            .iter()
            .map(|&child| sizes[child])
            .sum::<usize>();
    }
    let mut is_open: Vec<bool> = vec![false; kind.nodes.len()];
    let (mut tops, mut parts): (Vec<usize>, Vec<Part>) = (vec![0], Vec::new());
    while let Some(&top) = tops.get(parts.len()) {
        // Open the nodes nearest to the top, as long as their children fit.
        let (mut waiting, mut rows) = (VecDeque::from([top]), 1);
        while let Some(node) = waiting.pop_front() {
            is_open[node] = node == top
                || sizes[node] < SMALLEST_PART
                || rows + children[node].len() <= ROWS_PER_PART;
            if is_open[node] {
                rows += children[node].len();
                waiting.extend(&children[node]);
            }
        }
        let mut part = Part::new();
        let mut pending: Vec<(usize, Option<usize>, Option<bool>)> = vec![(top, None, None)];
        while let Some((node, parent, branch)) = pending.pop() {
            let indent =
                parent.map_or(0, |parent| part[parent].indent) + usize::from(branch.is_some());
            let mut row = Row {
                parent,
                indent,
                branch,
                ..row(&kind.nodes[node], certificate, note)
            };
            if is_open[node] {
                let below = &children[node];
                let branch =
                    |child: &usize| (below.len() > 1).then_some(Some(child) == below.last());
                pending.extend(
                    below
                        .iter()
                        .rev()
                        .map(|child| (*child, Some(part.len()), branch(child))),
                );
            } else {
                tops.push(node);
                row.note = format!("goes on in part {}", tops.len());
            }
            part.push(row);
        }
        parts.push(part);
    }
    parts
}
