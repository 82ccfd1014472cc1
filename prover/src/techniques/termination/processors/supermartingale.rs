//! Ranking supermartingales: the total cost of a component's pending calls never rises in
//! expectation. A call is *pending* from the step that creates it until the step at its root.
//!
//! In the fair walk `f(s(x)) -> {1/2: f(x), 1/2: f(s(s(x)))}`, let a call cost its number of `s`.
//! The expected cost stays the same, and one outcome lowers it. So the rule is almost surely used
//! only finitely often.

use super::{CallId, Cases, Constraints, Finder, Method, Orientation};
use crate::trs::Start;

pub struct Supermartingale {
    pub members: Vec<usize>,
    pub calls: Vec<CallId>,
    pub orientation: Orientation,
}

/// With `bounds_steps`, every member has to decrease in expectation. If start terms may nest calls,
/// every live case is then usable.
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
        orientation: finder.find(&constraints)?,
        members: members.to_vec(),
        calls,
    })
}
