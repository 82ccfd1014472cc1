//! What the checker computed for an accepted certificate, as data for its explanation.
//!
//! No verdict depends on this module: the kernel fills in its types and never reads them.

pub mod integers;
mod values;

use meander_schema::certificate::Certificate;
use meander_schema::certificate::rules::indexed::Expression;
use meander_schema::certificate::termination::Case;
use meander_schema::{Bound, Rational};

use crate::Certified;
use crate::kernel::Meter;

pub use crate::kernel::termination::Part;
pub use values::{Comparison, Evaluator, Monomial, Outcome, Polynomial, Value};

/// All [`Evaluator`]s of a certificate share the work that checking a file so many times as long
/// may take.
pub(crate) const EVALUATION_FACTOR: usize = 4;

/// The findings for a certificate of any format.
pub enum Examined {
    Terms(Box<Findings>),
    Integers(Box<integers::Findings>),
}

pub struct Findings {
    pub certified: Certified,
    pub certificate: Certificate,
    /// Empty without a proof of termination.
    pub termination: Termination,
    /// Those of a disproof by indexed terms.
    pub rounds: Vec<Round>,
    pub(crate) meter: Meter,
}

#[derive(Default)]
pub struct Termination {
    /// The rules, the start rule, and then the cases of each narrowing.
    pub cases: Vec<Case>,
    /// One for each case.
    pub statuses: Vec<Status>,
    pub steps: Option<StepBound>,
}

/// How a proof of termination disposes of a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Narrowing replaced it by other cases.
    Narrowed,
    /// No innermost step can use it.
    Impossible,
    /// No chain of calls leads to it from the start term.
    Unreached,
    /// The stage with this index removed it.
    RemovedBy(usize),
}

/// `bound = value · rate − 1`. The numbers need not be in lowest terms.
pub struct StepBound {
    pub bound: Bound,
    /// The interpretation of the start rule's left-hand side.
    pub value: Rational,
    /// The most steps, on average, for each unit by which the value falls.
    pub rate: Rational,
}

/// A tree of a disproof by indexed terms.
pub struct Round {
    /// The indices of its kind and of its case. `None` for the entry tree.
    pub case: Option<(usize, usize)>,
    /// The value of its root. 0 for the entry tree.
    pub value: Expression,
    /// In the order of the tree's nodes.
    pub leaves: Vec<Leaf>,
}

pub struct Leaf {
    /// It need not be in lowest terms.
    pub probability: Rational,
    /// A lower bound on the steps that lead to it.
    pub steps: Expression,
    /// The total value of its marks.
    pub worth: Expression,
}
