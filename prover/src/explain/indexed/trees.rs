//! Indexed trees as rows, and the cases of a kind with their sums.

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{
    Action, Case, Expression, IndexedTerms, Kind, Node, Tree, Use,
};
use meander_schema::{Name, Rational, Rule};
use num_traits::One;

use super::notation::{expression, spans};
use crate::explain::story::{Emphasis, Part, Row};
use crate::trs::indexed::algebra::{Algebra, Exponents, number, successor};

pub struct Trees<'a> {
    pub rules: &'a [Rule],
    pub proof: &'a IndexedTerms,
}

/// A node in its place. An amount is `None` where it is too large to write out.
struct Placed<'a> {
    node: &'a Node,
    parent: Option<usize>,
    branch: Option<bool>,
    probability: Rational,
    steps: Option<Expression>,
}

/// A case that is not split further.
pub struct Told<'a> {
    /// Such as `with n + 1 for n`. Empty if there is no split.
    pub name: String,
    pub tree: &'a Tree,
    pub value: Option<Expression>,
}

/// What the leaves of a tree come to.
pub struct Sums {
    /// Each leaf's probability and value.
    pub leaves: Vec<(Rational, Expression)>,
    pub steps: Expression,
}

pub fn cases(kind: &Kind) -> Vec<Told<'_>> {
    let (mut pending, mut told): (Vec<Exponents>, Vec<Told<'_>>) =
        (vec![Exponents::new()], Vec::new());
    for case in &kind.cases {
        let mut exponents = pending.pop().unwrap_or_default();
        match case {
            Case::Split(name) => {
                exponents
                    .entry(name.clone())
                    .or_insert_with(|| Expression::parameter(name));
                pending.extend([successor(name), number(0)].map(|value| {
                    let split: Exponents = [(name.clone(), value)].into();
                    exponents
                        .iter()
                        .filter_map(|(name, old)| Some((name.clone(), old.at(&split)?)))
                        .collect()
                }));
            }
            Case::Tree(tree) => {
                let put = |(name, value): (&Name, &Expression)| {
                    format!("{} for {name}", expression(value))
                };
                told.push(Told {
                    name: exponents.iter().rev().map(put).join(" and "),
                    tree,
                    value: kind.value.at(&exponents),
                });
            }
        }
    }
    told
}

impl Trees<'_> {
    fn placed<'t>(&self, tree: &'t Tree) -> Vec<Placed<'t>> {
        let mut pending = vec![(None, None, Rational::one(), Some(number(0)))];
        let place = |(index, node): (usize, &'t Node)| {
            let (parent, branch, probability, steps): (
                Option<usize>,
                Option<bool>,
                Rational,
                Option<Expression>,
            ) = pending.pop()?;
            let (chances, more): (Vec<Rational>, Option<Expression>) = match &node.action {
                Action::Step(rule, _) => (
                    self.rules[*rule]
                        .outcomes
                        .iter()
                        .map(|outcome| outcome.probability.clone())
                        .collect(),
                    Some(number(1)),
                ),
                Action::Lemma(used) => (
                    vec![Rational::one()],
                    self.proof.lemmas[used.target]
                        .steps
                        .at(&used.instance.exponents),
                ),
                Action::Leaf(_) => (Vec::new(), None),
            };
            let later = steps
                .as_ref()
                .zip(more)
                .map(|(steps, more)| steps.plus(&more));
            let children = chances.iter().rev().enumerate();
            pending.extend(children.map(|(back, chance)| {
                (
                    Some(index),
                    (chances.len() > 1).then_some(back == 0),
                    chance * &probability,
                    later.clone(),
                )
            }));
            Some(Placed {
                node,
                parent,
                branch,
                probability,
                steps,
            })
        };
        tree.iter().enumerate().filter_map(place).collect()
    }

    fn worth(&self, marks: &[Use]) -> Option<Expression> {
        marks.iter().try_fold(number(0), |sum, mark| {
            Some(
                sum.plus(
                    &self.proof.kinds[mark.target]
                        .value
                        .at(&mark.instance.exponents)?,
                ),
            )
        })
    }

    pub fn sums(&self, tree: &Tree) -> Option<Sums> {
        let mut sums = Sums {
            leaves: Vec::new(),
            steps: number(0),
        };
        for Placed {
            node,
            probability,
            steps,
            ..
        } in self.placed(tree)
        {
            if let Action::Leaf(marks) = &node.action {
                sums.steps = sums.steps.plus(&steps?.scaled(&probability));
                sums.leaves.push((probability, self.worth(marks)?));
            }
        }
        Some(sums)
    }

    /// `lemma` is the one that the tree proves, if any.
    pub fn rows(&self, tree: &Tree, lemma: Option<usize>) -> Part {
        let mut rows = Part::new();
        for Placed {
            node,
            parent,
            branch,
            probability,
            ..
        } in self.placed(tree)
        {
            let (positions, emphasis, note): (Vec<&[usize]>, Emphasis, String) = match &node.action
            {
                Action::Step(rule, position) => (
                    vec![&position.0],
                    Emphasis::Redex,
                    format!("rule ({})", rule + 1),
                ),
                Action::Lemma(used) if Some(used.target) == lemma => (
                    vec![&used.position.0],
                    Emphasis::Redex,
                    "induction hypothesis".to_owned(),
                ),
                Action::Lemma(used) => (
                    vec![&used.position.0],
                    Emphasis::Redex,
                    format!("lemma {}", used.target + 1),
                ),
                Action::Leaf(marks) => {
                    let note = match self.worth(marks) {
                        _ if lemma.is_some() => "as claimed".to_owned(),
                        _ if marks.is_empty() => "no mark".to_owned(),
                        worth => worth
                            .map(|worth| format!("value {}", expression(&worth)))
                            .unwrap_or_default(),
                    };
                    (
                        marks.iter().map(|mark| &mark.position.0[..]).collect(),
                        Emphasis::Mark,
                        note,
                    )
                }
            };
            let indent =
                parent.map_or(0, |parent| rows[parent].indent) + usize::from(branch.is_some());
            rows.push(Row {
                parent,
                indent,
                branch,
                probability: probability.to_string(),
                term: spans(&node.term, &positions, emphasis),
                note,
            });
        }
        rows
    }
}
