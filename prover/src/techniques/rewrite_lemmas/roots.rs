//! Turns the terms of a run into roots: each number or repeated shape gets a parameter.

use itertools::Itertools;
use meander_schema::Position;
use meander_schema::certificate::rules::indexed::{Expression, Indexed, Instance};
use num_traits::ToPrimitive;

use super::machine::Machine;
use super::names::Names;
use crate::trs::indexed::algebra::{Algebra, Exponents, number};
use crate::trs::indexed::tower::{Tower, at, instantiated, parameters, with_args};

/// The tower of data that the term most likely is. Only a unary symbol need not repeat.
fn likely_tower(machine: &Machine<'_>, term: &Indexed) -> Option<Tower> {
    let readings = Tower::readings(term)
        .into_iter()
        .filter(|tower| machine.is_data(&tower.context));
    let heights = readings.filter_map(|tower| Some((tower.height.constant().to_usize()?, tower)));
    let (height, tower) = heights.min_by_key(|(height, _)| std::cmp::Reverse(*height))?;
    (height > 1 || tower.context.size() == 2).then_some(tower)
}

fn generalised(machine: &Machine<'_>, term: &Indexed, names: &mut Names<'_>) -> Option<Indexed> {
    match (!machine.is_call(term))
        .then(|| likely_tower(machine, term))
        .flatten()
    {
        Some(Tower { context, base, .. }) => Tower {
            context,
            height: names.parameter()?,
            base: generalised(machine, &base, names)?,
        }
        .term(),
        None => Some(with_args(
            term,
            term.args()
                .iter()
                .map(|arg| generalised(machine, arg, names))
                .collect::<Option<_>>()?,
        )),
    }
}

/// The roots for the call at the position, and for each call around it.
pub fn around(machine: &Machine<'_>, term: &Indexed, position: &Position) -> Vec<Indexed> {
    let calls = (0..=position.0.len())
        .rev()
        .map(|length| at(term, &Position(position.0[..length].to_vec())));
    let roots = calls
        .filter(|call| machine.is_call(call))
        .take(3)
        .filter_map(|call| generalised(machine, call, &mut Names::new(machine.rules, call)));
    roots.filter(|root| !parameters(root).is_empty()).collect()
}

/// The root itself, and with one parameter as large as another, larger by 1, or larger by any
/// amount. In each, every number is at least the offset.
pub fn variants(root: &Indexed, offset: usize) -> Vec<Indexed> {
    let names = parameters(root);
    let related = names.iter().permutations(2).flat_map(|pair| {
        let [own, other] = [pair[0], pair[1]].map(Expression::parameter);
        [own, number(0), number(1)]
            .map(|gap| Exponents::from([(pair[0].clone(), other.plus(&gap))]))
    });
    let shift: Exponents = names
        .iter()
        .map(|name| {
            (
                name.clone(),
                Expression::parameter(name).plus(&number(offset)),
            )
        })
        .collect();
    let changed = |term: &Indexed, exponents: Exponents| {
        instantiated(
            term,
            &Instance {
                exponents,
                ..Instance::default()
            },
        )
    };
    let all = [Exponents::new()].into_iter().chain(related);
    all.filter_map(|exponents| changed(&changed(root, exponents)?, shift.clone()))
        .collect()
}
