//! Supermartingale: the total cost of a component's pending calls never rises on average.
//!
//! In the fair walk `f(s(x)) -> {1/2: f(x), 1/2: f(s(s(x)))}`, a call costs its number of `s`. That is
//! level on average and falls in one outcome, so the rule is used only finitely often.

use crate::techniques::termination::cases::{CallId, Cases};
use crate::techniques::termination::finder::Finder;
use crate::techniques::termination::interpretation::{Constraints, Found, Method};
use crate::trs::Start;

pub struct Supermartingale {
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
) -> Option<Supermartingale> {
    let calls = cases.calls_within(members);
    let constraints = Constraints {
        cases,
        method: Method::Supermartingale,
        live,
        members,
        calls: &calls,
        all_usable: (bounds_steps && finder.system.start == Start::All)
            || !finder.system.is_innermost(),
        all_strict: bounds_steps,
    };
    Some(Supermartingale {
        found: finder.find(&constraints)?,
        members: members.to_vec(),
        calls,
    })
}
