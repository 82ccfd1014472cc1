//! Rank: the total cost of a component's pending calls never rises on average.
//!
//! In the fair walk `f(s(x)) -> {1/2: f(x), 1/2: f(s(s(x)))}`, a call costs its number of `s`. That is
//! level on average and falls in one outcome, so the rule is used only finitely often.

use crate::system::Start;
use crate::terminate::cases::{CallId, Cases};
use crate::terminate::finder::Finder;
use crate::terminate::measure::{Demand, Found, Method};

pub struct Rank {
    pub members: Vec<usize>,
    pub calls: Vec<CallId>,
    pub found: Found,
}

/// With `bounds_steps`, every member falls on average. If start terms may nest calls, every live
/// case then keeps the size.
pub fn find(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    members: &[usize],
    bounds_steps: bool,
) -> Option<Rank> {
    let calls = cases.calls_within(members);
    let demand = Demand {
        cases,
        method: Method::Rank,
        live,
        members,
        calls: &calls,
        all_usable: (bounds_steps && finder.system.start == Start::All)
            || !finder.system.is_innermost(),
        all_strict: bounds_steps,
    };
    Some(Rank {
        found: finder.find(&demand)?,
        members: members.to_vec(),
        calls,
    })
}
