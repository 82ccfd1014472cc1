//! Finds an *interpretation*: a size for each symbol and a cost for each function, as polynomials.
//!
//! A [`Constraints`] says which inequalities a processor needs. A [`Template`] says which coefficients are
//! unknown. If the inequalities are linear in those, a linear program finds them, of any size and
//! exactly. Otherwise they become bits for a SAT solver. Either way, exact arithmetic has the last word.
//! Interpretations with [`max_polynomial`]s have a search of their own.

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
pub use exact::{Found, Interpretation, assess};
pub use template::{Solver, Template};

use crate::trs::System;
use crate::work::Budget;
use by_lp::Source;
use table::Table;

/// An interpretation of this form that meets the constraints. `conflict_factor` multiplies the solver's patience.
pub fn find(
    system: &System,
    constraints: &Constraints<'_>,
    template: &Template,
    conflict_factor: u64,
    budget: &mut Budget,
) -> Option<Found> {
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
