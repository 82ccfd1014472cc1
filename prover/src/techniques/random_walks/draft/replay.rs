//! Replays a tree's steps on its root, which yields its terms and shows whether it is valid.

use meander_schema::Rational;
use meander_schema::certificate::Nesting;
use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};
use num_traits::One;

use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::{Draft, Entry, Kind, Mark, Occurrence, Site, StrategyCheck, Tree};
use crate::trs::System;
use crate::trs::term::{Substitution, Term, TermBuf, TermExt};
use crate::work::Omitted;

/// A node of a tree, with its term.
pub struct Visit<'a> {
    /// The index of the parent's visit and of the outcome that leads here.
    pub parent: Option<(usize, usize)>,
    pub term: TermBuf,
    pub tree: &'a Tree,
    pub marks: Vec<Occurrence>,
}

impl Visit<'_> {
    /// The probability of each visit.
    pub fn probabilities(visits: &[Visit<'_>], system: &System) -> Vec<Rational> {
        let mut probabilities: Vec<Rational> = Vec::with_capacity(visits.len());
        for visit in visits {
            let mut probability = Rational::one();
            if let Some((parent, outcome)) = visit.parent
                && let Tree::Step { rule, .. } = visits[parent].tree
            {
                probability =
                    &probabilities[parent] * &system.rules[*rule].outcomes[outcome].probability;
            }
            probabilities.push(probability);
        }
        probabilities
    }
}

/// The nodes in preorder, with children in the problem's order, if all steps and leaves hold.
fn play<'a>(
    system: &SearchSpace,
    root: &Term,
    tree: &'a Tree,
    allows_step: impl Fn(&Term) -> bool,
    marks_of: impl Fn(&Term, &[Mark]) -> Option<Vec<Occurrence>>,
) -> Option<Vec<Visit<'a>>> {
    let mut pending: Vec<Visit<'a>> = vec![Visit {
        parent: None,
        term: root.to_vec(),
        tree,
        marks: Vec::new(),
    }];
    let mut visits: Vec<Visit<'a>> = Vec::new();
    while let Some(mut visit) = pending.pop() {
        let term = &visit.term;
        if term.len() > TERM_DEPTH && term.depth() > TERM_DEPTH {
            system.limits.note(Omitted::Certificate);
            return None;
        }
        match visit.tree {
            Tree::Step {
                rule,
                position,
                children,
            } => {
                let rule = &system.rules[*rule];
                let offset = term
                    .offset_of(position)
                    .filter(|&offset| allows_step(term.at(offset)))?;
                let results = rule.rewrite(term, offset, TERM_SIZE)?;
                let mut outcomes: Vec<(usize, TermBuf)> = results.into_iter().enumerate().collect();
                outcomes.sort_by_key(|(outcome, _)| rule.outcomes[*outcome].source);
                pending.extend(outcomes.into_iter().rev().map(|(outcome, term)| Visit {
                    parent: Some((visits.len(), outcome)),
                    term,
                    tree: &children[outcome],
                    marks: Vec::new(),
                }));
            }
            Tree::Leaf(marks) => visit.marks = marks_of(term, marks)?,
        }
        visits.push(visit);
    }
    Some(visits)
}

impl Draft {
    fn marks_in(
        &self,
        leaf: &Term,
        marks: &[Mark],
        own: Option<&Substitution>,
        strategy_check: StrategyCheck<'_>,
    ) -> Option<Vec<Occurrence>> {
        let found = |mark: &Mark| {
            let target = &self.kinds[mark.target].shape;
            let term = leaf.at(leaf.offset_of(&mark.position)?);
            strategy_check.mark(
                &Site {
                    system: strategy_check.system,
                    own,
                    target,
                    term,
                },
                &mark.counter,
            )
        };
        marks.iter().map(found).collect()
    }

    /// The nodes of the kind's tree, if it is valid. The nesting of marks is not checked, as no
    /// change to a draft affects it.
    pub fn replay<'a>(&self, kind: &'a Kind, system: &SearchSpace) -> Option<Vec<Visit<'a>>> {
        let Shape { root, pump } = &kind.shape;
        let strategy_check = StrategyCheck {
            system,
            proof_rule: &*self.proof_rule,
            root,
        };
        let marks_of = |leaf: &Term, marks: &[Mark]| {
            if self.nesting == Nesting::OuterFirst && !root.variables_survive_in(leaf) {
                return None;
            }
            self.marks_in(leaf, marks, pump.as_ref(), strategy_check)
        };
        if !matches!(kind.tree, Tree::Step { .. }) {
            return None;
        }
        let allows_step = |redex: &Term| strategy_check.allows_step(redex);
        play(system, root, &kind.tree, allows_step, marks_of)
    }

    /// The nodes of the entry, if it is valid. Its steps obey the strategy by construction, and are
    /// not checked for that.
    pub fn replay_entry<'a>(
        &self,
        entry: &'a Entry,
        system: &SearchSpace,
    ) -> Option<Vec<Visit<'a>>> {
        let strategy_check = StrategyCheck {
            system,
            proof_rule: &*self.proof_rule,
            root: &entry.root,
        };
        play(
            system,
            &entry.root,
            &entry.tree,
            |_| true,
            |leaf, marks| match (&entry.matcher, marks) {
                (Some(matcher), [only]) => {
                    Some(vec![Occurrence::new(only.counter.clone(), matcher.clone())])
                }
                _ => self.marks_in(leaf, marks, None, strategy_check),
            },
        )
    }
}
