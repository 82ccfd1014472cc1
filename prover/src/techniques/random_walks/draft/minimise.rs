//! Drops the marks, steps and kinds that a proof does not need, greedily and keeping its claim.

use meander_schema::certificate::Nesting;
use meander_schema::number::{compare, product, sum};
use meander_schema::{Claim, Rational};

use super::super::space::SearchSpace;
use super::balance::claim_of_drift;
use super::{Draft, Kind, Mark, Marking, Tree, WalkProof};
use crate::trs::System;
use crate::work::{Affine, Budget, affine};

/// Larger trees are not searched for steps to skip, which takes quadratic time.
const MOST_NODES_TO_SHORTEN: usize = 100;
/// Limit on the kinds of a proof in which leaving out each kind is tried.
const MOST_KINDS_TO_THIN: usize = 12;
/// The cost of finding weights for a smaller draft, per node.
const TRIAL_COST: Affine = affine(0, 2000);

impl Tree {
    /// Each tree that has one of a step's children in the place of the step.
    fn with_a_step_skipped(&self) -> impl Iterator<Item = Tree> {
        let is_small = self.size() <= MOST_NODES_TO_SHORTEN;
        let steps = self.subtrees().enumerate().take_while(move |_| is_small);
        steps.flat_map(move |(place, step)| {
            step.children()
                .iter()
                .map(move |child| self.with_subtree(place, child))
        })
    }

    fn without_mark(&self, dropped: usize) -> Tree {
        let mut tree = self.clone();
        let mut numbers = 0..;
        tree.edit_marks(|marks| marks.retain(|_| numbers.next() != Some(dropped)));
        tree.prune();
        tree
    }

    /// Turns every subtree without a mark into a leaf.
    pub fn prune(&mut self) {
        if let Tree::Step { children, .. } = self {
            children.iter_mut().for_each(Tree::prune);
            if children
                .iter()
                .all(|child| matches!(child, Tree::Leaf(marks) if marks.is_empty()))
            {
                *self = Tree::Leaf(Vec::new());
            }
        }
    }
}

impl Draft {
    /// The strongest proof from these trees, if it proves at least `claim`.
    fn proving(self, claim: Claim, system: &SearchSpace, budget: &mut Budget) -> Option<WalkProof> {
        self.weighed(system, budget)
            .filter(|proof| proof.claim >= claim)
    }
}

impl WalkProof {
    pub fn minimise(&mut self, system: &SearchSpace, budget: &mut Budget) {
        if !self.draft.proof_rule.profile().adds_values {
            while let Some(smaller) = self.smaller_by_trial(system, budget) {
                *self = smaller;
            }
            return;
        }
        loop {
            let before = self.size();
            let loops = self.draft.never_dies_out();
            for index in 0..self.draft.kinds.len() {
                self.drop_marks(index, loops, system);
                while self.skip_a_step(index, loops, system) {
                    self.drop_marks(index, loops, system);
                }
            }
            // With fewer marks, kinds may fall away and smaller weights may do.
            let shrunk = self.size() < before;
            if shrunk {
                self.drop_unmarked_kinds();
            }
            let reweighed = || self.draft.clone().proving(self.claim, system, budget);
            match shrunk
                .then(reweighed)
                .flatten()
                .or_else(|| self.without_a_kind(system, budget))
            {
                Some(smaller) => *self = smaller,
                None => return,
            }
        }
    }

    /// A proof with one step or mark less. For proof rules with side conditions, which have to be
    /// checked again for each smaller draft.
    fn smaller_by_trial(&self, system: &SearchSpace, budget: &mut Budget) -> Option<WalkProof> {
        let may_unmark = self.draft.proof_rule.profile().pumped_marking == Marking::Any;
        let mut trials =
            self.draft
                .kinds
                .iter()
                .enumerate()
                .flat_map(|(index, Kind { tree, .. })| {
                    let unmarked = (0..tree.marks().count())
                        .filter(move |_| may_unmark)
                        .map(|mark| tree.without_mark(mark));
                    tree.with_a_step_skipped()
                        .chain(unmarked)
                        .map(move |tree| (index, tree))
                });
        trials.find_map(|(index, tree)| {
            budget.spend(TRIAL_COST.of(tree.size()));
            if budget.is_exhausted() {
                return None;
            }
            let mut draft = self.draft.clone();
            draft.kinds[index].tree = tree;
            draft.proving(self.claim, system, budget)
        })
    }

    /// The number of kinds, and that of marks and nodes, to be compared in this order.
    fn size(&self) -> (usize, usize) {
        (
            self.draft.kinds.len(),
            self.nodes() + self.draft.marks().count(),
        )
    }

    fn drop_unmarked_kinds(&mut self) {
        let group = self.draft.groups(None).swap_remove(0);
        self.draft = self
            .draft
            .restricted(&group)
            .expect("the first group marks no other");
        self.weights = group
            .iter()
            .map(|&kind| self.weights[kind].clone())
            .collect();
    }

    /// A proof of the same claim by some of the kinds, under other weights.
    fn without_a_kind(&self, system: &SearchSpace, budget: &mut Budget) -> Option<WalkProof> {
        let kinds = self.draft.kinds.len();
        if kinds > MOST_KINDS_TO_THIN {
            return None;
        }
        let mut groups = (0..kinds).flat_map(|left_out| self.draft.groups(Some(left_out)));
        groups.find_map(|group| {
            self.draft
                .restricted(&group)?
                .proving(self.claim, system, budget)
        })
    }

    /// Declares no nesting where no mark lies below another.
    pub fn drop_unused_nesting(&mut self) {
        let nests = |marks: &Vec<Mark>| {
            let below = |outer: &Mark| {
                marks
                    .iter()
                    .filter(|inner| inner.position.starts_with(&outer.position))
                    .count()
            };
            marks.iter().any(|outer| below(outer) > 1)
        };
        let trees = self
            .draft
            .kinds
            .iter()
            .map(|kind| &kind.tree)
            .chain(self.entry.iter().map(|entry| &entry.tree));
        if !trees.flat_map(Tree::leaves).any(nests) {
            self.draft.nesting = Nesting::None;
        }
    }

    fn drift(&self, index: usize, tree: &Tree, system: &System) -> Rational {
        sum(
            &self
                .draft
                .expected_worth(index, tree, &self.weights, system),
            &-&self.weights[index],
        )
    }

    /// Drops the least likely marks first, because they end the longest branches.
    fn drop_marks(&mut self, index: usize, loops: bool, system: &System) {
        if loops {
            return self.draft.kinds[index].tree.edit_marks(keep_one_survivor);
        }
        let tree = &self.draft.kinds[index].tree;
        let mut drift = self.drift(index, tree, system);
        let mut losses: Vec<(Rational, usize)> = Vec::new();
        let mut kept: Vec<bool> = Vec::new();
        for (probability, marks) in tree.weighted_leaves(system) {
            for mark in marks {
                losses.extend((!mark.is_carried()).then(|| {
                    (
                        product(&probability, &self.draft.worth(index, mark, &self.weights)),
                        kept.len(),
                    )
                }));
                kept.push(true);
            }
        }
        losses.sort_by(|(one, _), (other, _)| compare(one, other));
        for (loss, mark) in losses {
            let remaining = sum(&drift, &-loss);
            if claim_of_drift(&remaining) >= Some(self.claim) {
                drift = remaining;
                kept[mark] = false;
            }
        }
        let mut kept = kept.into_iter();
        let tree = &mut self.draft.kinds[index].tree;
        tree.edit_marks(|marks| marks.retain(|_| kept.next() == Some(true)));
        tree.prune();
    }

    /// Replaces some step by one of its children, if the proof survives that.
    fn skip_a_step(&mut self, index: usize, loops: bool, system: &SearchSpace) -> bool {
        let Kind { shape, tree } = &self.draft.kinds[index];
        let mut shorter = tree.with_a_step_skipped().map(|tree| Kind {
            shape: shape.clone(),
            tree,
        });
        let found = shorter.find(|kind| {
            self.draft.replay(kind, system).is_some()
                && (loops
                    || claim_of_drift(&self.drift(index, &kind.tree, system)) >= Some(self.claim))
        });
        drop(shorter);
        found.map(|kind| self.draft.kinds[index] = kind).is_some()
    }
}

/// Keeps the carried mark, and one fixed mark unless the carried one's shift is non-negative.
fn keep_one_survivor(marks: &mut Vec<Mark>) {
    let mut alive = marks
        .iter()
        .any(|mark| mark.is_carried() && mark.counter.amount() >= 0);
    marks.retain(|mark| mark.is_carried() || !std::mem::replace(&mut alive, true));
}
