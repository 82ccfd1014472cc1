//! Reduces a draft's set of kinds.
//!
//! Policy iteration makes a kind of every term that takes a step. One strongly connected group of
//! them is enough for a proof, and inlining a kind's tree at its marks leaves fewer, larger trees.

use meander_schema::certificate::{Counter, Nesting};
use meander_schema::limits::TERM_DEPTH;
use num_traits::{One, ToPrimitive};

use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::super::tuning::{LARGEST_TERM, TREE_COST};
use super::{Draft, Kind, Mark, Tree, WalkProof};
use crate::math::scc;
use crate::work::{Affine, Budget, affine};

/// Drafts with more kinds are not inlined: it takes quadratic time, and they stay hard to read.
const MOST_KINDS_TO_INLINE: usize = 48;
/// Limit on the nodes of a tree after inlining.
const LARGEST_INLINED_TREE: usize = 64;
/// Inlining may enlarge a proof only up to this many nodes.
const MOST_NODES_FROM_INLINING: usize = 24;

/// The cost of copying a draft, per kind.
const COPIED_DRAFT_COST: Affine = affine(0, 100);

impl Draft {
    /// The strongly connected components of the kinds under marking, without the kind `left_out`.
    /// The first one marks no other.
    pub(super) fn groups(&self, left_out: Option<usize>) -> Vec<Vec<usize>> {
        let kept = self
            .kinds
            .iter()
            .enumerate()
            .filter(|(index, _)| Some(*index) != left_out);
        let links =
            kept.flat_map(|(index, kind)| kind.tree.marks().map(move |mark| (index, mark.target)));
        let mut groups = scc::components(self.kinds.len(), links);
        groups.retain(|group| Some(group[0]) != left_out);
        groups
    }

    /// Keeps only the kinds in the sorted list `members`, and the marks for them. `None` if that
    /// loses a carried mark.
    pub fn restricted(&self, members: &[usize]) -> Option<Draft> {
        let mut complete = true;
        let mut kinds: Vec<Kind> = members
            .iter()
            .map(|&member| self.kinds[member].clone())
            .collect();
        for kind in &mut kinds {
            kind.tree.edit_marks(|marks| {
                marks.retain_mut(|mark| {
                    let renumbered = members
                        .binary_search(&mark.target)
                        .map(|target| mark.target = target);
                    complete &= renumbered.is_ok() || !mark.is_carried();
                    renumbered.is_ok()
                });
            });
        }
        complete.then_some(Draft::new(self.proof_rule.clone(), self.nesting, kinds))
    }

    pub(super) fn without_fixed_marks(&self) -> Draft {
        let mut draft = self.clone();
        draft
            .kinds
            .iter_mut()
            .for_each(|kind| kind.tree.edit_marks(|marks| marks.retain(Mark::is_carried)));
        draft
    }

    /// Removes kinds by substituting their trees for their marks. The first `kept` kinds stay.
    pub fn inline(&mut self, kept: usize, system: &SearchSpace, budget: &mut Budget) {
        let mut shrunk = self.kinds.len() <= MOST_KINDS_TO_INLINE;
        while std::mem::take(&mut shrunk) {
            // The smallest roots stay, as the easiest to read.
            let mut order: Vec<Shape> = self.kinds[kept..]
                .iter()
                .map(|kind| kind.shape.clone())
                .collect();
            order.sort_by_key(|shape| shape.root.len());
            for shape in order.iter().rev() {
                let index =
                    (kept..self.kinds.len()).find(|&index| self.kinds[index].shape == *shape);
                if let Some(smaller) = index.and_then(|index| self.inlined(index, system, budget)) {
                    *self = smaller;
                    shrunk = true;
                }
            }
        }
    }

    fn inlined(&self, gone: usize, system: &SearchSpace, budget: &mut Budget) -> Option<Draft> {
        let body = &self.kinds[gone].tree;
        let uses = |tree: &Tree| tree.marks().any(|mark| mark.target == gone);
        if uses(body) || self.kinds.len() == 1 {
            return None;
        }
        let mut draft = self.clone();
        budget.spend(COPIED_DRAFT_COST.of(self.kinds.len()));
        for index in (0..self.kinds.len()).filter(|&index| uses(&self.kinds[index].tree)) {
            while uses(&draft.kinds[index].tree) {
                let mut possible = true;
                draft.kinds[index].tree.map_leaves(&mut |marks| {
                    play_round(marks, gone, body, self.nesting).unwrap_or_else(|| {
                        possible = false;
                        Tree::Leaf(Vec::new())
                    })
                });
                if !possible || draft.kinds[index].tree.size() > LARGEST_INLINED_TREE {
                    return None;
                }
            }
            budget.spend(TREE_COST.of(draft.kinds[index].tree.size()));
            draft.replay(&draft.kinds[index], system)?;
        }
        let kept: Vec<usize> = (0..self.kinds.len())
            .filter(|&index| index != gone)
            .collect();
        let fewer = draft.restricted(&kept)?;
        (fewer.nodes() <= self.nodes().max(MOST_NODES_FROM_INLINING)).then_some(fewer)
    }
}

/// Continues a leaf with `body` at its deepest mark for the kind `gone`. `None` if that would
/// destroy another mark.
fn play_round(mut marks: Vec<Mark>, gone: usize, body: &Tree, nesting: Nesting) -> Option<Tree> {
    let candidates = (0..marks.len()).filter(|&index| marks[index].target == gone);
    let Some(lowest) = candidates.max_by_key(|&index| marks[index].position.len()) else {
        return Some(Tree::Leaf(marks));
    };
    let played = marks.remove(lowest);
    let in_the_way = |other: &Mark| {
        other.position.starts_with(&played.position)
            || (nesting == Nesting::OuterFirst && played.position.starts_with(&other.position))
    };
    if marks.iter().any(in_the_way) {
        return None;
    }
    let mut tree = body.moved_to(&played.position);
    tree.edit_marks(|later| {
        for mark in later.iter_mut() {
            mark.counter = match (&played.counter, &mark.counter) {
                (Counter::Carried(first), Counter::Carried(second)) => {
                    Counter::Carried(first + second)
                }
                (Counter::Fixed(counter), Counter::Carried(shift)) => {
                    Counter::Fixed(counter + shift)
                }
                (Counter::Scaled(first), Counter::Scaled(second)) => {
                    Counter::Scaled(first.saturating_mul(*second))
                }
                (_, fixed) => fixed.clone(),
            };
        }
        later.splice(0..0, marks.iter().cloned());
    });
    Some(tree)
}

impl WalkProof {
    /// If no outcome changes weight plus counter, the counter stays within a bounded range. Fixing
    /// each kind's counter then gives plain kinds with a mark in every leaf, which proves not AST.
    pub(super) fn as_bounded_walk(&self) -> Option<Draft> {
        let mut draft = self.draft.clone();
        for (kind, weight) in draft.kinds.iter_mut().zip(&self.weights) {
            let lift = -weight + meander_schema::Rational::one();
            let steady = |mark: &Mark| {
                mark.is_carried() && self.draft.worth(0, mark, &self.weights) == *weight
            };
            if !lift.is_integer() || !kind.tree.marks().all(steady) {
                return None;
            }
            let times = lift
                .to_integer()
                .to_i32()
                .filter(|&times| times < TERM_DEPTH as i32)?;
            kind.shape = Shape::plain(&kind.shape.pump.as_ref()?.power(
                &kind.shape.root,
                times,
                LARGEST_TERM,
            )?);
            kind.tree
                .for_each_mark(|mark| mark.counter = Counter::Fixed(0));
        }
        Some(draft)
    }
}
