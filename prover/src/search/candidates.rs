//! Turns the loops of one component into families to try, likeliest first.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Context;
use super::families::{self, LARGEST_ROOT, Root, admits_root};
use crate::caps::Cut;
use crate::graph::Family;
use crate::loops::Loop;
use crate::system::System;

use crate::term::{Substitution, Term, TermBuf, TermExt};

const MOST_ROOTS: usize = 5000;

/// When this many roots are admitted, they are also tried together.
const JOINT_TRIES: [usize; 3] = [3, 12, 48];

#[derive(Default)]
pub struct Candidates {
    known: FxHashSet<TermBuf>,
    waiting: VecDeque<Root>,
    admitted: Vec<Root>,
}

impl Candidates {
    fn offer(&mut self, system: &System, root: &Term, returns: Vec<Substitution>) {
        if system
            .caps
            .allow(self.known.len() + 1, MOST_ROOTS, Cut::Detail)
            && admits_root(system, root, Cut::Detail)
            && self.known.insert(root.to_vec())
        {
            self.waiting.push_back(Root {
                term: root.to_vec(),
                returns,
            });
        }
    }

    /// Offers each loop's root, and the left-hand sides that it starts with.
    pub fn add_loops(&mut self, context: &Context<'_>, mut loops: Vec<Loop>) {
        loops.sort_by_key(|found| (found.root.len(), found.steps.len()));
        for Loop {
            root,
            matcher,
            steps,
            ..
        } in loops
        {
            let end = matcher.apply(&root, context.system.caps.widened(LARGEST_ROOT));
            self.offer(context.system, &root, vec![matcher]);
            // With its variables open, a root may allow no innermost step although its end does.
            if let Some(end) = end.filter(|_| context.system.is_innermost()) {
                self.offer(context.system, &end.canonical(), Vec::new());
            }
            if let Some((rule, _)) = steps.iter().find(|(_, path)| path.is_empty()) {
                self.offer(context.system, &context.system.rules[*rule].lhs, Vec::new());
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The share of the effort that the next root is due.
    pub fn next_share(&self) -> Option<f64> {
        (!self.is_empty()).then(|| 2.0 / (self.admitted.len() + 2) as f64)
    }

    /// The families for the next root, each with its share of the effort.
    pub fn admit(&mut self, context: &Context<'_>, component: usize) -> Vec<(Family, f64)> {
        let (Some(share), Some(root)) = (self.next_share(), self.waiting.pop_front()) else {
            return Vec::new();
        };
        let singles = families::of_one_root(context, &root)
            .into_iter()
            .enumerate();
        let mut families: Vec<(Family, f64)> = singles
            .map(|(rank, family)| (family, 2.0 * share / (rank + 2) as f64))
            .collect();
        self.admitted.push(root);
        if JOINT_TRIES.contains(&self.admitted.len()) {
            let joint = families::of_many_roots(context, component, &self.admitted);
            families.extend(joint.into_iter().map(|family| (family, 1.0)));
        }
        families
    }
}
