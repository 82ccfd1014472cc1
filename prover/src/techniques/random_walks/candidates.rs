//! Queues the looping terms of one component as candidate roots, and turns them into families.
//!
//! Small terms with short loops come first. The later a root is admitted, the smaller its share of
//! the effort.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::family::{Family, Root, admits_root};
use super::loops::LoopingTerm;
use super::rules;
use super::space::SearchSpace;
use super::tuning::LARGEST_ROOT;
use crate::trs::Component;
use crate::trs::term::{Substitution, Term, TermBuf, TermExt};
use crate::work::Omitted;

/// Limit on the roots of one component.
const MOST_ROOTS: usize = 5000;
/// Limit on the redexes reached from a start term that become roots of one component.
const MOST_REACHED_ROOTS: usize = 3;

/// The rank at which a root, or one of a root's families, gets half the share of the first.
const HALF_SHARE_RANK: f64 = 2.0;
/// The numbers of admitted roots at which all of them are also tried together, in one family.
const JOINT_TRIES: [usize; 3] = [3, 12, 48];

#[derive(Default)]
pub struct Candidates {
    known: FxHashSet<TermBuf>,
    waiting: VecDeque<Root>,
    admitted: Vec<Root>,
}

fn ranked_share(rank: usize) -> f64 {
    HALF_SHARE_RANK / (rank as f64 + HALF_SHARE_RANK)
}

impl Candidates {
    /// Begins with the first redexes of this component that the start terms reach.
    pub fn new(context: &Context<'_>, component: &Component) -> Candidates {
        let mut candidates = Candidates::default();
        let system = context.system;
        let reached = context
            .reached
            .into_iter()
            .flat_map(|reached| reached.terms());
        let calls = reached
            .filter(|term| !component.rules_for(term[0]).is_empty() && system.is_redex(term));
        for call in calls.take(system.limits.widened(MOST_REACHED_ROOTS)) {
            candidates.offer(system, &call.canonical(), Vec::new());
        }
        candidates
    }

    fn offer(&mut self, system: &SearchSpace, root: &Term, returns: Vec<Substitution>) {
        if system
            .limits
            .allow(self.known.len() + 1, MOST_ROOTS, Omitted::Detail)
            && admits_root(system, root, Omitted::Detail)
            && self.known.insert(root.to_vec())
        {
            self.waiting.push_back(Root {
                term: root.to_vec(),
                returns,
            });
        }
    }

    /// Queues each looping term, and the left-hand side of its loop's first step at the top.
    pub fn add_loops(&mut self, context: &Context<'_>, mut loops: Vec<LoopingTerm>) {
        loops.sort_by_key(|found| (found.root.len(), found.steps.len()));
        for LoopingTerm {
            root,
            matcher,
            steps,
            ..
        } in loops
        {
            let end = matcher.apply(&root, context.system.limits.widened(LARGEST_ROOT));
            self.offer(context.system, &root, vec![matcher]);
            // A root may allow no innermost step while the instance that it loops to does.
            if let Some(end) = end.filter(|_| context.system.is_innermost()) {
                self.offer(context.system, &end.canonical(), Vec::new());
            }
            if let Some((rule, _)) = steps.iter().find(|(_, position)| position.is_empty()) {
                self.offer(context.system, &context.system.rules[*rule].lhs, Vec::new());
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The share of the effort that the next root is due.
    pub fn next_share(&self) -> Option<f64> {
        (!self.is_empty()).then(|| ranked_share(self.admitted.len()))
    }

    /// The families for the next root, each with its share of the effort.
    pub fn admit(&mut self, context: &Context<'_>, component: usize) -> Vec<(Family, f64)> {
        let (Some(share), Some(root)) = (self.next_share(), self.waiting.pop_front()) else {
            return Vec::new();
        };
        let singles = rules::of_loop(context, &root).into_iter().enumerate();
        let mut families: Vec<(Family, f64)> = singles
            .map(|(rank, family)| (family, share * ranked_share(rank)))
            .collect();
        self.admitted.push(root);
        if JOINT_TRIES.contains(&self.admitted.len()) {
            let joint = rules::of_many_roots(context, component, &self.admitted);
            families.extend(joint.into_iter().map(|family| (family, 1.0)));
        }
        families
    }
}
