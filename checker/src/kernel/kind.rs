//! A kind: its root, its pumping substitution and the variables that it ties.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::{self, Node};
use meander_schema::{Name, Rational, Substitution, Term};

use super::system::System;
use super::terms::occurrences;
use super::tree;
use crate::refusal::{Checked, ensure, reject, within};

/// A kind whose tree is valid.
pub struct Kind<'a> {
    pub index: usize,
    pub stated: &'a certificate::Kind,
    pub root: &'a Term,
    pub pumps: &'a [Substitution],
    /// How often each variable occurs in the root.
    pub in_root: BTreeMap<&'a Name, usize>,
    /// `V`: the variables of the root, closed under pumping.
    pub variables: BTreeSet<&'a Name>,
    /// The variables that pumping changes or brings in. The others are free.
    pub tied: BTreeSet<&'a Name>,
}

impl<'a> Kind<'a> {
    pub fn new(index: usize, stated: &'a certificate::Kind, system: &System<'_>) -> Checked<Self> {
        let Some(Node { term: root, .. }) = stated.nodes.first() else {
            reject!("the tree has no root");
        };
        tree::check(&stated.nodes, system)?;
        let pumps: &[Substitution] = &stated.pumps;
        system.in_signature(pumps.iter().flat_map(Substitution::values).chain([root]))?;
        let variables = closure(root, pumps, system)?;
        let mut tied: BTreeSet<&Name> = BTreeSet::new();
        for (name, term) in pumps.iter().flatten() {
            let variable = Term::var(name.clone());
            let reached = variables.contains(name);
            ensure!(
                reached,
                "pumping {root} never meets the pumped variable {variable}"
            );
            if *term != variable {
                tied.extend(term.variables().chain([name]));
            }
        }
        let in_root = occurrences(root);
        let steps = stated.nodes.iter().flat_map(|node| &node.step);
        for term in steps.flat_map(|step| step.extra.values()) {
            let closed = term.variables().all(|name| in_root.contains_key(name));
            ensure!(
                closed,
                "a step brings in {term}, with a variable that {root} lacks"
            );
        }
        Ok(Kind {
            index,
            stated,
            root,
            pumps,
            in_root,
            variables,
            tied,
        })
    }

    pub fn is_plain(&self) -> bool {
        self.pumps.is_empty()
    }

    /// Whether the variable is free and occurs once in the root.
    pub fn is_free_and_linear(&self, variable: &Name) -> bool {
        !self.tied.contains(variable) && self.in_root.get(variable) == Some(&1)
    }

    /// Checks a condition on every leaf.
    pub fn each_leaf(&self, mut check: impl FnMut(&'a Node) -> Checked) -> Checked {
        let nodes = self.stated.nodes.iter().enumerate();
        let mut leaves = nodes.filter(|(_, node)| node.step.is_none());
        leaves.try_for_each(|(index, leaf)| within("node", index, check(leaf)))
    }

    /// The sum in the certificate is the computed one.
    pub fn states_sum(&self, sum: &Rational) -> Checked {
        let stated = &self.stated.sum;
        ensure!(stated == sum, "the sum is {sum}, not {stated}");
        Ok(())
    }
}

/// The least set that holds the variables of `term` and, with `y`, those of each `yσ`.
fn closure<'a>(
    term: &'a Term,
    pumps: &'a [Substitution],
    system: &System<'_>,
) -> Checked<BTreeSet<&'a Name>> {
    let mut closed: BTreeSet<&Name> = BTreeSet::new();
    let mut pending: Vec<&Name> = term.variables().collect();
    while let Some(name) = pending.pop() {
        if closed.insert(name) {
            system.meter.spend(pumps.len())?;
            let images = pumps.iter().filter_map(|pump| pump.get(name));
            pending.extend(images.flat_map(Term::variables));
        }
    }
    Ok(closed)
}
