//! Turns the loops of one component into families to try, likeliest first.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::family::{Family, Root, admits_root};
use super::loops::Loop;
use super::rules;
use crate::techniques::random_walks::space::SearchSpace;
use crate::techniques::random_walks::tuning::LARGEST_ROOT;
use crate::trs::Component;
use crate::trs::term::{Substitution, Term, TermBuf, TermExt};
use crate::work::Omitted;

/// The root, or family of a root, at this rank gets half the share of the first.
const HALF_SHARE_RANK: f64 = 2.0;
/// Limit on the roots of one component.
const MOST_ROOTS: usize = 5000;
/// When this many roots are admitted, they are also tried together.
const JOINT_TRIES: [usize; 3] = [3, 12, 48];
/// Limit on the first calls into a component that are tried as roots.
const MOST_REACHED_ROOTS: usize = 3;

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
    /// The first calls that a start term leads to are roots too, as they stand.
    pub fn new(context: &Context<'_>, component: &Component) -> Candidates {
        let (mut candidates, system) = (Candidates::default(), context.system);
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
            let end = matcher.apply(&root, context.system.limits.widened(LARGEST_ROOT));
            self.offer(context.system, &root, vec![matcher]);
            // With its variables open, a root may allow no innermost step although its end does.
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
