//! What is concluded from a graph.
//!
//! An inequality about marks is asked for at the leaf that has them, and one about a mean, a cost,
//! a likely branch or an estimate's denominator at its case. That is where its lemmas stand, or above.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Graph, Mark, Tree};
use crate::integers::{Call, Polynomial};
use crate::{Claim, Rational};

/// The index of a case, and of one of its branches.
pub type BranchId = (usize, usize);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    /// For a node, a polynomial in its parameters. It is 0 for a node that is left out.
    pub values: BTreeMap<usize, Polynomial>,
    /// For a branch, a bound `B` on the sum over the marks of each leaf. It may mention the range's
    /// variable, but none that is made in the branch. If it is left out, it is the sum at the first
    /// leaf, or 0 without a leaf.
    ///
    /// The *mean* of a case is the sum of `weight · B` over its branches and over the values of their
    /// ranges, which the checker adds up in closed form. It is compared with the total weight times
    /// the other side, and their difference is what the checker has to accept as at least 0.
    pub estimates: BTreeMap<BranchId, Polynomial>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Proof {
    /// AST or SAST.
    pub claim: Claim,
    pub graph: Graph,
    /// For one call, that call. For all calls, one for each symbol in the order of their first rules,
    /// on the parameters of that rule. The tree has the call's variables and no hypothesis.
    pub starts: Vec<(Call, Tree<Mark>)>,
    pub termination: Termination,
    /// A ranking supermartingale that falls by each rule's cost, and so bounds the expected cost. If
    /// every cost is 1, that of [`Termination::Ranking`] does so already.
    pub cost: Option<Function>,
}

#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a proof has only one")]
pub enum Termination {
    /// SAST: every case has `V ≥ 1 + E ΣV`, and every mark has `V ≥ 0`.
    Ranking(Function),
    /// AST: the stages remove every case. If they all are descents on cases without free variables,
    /// [`Termination::Composed`] with an empty core shows more.
    Stages(Vec<Stage>),
    /// SAST without a polynomial bound.
    Composed {
        /// A set of nodes whose marks all lead into it.
        nodes: Vec<usize>,
        core: Core,
        /// They remove the cases of all other nodes.
        descents: Vec<Stage>,
        /// For each such case with free variables, the least and the greatest value of each.
        free_bounds: BTreeMap<usize, Vec<[Polynomial; 2]>>,
    },
}

/// Why the closed set of nodes is SAST.
#[derive(Clone, Debug, PartialEq)]
pub enum Core {
    Ranking(Function),
    Variant(Stage),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub kind: StageKind,
    pub function: Function,
    pub removed: Vec<Removal>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StageKind {
    Descent,
    Supermartingale(Likelihood),
    /// With `U`, which needs no estimates.
    Variant(Likelihood, Function),
    Logarithm(Likelihood),
}

/// A branch of total weight `w` is *likely* if `w · factor · (1 + V)^exponent - W ≥ 0`.
#[derive(Clone, Debug, PartialEq)]
pub struct Likelihood {
    pub factor: Rational,
    pub exponent: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Removal {
    pub case: usize,
    /// Its likely branch. A descent has none. In a supermartingale stage, a case without one falls
    /// on average. The other stages need one.
    pub branch: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Disproof {
    /// Not PAST or not AST.
    pub claim: Claim,
    pub graph: Graph,
    /// The call, on constants, that is shown to diverge.
    pub witness: Call,
    /// For a start with variables, their values at which it is the witness.
    pub instance: BTreeMap<crate::Name, BigInt>,
    pub path: Vec<PathStep>,
    /// The call at the end of the path, with constant values.
    pub first: Mark,
    pub divergence: Divergence,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PathStep {
    pub rule: usize,
    pub free: Vec<BigInt>,
    pub outcome: usize,
    /// The value of the outcome's range variable, if it has one.
    pub draw: Option<BigInt>,
    pub call: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Divergence {
    /// A submartingale `M` with `M ≤ D + R`, where `D` grows by at most `growth` in a step and `R`
    /// falls by at most 1. Only `M` has estimates, which are lower bounds.
    ///
    /// With denominators, the checker multiplies each comparison by all that occur in it, once each
    /// in the order of their first occurrence: equal denominators count as one.
    Submartingale {
        m: Function,
        /// For a node, the denominator of `M`, and for a branch that of its estimate; else 1. An
        /// estimate that is left out needs a first leaf with at most one mark, whose quotient it is.
        denominators: Function,
        d: Function,
        r: Function,
        growth: Rational,
    },
    /// A repulsing supermartingale: each branch has `ΣV ≥ V + shift`, and `E base^shift ≤ 1`.
    Repulsing {
        v: Function,
        base: Rational,
        /// It is 0 for a branch that is left out.
        shifts: BTreeMap<BranchId, i32>,
    },
}
