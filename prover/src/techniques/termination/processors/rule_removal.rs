//! Interpretation: the size of the whole term never rises on average. It holds for any strategy.
//!
//! For `g -> {3/4: d(g), 1/4: 0}`, let `d` add nothing and `g` weigh 4: each step loses 1 on average.

use crate::techniques::termination::cases::Cases;
use crate::techniques::termination::finder::Finder;
use crate::techniques::termination::interpretation::{Constraints, Found, Method};

pub fn find(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    all_strict: bool,
) -> Option<Found> {
    finder.find(&Constraints {
        cases,
        method: Method::RuleRemoval,
        live,
        members: live,
        calls: &[],
        all_usable: true,
        all_strict,
    })
}
