//! A loop, the usual witness of non-termination: `t →⁺ C[tσ]`.

use meander_schema::{Substitution, Term};

use crate::trs::replay::Step;

/// The steps lead from `start` to a term that has `start`, with `substitution` applied, at `hole`.
pub struct Loop {
    pub start: Term,
    /// Each with its result. There is at least one.
    pub steps: Vec<(Step, Term)>,
    pub substitution: Substitution,
    pub hole: Vec<usize>,
}
