//! Indexed trees as rows, and names for the cases of a type.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_check::findings::Leaf;
use meander_schema::certificate::rules::indexed::{Action, Case, Kind, Tree};
use meander_schema::{Name, Rational, Rule};
use num_traits::One;

use super::notation::{expression, spans};
use crate::explain::story::{Emphasis, Part, Row};

/// What the splits so far put in for a parameter `n`.
#[derive(Clone, Copy)]
enum Image {
    /// `n + k`.
    Plus(usize),
    Number(usize),
}

/// A case that is not split further.
pub struct NamedCase<'a> {
    /// Its index among all cases of the type.
    pub index: usize,
    /// Such as `n + 1 for n`. Empty if there is no split.
    pub name: String,
    pub tree: &'a Tree,
}

pub fn cases(kind: &Kind) -> Vec<NamedCase<'_>> {
    let mut pending: Vec<BTreeMap<&Name, Image>> = Vec::new();
    let mut named: Vec<NamedCase<'_>> = Vec::new();
    for (index, case) in kind.cases.iter().enumerate() {
        let mut images = pending.pop().unwrap_or_default();
        match case {
            Case::Split(name) => {
                let successor_and_zero = match *images.get(name).unwrap_or(&Image::Plus(0)) {
                    Image::Plus(k) => [Image::Plus(k + 1), Image::Number(k)],
                    number => [number, number],
                };
                for image in successor_and_zero {
                    images.insert(name, image);
                    pending.push(images.clone());
                }
            }
            Case::Tree(tree) => {
                let put = |(name, image): (&Name, Image)| match image {
                    Image::Plus(k) => format!("{name} + {k} for {name}"),
                    Image::Number(k) => format!("{k} for {name}"),
                };
                let name = images.into_iter().rev().map(put).join(" and ");
                named.push(NamedCase { index, name, tree });
            }
        }
    }
    named
}

/// What a tree is for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// It proves the lemma with this index.
    Lemma(usize),
    /// It is a round, in which the checker found these leaves.
    Round(&'a [Leaf]),
}

pub fn rows(tree: &Tree, purpose: Purpose<'_>, rules: &[Rule]) -> Part {
    let mut rows = Part::new();
    let mut leaves_seen: usize = 0;
    // The nodes are in preorder. For each that is still to come: its parent, branch and
    // probability.
    let mut pending: Vec<(Option<usize>, Option<bool>, Rational)> =
        vec![(None, None, Rational::one())];
    for (index, node) in tree.iter().enumerate() {
        let (parent, branch, probability) = pending.pop().expect("the checker accepted the tree");
        let (term, note) = match &node.action {
            Action::Step(rule, position) => {
                let outcomes = &rules[*rule].outcomes;
                for (back, outcome) in outcomes.iter().rev().enumerate() {
                    let branch = (outcomes.len() > 1).then_some(back == 0);
                    pending.push((Some(index), branch, &outcome.probability * &probability));
                }
                let term = spans(&node.term, &[&position.0], Emphasis::Redex);
                (term, format!("rule ({})", rule + 1))
            }
            Action::Lemma(used) => {
                pending.push((Some(index), None, probability.clone()));
                let note = match purpose {
                    Purpose::Lemma(own) if own == used.target => "induction hypothesis".to_owned(),
                    _ => format!("lemma {}", used.target + 1),
                };
                (
                    spans(&node.term, &[&used.position.0], Emphasis::Redex),
                    note,
                )
            }
            Action::Leaf(marks) => {
                let note = match purpose {
                    Purpose::Lemma(_) => "as claimed".to_owned(),
                    Purpose::Round(_) if marks.is_empty() => "no mark".to_owned(),
                    Purpose::Round(leaves) => {
                        format!("value {}", expression(&leaves[leaves_seen].worth))
                    }
                };
                leaves_seen += 1;
                let positions = marks.iter().map(|mark| &mark.position.0[..]).collect_vec();
                (spans(&node.term, &positions, Emphasis::Mark), note)
            }
        };
        let indent = parent.map_or(0, |parent| rows[parent].indent) + usize::from(branch.is_some());
        rows.push(Row {
            parent,
            indent,
            branch,
            probability: probability.to_string(),
            term,
            note,
        });
    }
    rows
}
