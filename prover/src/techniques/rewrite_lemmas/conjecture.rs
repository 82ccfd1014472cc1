//! Proposes left-hand sides for a lemma about a call.
//!
//! Induction needs a statement that is general enough to be its own hypothesis. For
//! `plus(s²ⁿ(0),s(0))` that is `plus(sⁿ(0),x)`, which runs to its end. For `gt(sⁿ⁺ᵐ(0),sᵐ(0))` it is
//! `gt(sⁿ(x),sⁿ(y))`, which only takes equally many levels off each argument.

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::Indexed;

use super::names::Names;
use super::rewriter::Rewriter;
use crate::trs::indexed::tower::{Tower, has_power, with_args};

/// The arguments with powers that are generalised.
const MOST_ARGUMENTS: usize = 3;

pub struct Conjecture {
    pub lhs: Indexed,
    /// Whether it is only of use if it evaluates to a constructor term.
    pub must_finish: bool,
}

/// The term with a new parameter for each height that has parameters.
fn with_fresh_heights(term: &Indexed, names: &mut Names<'_>) -> Option<Indexed> {
    let Some(mut tower) = Tower::symbolic(term) else {
        let args = term.args().iter().map(|arg| with_fresh_heights(arg, names));
        return Some(with_args(term, args.collect::<Option<_>>()?));
    };
    if has_power(&tower.context) {
        return None;
    }
    tower.height = names.parameter()?;
    tower.base = with_fresh_heights(&tower.base, names)?;
    tower.term()
}

/// The call with any heights in the `chosen` arguments, and variables for the others.
fn whole(call: &Indexed, chosen: &[usize], mut names: Names<'_>) -> Option<Indexed> {
    let args = call
        .args()
        .iter()
        .enumerate()
        .map(|(index, arg)| match chosen.contains(&index) {
            true => with_fresh_heights(arg, &mut names),
            false => Some(names.variable()),
        });
    Some(with_args(call, args.collect::<Option<_>>()?))
}

/// The call with `Cⁿ[x]` for each `chosen` argument, all with one n. The others become variables,
/// unless they have no power and are to be kept.
fn in_lockstep(
    call: &Indexed,
    chosen: &[usize],
    keeps_others: bool,
    mut names: Names<'_>,
) -> Option<Indexed> {
    let args = call
        .args()
        .iter()
        .enumerate()
        .map(|(index, arg)| match Tower::symbolic(arg) {
            Some(mut tower) if chosen.contains(&index) && !has_power(&tower.context) => {
                tower.height = Names::first_parameter();
                tower.base = names.variable();
                tower.term()
            }
            None if keeps_others && !has_power(arg) => Some(arg.clone()),
            _ => Some(names.variable()),
        });
    Some(with_args(call, args.collect::<Option<_>>()?))
}

/// Left-hand sides that the call is an instance of, those that take it furthest first.
pub fn for_call(rewriter: &Rewriter<'_>, call: &Indexed) -> Vec<Conjecture> {
    let names = || rewriter.names(call);
    let with_powers = call.args().iter().positions(has_power).take(MOST_ARGUMENTS);
    let subsets: Vec<Vec<usize>> = with_powers.powerset().skip(1).collect();
    let lockstep = itertools::iproduct!([false, true], subsets.iter().rev())
        .filter_map(|(keeps_others, chosen)| in_lockstep(call, chosen, keeps_others, names()));
    let partial: Vec<Indexed> = with_fresh_heights(call, &mut names())
        .into_iter()
        .chain(lockstep)
        .chain([call.clone()])
        .collect();
    let whole = subsets
        .iter()
        .filter_map(|chosen| whole(call, chosen, names()));
    let all = whole.chain(partial.iter().cloned());
    all.map(|lhs| Conjecture {
        must_finish: !partial.contains(&lhs),
        lhs,
    })
    .collect()
}
