//! Plays a tree on its root, which yields its terms and shows whether it is valid.

use meander_schema::Rational;
use meander_schema::certificate::Nesting;
use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};
use num_traits::One;

use super::{Draft, Kind, Occurrence, Referee, Site, Tree};
use crate::system::System;
use crate::term::{TermBuf, TermExt};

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
            probabilities.push(
                match visit
                    .parent
                    .map(|(parent, outcome)| (parent, outcome, visits[parent].tree))
                {
                    Some((parent, outcome, Tree::Step { rule, .. })) => {
                        &probabilities[parent] * &system.rules[*rule].outcomes[outcome].probability
                    }
                    _ => Rational::one(),
                },
            );
        }
        probabilities
    }
}

impl Draft {
    /// The nodes in preorder, with children in the problem's order, if all steps and marks hold.
    /// How the marks nest is not looked at: no change to a draft affects that.
    pub fn replay<'a>(&self, kind: &'a Kind, system: &System) -> Option<Vec<Visit<'a>>> {
        let root = Visit {
            parent: None,
            term: kind.shape.root.clone(),
            tree: &kind.tree,
            marks: Vec::new(),
        };
        let referee = Referee {
            system,
            proof_rule: &*self.proof_rule,
            root: &kind.shape.root,
        };
        let mut pending: Vec<Visit<'a>> = vec![root];
        let mut visits: Vec<Visit<'a>> = Vec::new();
        while let Some(mut visit) = pending.pop() {
            let term = &visit.term;
            (term.len() <= TERM_DEPTH || term.depth() <= TERM_DEPTH).then_some(())?;
            match visit.tree {
                Tree::Step {
                    rule,
                    position,
                    children,
                } => {
                    let rule = &system.rules[*rule];
                    let offset = term
                        .offset_of(position)
                        .filter(|&offset| referee.allows_step(term.at(offset)))?;
                    let results = rule.rewrite(term, offset, TERM_SIZE)?;
                    let mut outcomes: Vec<(usize, TermBuf)> =
                        results.into_iter().enumerate().collect();
                    outcomes.sort_by_key(|(outcome, _)| rule.outcomes[*outcome].source);
                    pending.extend(outcomes.into_iter().rev().map(|(outcome, term)| Visit {
                        parent: Some((visits.len(), outcome)),
                        term,
                        tree: &children[outcome],
                        marks: Vec::new(),
                    }));
                }
                Tree::Leaf(marks) => {
                    let nvd = self.nesting != Nesting::OuterFirst
                        || kind.shape.root.variables_survive_in(term);
                    (nvd && visit.parent.is_some()).then_some(())?;
                    for mark in marks {
                        let (target, marked) = (
                            &self.kinds[mark.target].shape,
                            term.at(term.offset_of(&mark.position)?),
                        );
                        let site = Site {
                            system,
                            own: kind.shape.pump.as_ref(),
                            target,
                            term: marked,
                        };
                        visit.marks.push(referee.mark(&site, &mark.counter)?);
                    }
                }
            }
            visits.push(visit);
        }
        Some(visits)
    }
}
