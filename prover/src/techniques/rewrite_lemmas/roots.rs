//! Generalises the calls of a run to roots, with a parameter for each numeral or repeated context.
//!
//! `race(s(s(0)),s(0))` becomes `race(sⁿ(0),sᵐ(0))`. A guard that compares the two numbers is only
//! decided in a variant such as `race(sⁿ⁺ᵐ(0),sᵐ(0))`, where a parameter is their difference.

use std::cmp::Reverse;

use itertools::Itertools;
use meander_schema::Position;
use meander_schema::certificate::rules::indexed::{Expression, Indexed};
use num_traits::ToPrimitive;

use super::names::Names;
use super::rewriter::Rewriter;
use crate::trs::indexed::algebra::{Algebra, Exponents, number};
use crate::trs::indexed::tower::{Tower, at, has_power, parameters, with_args, with_exponents};

/// The calls that give a root, from a redex outwards.
const ENCLOSING_CALLS: usize = 3;
/// The least numbers in a root. A loop that squares its number only gets away from large ones.
const OFFSETS: [usize; 2] = [0, 3];

/// The highest tower of constructors that the term can be read as, if it has `least` levels. Only a
/// unary symbol counts as a tower without being repeated.
fn highest_tower(rewriter: &Rewriter<'_>, term: &Indexed, least: usize) -> Option<Tower> {
    if rewriter.is_call(term) {
        return None;
    }
    let readings = Tower::readings(term).into_iter();
    let (height, tower) = readings
        .filter(|tower| rewriter.is_constructor_term(&tower.context))
        .filter_map(|tower| Some((tower.height.constant().to_usize()?, tower)))
        .min_by_key(|(height, _)| Reverse(*height))?;
    let is_unary = tower.context.size() == 2;
    (height >= least && (height > 1 || is_unary)).then_some(tower)
}

fn with_parameters(
    rewriter: &Rewriter<'_>,
    term: &Indexed,
    least: usize,
    names: &mut Names<'_>,
) -> Option<Indexed> {
    if let Some(mut tower) = highest_tower(rewriter, term, least) {
        tower.height = names.parameter()?;
        tower.base = with_parameters(rewriter, &tower.base, least, names)?;
        return tower.term();
    }
    let args = term
        .args()
        .iter()
        .map(|arg| with_parameters(rewriter, arg, least, names));
    Some(with_args(term, args.collect::<Option<_>>()?))
}

/// The call with a parameter for the height of each tower of at least `least` levels. `None` if it
/// has no such tower, or too many.
pub fn generalised(rewriter: &Rewriter<'_>, call: &Indexed, least: usize) -> Option<Indexed> {
    with_parameters(rewriter, call, least, &mut rewriter.names(call)).filter(has_power)
}

/// The roots for the call at the position, and for the calls around it.
pub fn around(rewriter: &Rewriter<'_>, term: &Indexed, position: &Position) -> Vec<Indexed> {
    let path = position.0.iter().scan(term, |outer, &index| {
        Some(std::mem::replace(outer, &outer.args()[index]))
    });
    let path: Vec<&Indexed> = path.chain([at(term, position)]).collect();
    let calls = path.into_iter().rev().filter(|call| rewriter.is_call(call));
    calls
        .take(ENCLOSING_CALLS)
        .filter_map(|call| generalised(rewriter, call, 1))
        .collect()
}

/// The root itself and with n + m for n, for any two parameters. All are raised by the offset.
fn variants_at(root: &Indexed, offset: usize) -> Vec<Indexed> {
    let names = parameters(root);
    let differences = names.iter().permutations(2).map(|pair| {
        let total = Expression::parameter(pair[0]).plus(&Expression::parameter(pair[1]));
        Exponents::from([(pair[0].clone(), total)])
    });
    let raised = |name| Expression::parameter(name).plus(&number(offset));
    let shift: Exponents = names
        .iter()
        .map(|name| (name.clone(), raised(name)))
        .collect();
    let all = [Exponents::new()].into_iter().chain(differences);
    all.filter_map(|exponents| with_exponents(&with_exponents(root, &exponents)?, &shift))
        .collect()
}

/// The variants of all the roots, those with small numbers first.
pub fn variants(roots: Vec<Indexed>) -> impl Iterator<Item = Indexed> {
    itertools::iproduct!(OFFSETS, roots).flat_map(|(offset, root)| variants_at(&root, offset))
}
