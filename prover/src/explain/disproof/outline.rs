//! A type's tree as indented rows, one for each node. A large tree is cut into parts of a readable
//! size, each with the nodes that are nearest to its top.

use std::collections::VecDeque;

use itertools::Itertools;
use meander_schema::certificate::{Disproof, Kind, Mark, Node};
use meander_schema::{Substituted, Term};

use crate::explain::story::{Emphasis, Part, Row, Span, push_span};

/// A tree is cut into parts of about this many rows.
const ROWS_PER_PART: usize = 20;
/// A subtree with fewer nodes is shown in place, even if its part is full.
const SMALLEST_PART: usize = 4;

/// What is said of a mark's counter.
type Note<'a> = &'a dyn Fn(&Mark) -> Option<String>;

/// Writes the term. The subterms at `positions` get brackets and the emphasis `inside`.
fn spell(
    term: &Term,
    positions: &[&[usize]],
    inside: Emphasis,
    outside: Emphasis,
    spans: &mut Vec<Span>,
) {
    let is_here = positions.iter().any(|position| position.is_empty());
    let emphasis = if is_here { inside } else { outside };
    let [open, close] = if is_here { inside.brackets() } else { ["", ""] };
    if term.args().is_empty() {
        return push_span(spans, &format!("{open}{term}{close}"), emphasis);
    }
    push_span(
        spans,
        &format!("{open}{}", Term::var(term.name().clone())),
        emphasis,
    );
    for (index, arg) in term.args().iter().enumerate() {
        push_span(spans, if index == 0 { "(" } else { "," }, emphasis);
        let below = positions.iter().filter_map(|it| it.strip_prefix(&[index]));
        spell(arg, &below.collect_vec(), inside, emphasis, spans);
    }
    push_span(spans, &format!("){close}"), emphasis);
}

fn describe(mark: &Mark, certificate: &Disproof, note: Note<'_>) -> String {
    let kind = (certificate.kinds.len() > 1).then(|| format!("type {}", mark.target + 1));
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
    let mut tops: Vec<usize> = vec![0];
    let mut parts: Vec<Part> = Vec::new();
    while let Some(&top) = tops.get(parts.len()) {
        // Open the nodes nearest to the top, as long as their children fit.
        let mut waiting = VecDeque::from([top]);
        let mut rows: usize = 1;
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
