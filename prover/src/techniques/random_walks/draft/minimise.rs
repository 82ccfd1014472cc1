//! Drops the marks and steps that a proof does not need.

use meander_schema::Rational;
use meander_schema::certificate::Nesting;
use meander_schema::number::{compare, product, sum};

use super::balance::claim_of_drift;
use super::{Kind, Mark, Marking, Proof, Tree};
use crate::techniques::random_walks::space::SearchSpace;
use crate::work::Budget;
use crate::work::{Affine, affine};

/// Larger trees are not searched for steps to skip, which takes quadratic time.
const MOST_NODES_TO_SHORTEN: usize = 100;
/// With more kinds, each is not tried for whether other weights would do without it.
const MOST_KINDS_TO_THIN: usize = 12;
/// Judging a smaller draft anew, by its nodes.
const TRIAL_COST: Affine = affine(0, 2000);

impl Tree {
    /// Each tree that has one of a step's children in the place of the step.
    fn with_a_step_skipped(&self) -> impl Iterator<Item = Tree> {
        let steps = self
            .subtrees()
            .enumerate()
            .take(if self.size() <= MOST_NODES_TO_SHORTEN {
                usize::MAX
            } else {
                0
            });
        steps.flat_map(move |(place, step)| {
            step.children()
                .iter()
                .map(move |child| self.with_subtree(place, child))
        })
    }

    fn without_mark(&self, dropped: usize) -> Tree {
        let (mut tree, mut numbers) = (self.clone(), 0..);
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

impl Proof {
    pub fn minimise(&mut self, system: &SearchSpace, budget: &mut Budget) {
        if !self.draft.proof_rule.profile().adds_values {
            while let Some(smaller) = self.smaller_by_trial(system, budget) {
                *self = smaller;
            }
            return;
        }
        loop {
            let before = self.size();
            let loops = self.draft.keeps_a_token();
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
            let reweighed = || {
                self.draft
                    .clone()
                    .weighed(system, budget)
                    .filter(|proof| proof.claim >= self.claim)
            };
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

    /// The other rules have side conditions, so each smaller draft is judged anew.
    fn smaller_by_trial(&self, system: &SearchSpace, budget: &mut Budget) -> Option<Proof> {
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
            (!budget.is_exhausted()).then_some(())?;
            let mut draft = self.draft.clone();
            draft.kinds[index].tree = tree;
            draft
                .weighed(system, budget)
                .filter(|proof| proof.claim >= self.claim)
        })
    }

    /// The kinds, and then the marks and nodes.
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
    fn without_a_kind(&self, system: &SearchSpace, budget: &mut Budget) -> Option<Proof> {
        let kinds = self.draft.kinds.len();
        let candidates = if kinds <= MOST_KINDS_TO_THIN {
            0..kinds
        } else {
            0..0
        };
        let mut groups = candidates.flat_map(|left_out| self.draft.groups(Some(left_out)));
        groups.find_map(|group| {
            self.draft
                .restricted(&group)?
                .weighed(system, budget)
                .filter(|proof| proof.claim >= self.claim)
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

    fn drift(&self, index: usize, tree: &Tree, system: &SearchSpace) -> Rational {
        sum(
            &self
                .draft
                .expected_worth(index, tree, &self.weights, system),
            &-&self.weights[index],
        )
    }

    /// Drops the least likely marks first, because they end the longest branches.
    fn drop_marks(&mut self, index: usize, loops: bool, system: &SearchSpace) {
        if loops {
            return self.draft.kinds[index].tree.edit_marks(keep_one_token);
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
                (drift, kept[mark]) = (remaining, false);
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

/// Keeps the carried mark, and one fixed mark unless the carried one keeps the token alive.
fn keep_one_token(marks: &mut Vec<Mark>) {
    let mut alive = marks
        .iter()
        .any(|mark| mark.is_carried() && mark.offset() >= 0);
    marks.retain(|mark| mark.is_carried() || !std::mem::replace(&mut alive, true));
}
