//! `<indexedTerms>`: kinds whose roots have exponents, and lemmas about such terms.
//!
//! Its kinds, trees and entry are of its own sort, so the disproof around it lists none.

mod expression;
mod term;
mod xml;

use std::collections::BTreeMap;

pub use expression::{Expression, Factor, Monomial};
pub use term::{Head, Indexed};

use crate::{Name, Position, Term};

#[derive(Clone, Debug, PartialEq)]
pub struct IndexedTerms {
    /// Whether the argument is by cost, and not by drift.
    pub by_cost: bool,
    pub lemmas: Vec<Lemma>,
    pub kinds: Vec<Kind>,
    /// A start term, and the tree that leads from it to a kind.
    pub entry: Option<(Term, Tree)>,
}

/// `lhs →* rhs`, in at least `steps` steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Lemma {
    pub lhs: Indexed,
    pub rhs: Indexed,
    pub steps: Expression,
    /// The whole derivation, or the base of the induction.
    pub base: Tree,
    /// The parameter `n`, and the derivation for `n + 1`.
    pub induction: Option<(Name, Tree)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Kind {
    pub root: Indexed,
    pub value: Expression,
    /// In preorder.
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Case {
    /// The cases with 0 for the parameter `n` follow, and then those with `n + 1` for it.
    Split(Name),
    /// It is empty where the value is 0.
    Tree(Tree),
}

/// The nodes in preorder. A step has a child for each outcome of its rule, in their order.
pub type Tree = Vec<Node>;

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub term: Indexed,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A rule, and where it is applied.
    Step(usize, Position),
    Lemma(Use),
    /// A leaf, with its marks.
    Leaf(Vec<Use>),
}

/// An instance of a lemma's left-hand side, or of a kind's root, stands at the position.
#[derive(Clone, Debug, PartialEq)]
pub struct Use {
    pub target: usize,
    pub position: Position,
    pub instance: Instance,
}

/// What replaces parameters and variables, all at once. The others stay.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instance {
    pub exponents: BTreeMap<Name, Expression>,
    pub terms: BTreeMap<Name, Indexed>,
}
