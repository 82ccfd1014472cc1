//! Interpretation: the size of the whole term never rises on average. It holds for any strategy.
//!
//! For `g -> {3/4: d(g), 1/4: 0}`, let `d` add nothing and `g` weigh 4: each step loses 1 on average.

use crate::terminate::cases::Cases;
use crate::terminate::finder::Finder;
use crate::terminate::measure::{Demand, Found, Method};

pub fn find(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    all_strict: bool,
) -> Option<Found> {
    finder.find(&Demand {
        cases,
        method: Method::Interpretation,
        live,
        members: live,
        calls: &[],
        all_usable: true,
        all_strict,
    })
}
