//! Guesses pumping substitutions for a root.

use crate::shape::{Shape, grows};
use crate::system::System;
use crate::term::{Cell, Substitution, Term, TermExt, Variable};

const MOST_PUMPS: usize = 24;

/// The pattern terms with this root, likeliest first. `returns` are substitutions with which the
/// root is known to come back.
pub fn pumped_shapes(system: &System, root: &Term, returns: &[Substitution]) -> Vec<Shape> {
    let mut matchers: Vec<Substitution> = one_step_matchers(system, root);
    matchers.extend_from_slice(returns);
    let growing = matchers.iter().map(|matcher| {
        matcher
            .changes()
            .filter(|&(x, _)| grows(x, matcher))
            .collect()
    });
    let mut pumps: Vec<Substitution> = joint_contexts(root, 1);
    pumps.extend(
        growing
            .chain(matchers.iter().cloned())
            .collect::<Vec<Substitution>>(),
    );
    pumps.extend(joint_contexts(root, 2));
    let mut shapes: Vec<Shape> = Vec::new();
    for shape in pumps.iter().map(|pump| Shape::pumped(root, pump)) {
        if shapes.len() < MOST_PUMPS && shape.is_pattern_term() && !shapes.contains(&shape) {
            shapes.push(shape);
        }
    }
    shapes
}

/// The pattern terms that repeat what a left-hand side takes off its variables.
pub fn counters(lhs: &Term) -> impl Iterator<Item = Shape> {
    let pumps = joint_contexts(lhs, 1).into_iter().take(MOST_PUMPS / 4);
    pumps
        .map(|pump| Shape::pumped(lhs, &pump))
        .filter(Shape::is_pattern_term)
}

/// The matchers, in either direction, between the root and a call after one step at its top.
fn one_step_matchers(system: &System, root: &Term) -> Vec<Substitution> {
    let rules = system.rules_for(root[0]).iter();
    let results =
        rules.filter_map(|&rule| system.rules[rule].rewrite(root, 0, 20 * root.len() + 100));
    let mut matchers: Vec<Substitution> = Vec::new();
    for result in results.flatten() {
        for call in system.calls(&result).map(|offset| result.at(offset)) {
            matchers.extend(Substitution::matching(call, root));
            matchers.extend(Substitution::matching(root, call));
        }
    }
    matchers
}

/// The subterms that hold the variable exactly `height` levels down.
pub fn contexts(root: &Term, variable: Variable, height: usize) -> Vec<&Term> {
    let mut contexts: Vec<&Term> = Vec::new();
    for offset in (0..root.len()).filter(|&offset| root[offset] == Cell::var(variable)) {
        let path = root.path_to(offset);
        let above = path
            .len()
            .checked_sub(height)
            .and_then(|depth| root.offset_of(&path[..depth]));
        contexts.extend(
            above
                .map(|above| root.at(above))
                .filter(|context| !contexts.contains(context)),
        );
    }
    contexts
}

/// Substitutions that wrap one or more variables in a context of theirs, those with fewer first.
fn joint_contexts(root: &Term, height: usize) -> Vec<Substitution> {
    let mut joint: Vec<Substitution> = vec![Substitution::default()];
    for variable in 0..root.fresh_variable() {
        let known = joint.len().min(MOST_PUMPS);
        // The root is a context of its own only if no smaller one is around.
        let is_useful = |context: &&Term| {
            context.len() < root.len() || root.arguments(0).all(|at| root[at].size() == 1)
        };
        for context in contexts(root, variable, height)
            .into_iter()
            .filter(is_useful)
        {
            for index in 0..known {
                joint.push(joint[index].clone());
                joint
                    .last_mut()
                    .expect("it was just pushed")
                    .set(variable, context);
            }
        }
    }
    joint.sort_by_key(|pump| pump.changes().count());
    joint
}
