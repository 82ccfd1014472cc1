//! Plays a tree on its root, which yields its terms and shows whether it is valid.

use meander_schema::certificate::Nesting;
use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};

use super::{Draft, Kind, Tree};
use crate::system::System;
use crate::term::{Substitution, TermBuf, TermExt};

/// A node of a tree, with its term.
pub(super) struct Visit<'a> {
    /// The index of the parent's visit and of the outcome that leads here.
    pub parent: Option<(usize, usize)>,
    pub term: TermBuf,
    pub tree: &'a Tree,
    /// The substitution of each mark.
    pub matchers: Vec<Substitution>,
}

impl Draft {
    /// The nodes in preorder, with children in the problem's order, if all steps and marks hold.
    /// How the marks nest is not looked at: no change to a draft affects that.
    pub(super) fn replay<'a>(&self, kind: &'a Kind, system: &System) -> Option<Vec<Visit<'a>>> {
        let root = Visit {
            parent: None,
            term: kind.shape.root.clone(),
            tree: &kind.tree,
            matchers: Vec::new(),
        };
        let mut pending: Vec<Visit<'a>> = vec![root];
        let mut visits: Vec<Visit<'a>> = Vec::new();
        while let Some(mut visit) = pending.pop() {
            let term = &visit.term;
            (term.len() <= TERM_DEPTH || term.depth() <= TERM_DEPTH).then_some(())?;
            match visit.tree {
                Tree::Step {
                    rule,
                    path,
                    children,
                } => {
                    let rule = &system.rules[*rule];
                    let offset = term
                        .offset_of(path)
                        .filter(|&offset| system.allows_step(term.at(offset)))?;
                    let results = rule.rewrite(term, offset, TERM_SIZE)?;
                    let mut outcomes: Vec<(usize, TermBuf)> =
                        results.into_iter().enumerate().collect();
                    outcomes.sort_by_key(|(outcome, _)| rule.outcomes[*outcome].source);
                    pending.extend(outcomes.into_iter().rev().map(|(outcome, term)| Visit {
                        parent: Some((visits.len(), outcome)),
                        term,
                        tree: &children[outcome],
                        matchers: Vec::new(),
                    }));
                }
                Tree::Leaf(marks) => {
                    let nvd = self.nesting != Nesting::OuterFirst
                        || kind.shape.root.variables_survive_in(term);
                    (nvd && visit.parent.is_some()).then_some(())?;
                    for mark in marks {
                        let (target, marked) = (
                            &self.kinds[mark.target].shape,
                            term.at(term.offset_of(&mark.path)?),
                        );
                        let matcher = target.mark(marked, &mark.counter, kind.shape.pump.as_ref());
                        visit
                            .matchers
                            .push(matcher.filter(|matcher| system.allows_mark(target, matcher))?);
                    }
                }
            }
            visits.push(visit);
        }
        Some(visits)
    }
}
