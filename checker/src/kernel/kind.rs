//! A `<kind>` is a type of a multi-type branching process. Its individuals are the instances of its
//! root, which all rewrite by one tree.
//!
//! A pump `σ` gives the family a counter, the `n` of `rσⁿ`. The variables that the pump changes or
//! brings in are tied to that counter; any term may stand at the others.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use meander_schema::certificate::{self, Mark, Node};
use meander_schema::number::compare;
use meander_schema::{Claim, Name, Rational, Substitution, Term};
use num_traits::Signed;

use super::meter::Meter;
use super::reach::reachable;
use super::system::System;
use super::terms::occurrences;
use super::tree::require_tree;
use crate::refusal::{Reason, Result, ensure, reject, within};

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
    pub fn new(
        index: usize,
        stated: &'a certificate::Kind,
        base: Option<&'a Term>,
        system: &System<'_>,
    ) -> Result<Self> {
        let Some(Node { term: root, .. }) = stated.nodes.first() else {
            reject!(Reason::NoRoot);
        };
        require_tree(&stated.nodes, system)?;
        let pumps: &[Substitution] = &stated.pumps;
        system.require_in_signature(pumps.iter().flat_map(Substitution::values).chain([root]))?;
        let base = base.unwrap_or(root);
        system.meter.spend(base.size())?;
        let mut transitions: Vec<(&Name, &Name)> = Vec::new();
        let mut tied: BTreeSet<&Name> = BTreeSet::new();
        for (name, term) in pumps.iter().flatten() {
            transitions.extend(term.variables().map(|next| (name, next)));
            if *term != Term::var(name.clone()) {
                tied.extend(term.variables().chain([name]));
            }
        }
        let variables = reachable(base.variables().collect(), transitions);
        let mut entries = pumps.iter().flatten();
        let met = entries.all(|(name, _)| variables.contains(name));
        ensure!(met, Reason::IdlePump(base));
        let in_root = occurrences(root);
        let steps = stated.nodes.iter().flat_map(|node| &node.step);
        for term in steps.flat_map(|step| step.extra.values()) {
            let closed = term.variables().all(|name| in_root.contains_key(name));
            ensure!(closed, Reason::ForeignVariable(term, root));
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

    /// The root, with every counter at this value.
    pub fn member(&self, counter: i32, meter: &Meter) -> Result<Term> {
        let pump = |term, pump| meter.pump(&term, pump, counter);
        self.pumps.iter().try_fold(self.root.clone(), pump)
    }

    pub fn is_plain(&self) -> bool {
        self.pumps.is_empty()
    }

    /// Whether the variable is free and occurs once in the root.
    pub fn is_free_and_linear(&self, variable: &Name) -> bool {
        !self.tied.contains(variable) && self.in_root.get(variable) == Some(&1)
    }

    /// Checks a condition on every leaf.
    pub fn each_leaf(&self, mut check: impl FnMut(&'a Node) -> Result) -> Result {
        let nodes = self.stated.nodes.iter().enumerate();
        let mut leaves = nodes.filter(|(_, node)| node.step.is_none());
        leaves.try_for_each(|(index, leaf)| within("node", index, check(leaf)))
    }

    pub fn marks(&self) -> impl Iterator<Item = &'a Mark> {
        self.stated.nodes.iter().flat_map(|node| &node.marks)
    }

    /// Whether every leaf has a mark whose counter or shift is at least `least`.
    pub fn has_lasting_individual(&self, least: i32) -> bool {
        let lasts = |mark: &Mark| mark.counter.amount() >= least;
        let mut nodes = self.stated.nodes.iter();
        nodes.all(|node| node.step.is_some() || node.marks.iter().any(lasts))
    }

    /// The kind's only pump.
    pub fn pump(&self) -> Result<&'a Substitution> {
        match self.pumps {
            [pump] => Ok(pump),
            _ => reject!(Reason::NotOnePump),
        }
    }

    pub fn require_positive_weight(&self) -> Result {
        let weight = &self.stated.weight;
        ensure!(weight.is_positive(), Reason::BadWeight(weight));
        Ok(())
    }

    /// The stated sum is the computed one. It reaches the weight, and exceeds it for not AST,
    /// unless `claim` is `None`.
    pub fn require_sum(&self, sum: &Rational, claim: Option<Claim>) -> Result {
        let root = self.root;
        let stated = self.stated;
        require_balance(root, sum, &stated.sum, &stated.weight, claim)
    }
}

/// The same for anything that has a weight.
pub fn require_balance(
    subject: &dyn Display,
    sum: &Rational,
    stated: &Rational,
    weight: &Rational,
    claim: Option<Claim>,
) -> Result {
    let exact = compare(sum, stated).is_eq();
    ensure!(exact, Reason::WrongSum(&sum.reduced(), stated));
    let drift = compare(sum, weight);
    let enough = claim.is_none() || drift.is_ge();
    ensure!(enough, Reason::LowSum(stated, subject.to_string(), weight));
    let level_will_do = claim.is_none_or(|claim| Claim::NotPast.implies(claim));
    let suffices = level_will_do || drift.is_gt();
    ensure!(suffices, Reason::LevelSum(subject.to_string(), weight));
    Ok(())
}
