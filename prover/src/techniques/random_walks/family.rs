//! A *family* is one guess at a proof: a proof rule, and the kinds that marks may target.
//!
//! It has no trees yet. Those come from the graph that the family sets up.

use std::ops::RangeInclusive;
use std::sync::Arc;

use meander_schema::certificate::Nesting;

use super::context::Context;
use super::draft::{Kind, ProofRule, Tree};
use super::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::techniques::random_walks::tuning::LARGEST_ROOT;
use crate::trs::term::{Substitution, Term, TermBuf, TermExt};
use crate::work::Omitted;

/// Each variable of a root costs a pass over it, so no time-out lifts this bound on their product.
const MOST_PASSES: usize = 4 * LARGEST_ROOT * LARGEST_ROOT;

/// Makes the next families from the kind that a family has proved.
pub type Sequel = Arc<dyn Fn(&Context<'_>, &Kind) -> Vec<Family> + Send + Sync>;

#[derive(Clone)]
pub struct Family {
    pub proof_rule: Arc<dyn ProofRule>,
    pub shapes: Vec<Shape>,
    pub nesting: Nesting,
    /// The counters and shifts that a mark for the first kind may have.
    pub shifts: RangeInclusive<i32>,
    /// Under outer first, whether a step may make a variable rarer, in the hope that later ones
    /// copy it again. Otherwise every tree is nvd by construction.
    pub may_thin_variables: bool,
    /// Whether a term may be cut at a call, so that both parts become kinds, one below the other.
    pub cuts: bool,
    /// The trees of the last kinds, if those are known already.
    pub given: Vec<Tree>,
    /// If there is one, a proof for this family is only a step towards others.
    pub sequel: Option<Sequel>,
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
            sequel: None,
        }
    }

    /// One kind, whose marks do not nest.
    pub fn single(proof_rule: impl ProofRule + 'static, shape: Shape) -> Family {
        Family::new(Arc::new(proof_rule), vec![shape], Nesting::None)
    }

    /// The family without the kinds that the strategy forbids, if it is still of use.
    pub fn allowed(mut self, system: &SearchSpace) -> Option<Family> {
        let before = self.shapes.len();
        self.shapes
            .retain(|shape| self.proof_rule.allows_shape(system, shape));
        let is_spoilt = self.shapes.is_empty()
            || (!self.given.is_empty() && self.shapes.len() < before)
            || (system.is_innermost() && self.nesting == Nesting::OuterFirst);
        (!is_spoilt).then_some(self)
    }
}

/// A term that may come back.
pub struct Root {
    pub term: TermBuf,
    /// The substitutions that it is known to come back with.
    pub returns: Vec<Substitution>,
}

/// What the proof rules are asked to make families of.
pub struct Candidate<'a> {
    pub root: &'a Term,
    /// The substitutions that it is known to come back with. `None` if it is offered only for
    /// being a left-hand side.
    pub returns: Option<&'a [Substitution]>,
    /// Whether some call in its component computes its own argument.
    pub has_nested_calls: bool,
}

impl Candidate<'_> {
    pub fn is_left_side(&self) -> bool {
        self.returns.is_none()
    }
}

/// Whether the root is within the cap.
pub fn admits_root(system: &SearchSpace, root: &Term, cut: Omitted) -> bool {
    if root.len().saturating_mul(root.variables().count()) > MOST_PASSES {
        system.limits.note(Omitted::Detail);
        return false;
    }
    system.limits.allow(root.len(), LARGEST_ROOT, cut)
}
