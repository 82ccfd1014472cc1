//! Finds a *measure*: a size for each symbol and a cost for each function, as polynomials.
//!
//! A [`Demand`] says which inequalities a stage needs. A [`Template`] says which coefficients are
//! unknown. If the inequalities are linear in those, a linear program finds them, of any size and
//! exactly. Otherwise they become bits for a SAT solver. Either way, exact arithmetic has the last word.
//! Measures with [`maxima`] have a search of their own.

mod bits;
mod by_lp;
mod by_sat;
mod demand;
mod evaluate;
mod exact;
pub mod maxima;
mod template;

pub use demand::{Demand, Method, Target};
pub use evaluate::{Meaning, Polynomial};
pub use exact::{Found, Measure, assess};
pub use template::{Solver, Template};

use crate::support::budget::Budget;
use crate::system::System;
use by_lp::Source;

/// A measure of this form that meets the demand. `persistence` multiplies the solver's patience.
pub fn find(
    system: &System,
    demand: &Demand<'_>,
    template: &Template,
    persistence: u64,
    budget: &mut Budget,
) -> Option<Found> {
    (!budget.is_exhausted()).then_some(())?;
    match template.solver {
        Solver::Linear => by_lp::find(
            system,
            demand,
            Source::Template(template),
            persistence > 1,
            budget,
        ),
        Solver::Sat { conflicts } => {
            let found = by_sat::find(system, demand, template, conflicts * persistence, budget)?;
            let found = exact::simplified(found, demand, budget);
            // Where the costs bound the steps, they should be as low as the sizes allow.
            let lowest = (demand.all_strict && demand.method == Method::Rank)
                .then(|| by_lp::find(system, demand, Source::Costs(&found.measure), false, budget));
            lowest.flatten().or(Some(found))
        }
    }
}
