//! Rule removal by a monotone interpretation: the expected size of the whole term never rises, and
//! the cases that lower it are removed. This is sound for any strategy.
//!
//! For `g -> {3/4: d(g), 1/4: 0}`, let `d(x)` have the size `x` and `g` the size 4. Each step then
//! lowers the size by 1 in expectation.

use super::{Cases, Constraints, Finder, Method, Orientation};

/// With `all_strict`, every live case has to decrease in expectation.
pub fn find(
    finder: &mut Finder<'_>,
    cases: &Cases,
    live: &[usize],
    all_strict: bool,
) -> Option<Orientation> {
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
