//! Finds polynomial and matrix interpretations.
//!
//! An *interpretation* has two parts, which keep the certificate's names. A symbol's *size*
//! interprets the function symbol, by a vector of polynomials in the sizes of its arguments. A
//! defined symbol's *cost* interprets its tuple symbol, at the root of a call, by one such
//! polynomial. If `s(x)` has the size `x + 1` and `f(x)` the cost `2x`, then the call `f(s(s(x)))`
//! costs `2x + 4`.
//!
//! [`Constraints`] are the inequalities that a processor needs, and a [`Template`] says which
//! coefficients are unknown. If the inequalities are linear in the unknowns, a linear program finds
//! rational values. Otherwise a SAT solver finds small natural ones. Either result is checked in
//! exact arithmetic. [`max_polynomial`] has a search of its own.

mod by_lp;
mod by_sat;
mod constraints;
mod evaluate;
mod exact;
pub mod max_polynomial;
mod table;
mod template;

pub use constraints::{Constraints, Method, Target};
pub use evaluate::{Meaning, Polynomial};
pub use exact::{Interpretation, Orientation, assess};

use super::cases::{CallId, Cases};
use super::levels::{Coefficients, ONE, Range, Solver, Template, UNKNOWN};
use crate::trs::System;
use crate::work::Budget;
use by_lp::Source;
use table::Table;

/// An instance of the template that meets the constraints. `conflict_factor` multiplies the SAT
/// solver's limit on conflicts.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    template: &Template,
    conflict_factor: u64,
    budget: &mut Budget,
) -> Option<Orientation> {
    if budget.is_exhausted() || constraints.members.len() < template.fewest_cases {
        return None;
    }
    let mut by_lp = |source| by_lp::find(system, constraints, source, conflict_factor > 1, budget);
    match template.solver {
        Solver::Linear => by_lp(Source::Template(template)),
        Solver::Table if constraints.method != Method::Supermartingale => None,
        Solver::Table => by_lp(Source::Table(&Table::new(system, constraints)?)),
        Solver::Sat { conflicts } => {
            let found = by_sat::find(
                system,
                constraints,
                template,
                conflicts * conflict_factor,
                budget,
            )?;
            let found = exact::simplified(found, constraints, budget);
            // Where the costs bound the steps, they should be as low as the sizes allow.
            let lowest = (constraints.all_strict && constraints.method == Method::Supermartingale)
                .then(|| {
                    by_lp::find(
                        system,
                        constraints,
                        Source::Costs(&found.interpretation),
                        false,
                        budget,
                    )
                });
            lowest.flatten().or(Some(found))
        }
    }
}
