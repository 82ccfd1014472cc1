//! A *family* is one guess at a proof: a proof rule, and the roots and pumps of its kinds.
//!
//! It has no trees yet. They are looked for in the graph of what its roots rewrite to.

use std::ops::RangeInclusive;
use std::sync::Arc;

use meander_schema::certificate::Nesting;

use super::context::Context;
use super::draft::{Kind, ProofRule, Tree};
use super::shape::Shape;
use super::space::SearchSpace;
use super::tuning::LARGEST_ROOT;
use crate::trs::term::{Substitution, Term, TermBuf, TermExt};
use crate::trs::{Component, System};
use crate::work::Omitted;

/// Limit on a root's symbols times its variable occurrences, as each variable costs a pass over the
/// root. A time-out does not widen it.
const MOST_PASSES: usize = 4 * LARGEST_ROOT * LARGEST_ROOT;

/// Makes further families from the kind for which a family has found a tree.
pub type FollowUp = Arc<dyn Fn(&Context<'_>, &Kind) -> Vec<Family> + Send + Sync>;

#[derive(Clone)]
pub struct Family {
    pub proof_rule: Arc<dyn ProofRule>,
    pub shapes: Vec<Shape>,
    pub nesting: Nesting,
    /// The counters and shifts that a mark for the first kind may have.
    pub shifts: RangeInclusive<i32>,
    /// With outer-first nesting, whether a step may lower a variable's number of occurrences, as
    /// later steps may raise it again. If not, every tree is nvd by construction.
    pub may_thin_variables: bool,
    /// Whether a term may be cut at a defined symbol into a subterm and its context, so that both
    /// become kinds.
    pub cuts: bool,
    /// The trees of the last kinds, if those are known already.
    pub given: Vec<Tree>,
    /// If set, a tree for this family proves nothing by itself and only leads to further families.
    pub follow_up: Option<FollowUp>,
}

impl Family {
    pub fn new(proof_rule: Arc<dyn ProofRule>, shapes: Vec<Shape>, nesting: Nesting) -> Family {
        Family {
            proof_rule,
            shapes,
            nesting,
            shifts: i32::MIN..=i32::MAX,
            may_thin_variables: false,
            cuts: false,
            given: Vec::new(),
            follow_up: None,
        }
    }

    /// One kind, whose marks do not nest.
    pub fn single(proof_rule: impl ProofRule + 'static, shape: Shape) -> Family {
        Family::new(Arc::new(proof_rule), vec![shape], Nesting::None)
    }

    /// Removes the kinds that the strategy forbids. `None` if the rest cannot give a proof.
    pub fn allowed(mut self, system: &SearchSpace) -> Option<Family> {
        let before = self.shapes.len();
        self.shapes
            .retain(|shape| self.proof_rule.allows_shape(system, shape));
        let is_useless = self.shapes.is_empty()
            || (!self.given.is_empty() && self.shapes.len() < before)
            || (system.is_innermost() && self.nesting == Nesting::OuterFirst);
        (!is_useless).then_some(self)
    }
}

/// A looping term.
pub struct Root {
    pub term: TermBuf,
    /// The substitutions `κ` for which the term is known to rewrite to a term that contains
    /// `term κ`.
    pub returns: Vec<Substitution>,
}

/// A root for which the proof rules are asked to propose families.
pub struct Candidate<'a> {
    pub root: &'a Term,
    /// As in [`Root`]. `None` if the root is a left-hand side that is not known to loop.
    pub returns: Option<&'a [Substitution]>,
    /// Whether a right-hand side in its component has one defined symbol below another.
    pub has_nested_calls: bool,
}

impl Candidate<'_> {
    pub fn is_left_side(&self) -> bool {
        self.returns.is_none()
    }
}

/// Whether the root is small enough to be tried. If not, the omission is recorded.
pub fn admits_root(system: &SearchSpace, root: &Term, omitted: Omitted) -> bool {
    if root.len().saturating_mul(root.variables().count()) > MOST_PASSES {
        system.limits.note(Omitted::Detail);
        return false;
    }
    system.limits.allow(root.len(), LARGEST_ROOT, omitted)
}

/// The left-hand sides of the rules in these components.
pub fn left_sides<'a>(
    system: &'a System,
    components: &'a [Component],
) -> impl Iterator<Item = &'a Term> {
    let rules = components.iter().flat_map(|component| &component.rules);
    rules.map(|&rule| &system.rules[rule].lhs[..])
}
