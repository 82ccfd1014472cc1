//! Guesses pumping substitutions for a root, which make it one of the paper's pattern terms.
//!
//! A pump says what a counter is made of: in `f(s(x))` it is likely `[x/s(x)]`. The guesses come
//! from the contexts of the root's variables, and from the substitutions with which the root loops.

use super::shape::{Shape, grows};
use super::space::SearchSpace;
use crate::trs::Change;
use crate::trs::term::{Cell, Substitution, Term, TermExt, Variable};
use crate::work::{Affine, Omitted, affine};

/// Limit on the variables of a root, the most changed first, for which pumps are guessed.
const MOST_VARIABLES: usize = 8;
/// Limit on the same list, for adding variables that no rule changes.
const FEWEST_VARIABLES: usize = 4;
/// Limit on the pumps of one root.
const MOST_PUMPS: usize = 24;
/// Once all guesses together have this many symbols, variables are pumped only one at a time.
const MOST_JOINT_CELLS: usize = 200_000;
/// Limit on the results of a first step that are searched for pumps.
const MOST_RESULTS_FOR_PUMPS: usize = 96;
/// Limit on the symbols of such a result, per symbol of the root.
const LARGEST_RESULT_FOR_PUMPS: Affine = affine(100, 20);

/// The pattern terms with this root, likeliest first. `returns` are substitutions with which the
/// root is known to loop.
pub fn pumped_shapes(system: &SearchSpace, root: &Term, returns: &[Substitution]) -> Vec<Shape> {
    let mut matchers: Vec<Substitution> = one_step_matchers(system, root);
    matchers.extend_from_slice(returns);
    let growing = matchers.iter().map(|matcher| {
        matcher
            .changes()
            .filter(|&(x, _)| grows(x, matcher))
            .collect()
    });
    let mut pumps: Vec<Substitution> = joint_contexts(system, root, 1);
    pumps.extend(
        growing
            .chain(matchers.iter().cloned())
            .collect::<Vec<Substitution>>(),
    );
    pumps.extend(joint_contexts(system, root, 2));
    let mut shapes: Vec<Shape> = Vec::new();
    for shape in pumps.iter().map(|pump| Shape::pumped(root, pump)) {
        if shape.is_pattern_term() && !shapes.contains(&shape) {
            if !system
                .limits
                .allow(shapes.len() + 1, MOST_PUMPS, Omitted::Detail)
            {
                break;
            }
            shapes.push(shape);
        }
    }
    shapes
}

/// The pattern terms that pump variables of a left-hand side by the symbols directly above them.
pub fn counters(system: &SearchSpace, lhs: &Term) -> impl Iterator<Item = Shape> {
    let pumps = system.limits.take(
        joint_contexts(system, lhs, 1),
        1 + MOST_VARIABLES,
        Omitted::Detail,
    );
    pumps
        .map(|pump| Shape::pumped(lhs, &pump))
        .filter(Shape::is_pattern_term)
}

/// The matchers, in either direction, between the root and a call after one step at its top.
fn one_step_matchers(system: &SearchSpace, root: &Term) -> Vec<Substitution> {
    let rules = system.rules_for(root[0]).iter();
    let results = rules.filter_map(|&rule| {
        system.rules[rule].rewrite(root, 0, LARGEST_RESULT_FOR_PUMPS.of(root.len()))
    });
    let mut matchers: Vec<Substitution> = Vec::new();
    for result in system
        .limits
        .take(results.flatten(), MOST_RESULTS_FOR_PUMPS, Omitted::Detail)
    {
        let calls = system.calls(&result).map(|offset| result.at(offset));
        for call in system.limits.take(
            calls.filter(|call| call.overlays(root)),
            MOST_PUMPS,
            Omitted::Detail,
        ) {
            matchers.extend(Substitution::matching(call, root));
            matchers.extend(Substitution::matching(root, call));
        }
    }
    matchers
}

/// The variables to try pumping, the most changed first, each with the offset of an occurrence.
pub fn likely_variables(system: &SearchSpace, root: &Term) -> Vec<(Variable, usize)> {
    likeliest(system, system.variables_by_change(root))
}

fn likeliest(
    system: &SearchSpace,
    ranked: Vec<(Variable, usize, Change)>,
) -> Vec<(Variable, usize)> {
    let is_likely = |&((.., change), count): &((Variable, usize, Change), usize)| match change {
        Change::None => system
            .limits
            .allow(count, FEWEST_VARIABLES, Omitted::Detail),
        Change::Rebuilt | Change::Computed => {
            system
                .limits
                .allow(count, MOST_VARIABLES, Omitted::Candidate)
        }
    };
    let likely = ranked.into_iter().zip(1..).take_while(is_likely);
    likely
        .map(|((variable, offset, _), _)| (variable, offset))
        .collect()
}

/// The subterms that hold the variable exactly `height` levels down.
pub fn contexts(root: &Term, variable: Variable, height: usize) -> Vec<&Term> {
    let mut contexts: Vec<&Term> = Vec::new();
    let offsets = (0..root.len()).filter(|&offset| root[offset] == Cell::var(variable));
    for offset in offsets.take(MOST_PUMPS) {
        let position = root.position_of(offset);
        let above = position
            .len()
            .checked_sub(height)
            .and_then(|depth| root.offset_of(&position[..depth]));
        contexts.extend(
            above
                .map(|above| root.at(above))
                .filter(|context| !contexts.contains(context)),
        );
    }
    contexts
}

/// Substitutions that wrap one or more variables in a context of theirs, those with fewer first.
fn joint_contexts(system: &SearchSpace, root: &Term, height: usize) -> Vec<Substitution> {
    // The whole root serves as a context only if all its arguments are variables or constants.
    let is_flat = root.arguments(0).all(|at| root[at].size() == 1);
    let useful = |variable: Variable| {
        let found = contexts(root, variable, height).into_iter();
        found.filter(|context| context.len() < root.len() || is_flat)
    };
    let mut ranked = system.variables_by_change(root);
    ranked.retain(|&(variable, ..)| useful(variable).next().is_some());
    let changing = ranked
        .iter()
        .filter(|&&(.., change)| change > Change::None && !is_flat);
    let together: Substitution = changing
        .filter_map(|&(variable, ..)| Some((variable, useful(variable).next()?)))
        .collect();
    let mut joint: Vec<Substitution> = vec![Substitution::default()];
    for (variable, _) in likeliest(system, ranked) {
        let known = joint
            .len()
            .min(MOST_PUMPS)
            .min(1 + MOST_JOINT_CELLS / (joint.len() * root.len()));
        for context in useful(variable) {
            for index in 0..known {
                let mut wider = joint[index].clone();
                wider.set(variable, context);
                joint.push(wider);
            }
        }
    }
    joint.sort_by_key(|pump| pump.changes().count());
    // Counters that move in step have to be pumped together, however many they are.
    if together.changes().count() > 2 {
        joint[0] = together;
    }
    joint
}
