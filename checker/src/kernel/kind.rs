//! A kind: its root, its pumping substitution and the variables that it ties.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use meander_schema::certificate::{self, Mark, Node, ProofRule, rules};
use meander_schema::number::compare;
use meander_schema::{Claim, Name, Rational, Substitution, Term};
use num_traits::Signed;

use super::reach::reachable;
use super::system::System;
use super::terms::occurrences;
use super::tree;
use crate::refusal::{Result, ensure, reject, within};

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
        proof_rule: &'a ProofRule,
        system: &System<'_>,
    ) -> Result<Self> {
        let Some(Node { term: root, .. }) = stated.nodes.first() else {
            reject!("the tree has no root");
        };
        tree::check(&stated.nodes, system)?;
        let pumps: &[Substitution] = &stated.pumps;
        system.in_signature(pumps.iter().flat_map(Substitution::values).chain([root]))?;
        let base = match proof_rule {
            ProofRule::Closing(rules::Closing { base, .. }) => base,
            _ => root,
        };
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
        let met = pumps
            .iter()
            .flatten()
            .all(|(name, _)| variables.contains(name));
        ensure!(met, "a pumped variable is never met by pumping {base}");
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
    pub fn each_leaf(&self, mut check: impl FnMut(&'a Node) -> Result) -> Result {
        let nodes = self.stated.nodes.iter().enumerate();
        let mut leaves = nodes.filter(|(_, node)| node.step.is_none());
        leaves.try_for_each(|(index, leaf)| within("node", index, check(leaf)))
    }

    pub fn marks(&self) -> impl Iterator<Item = &'a Mark> {
        self.stated.nodes.iter().flat_map(|node| &node.marks)
    }

    /// The kind has one pumping substitution.
    pub fn pump(&self) -> Result<&'a Substitution> {
        match self.pumps {
            [pump] => Ok(pump),
            _ => reject!("this rule needs exactly one pumping substitution"),
        }
    }

    pub fn has_positive_weight(&self) -> Result {
        let weight = &self.stated.weight;
        ensure!(weight.is_positive(), "the weight {weight} is not positive");
        Ok(())
    }

    /// The stated sum is the computed one. It reaches the weight, and exceeds it for not AST,
    /// unless `claim` is `None`.
    pub fn concludes(&self, sum: &Rational, claim: Option<Claim>) -> Result {
        let (root, stated) = (self.root, self.stated);
        balances(root, sum, &stated.sum, &stated.weight, claim)
    }
}

/// The same for anything that has a weight.
pub fn balances(
    subject: &dyn Display,
    sum: &Rational,
    stated: &Rational,
    weight: &Rational,
    claim: Option<Claim>,
) -> Result {
    ensure!(
        compare(sum, stated).is_eq(),
        "the sum is {}, not {stated}",
        sum.reduced()
    );
    let drift = compare(sum, weight);
    ensure!(
        claim.is_none() || drift.is_ge(),
        "the sum {stated} for {subject} is below its weight {weight}"
    );
    ensure!(
        claim != Some(Claim::NotAst) || drift.is_gt(),
        "not AST needs strict drift, but the sum for {subject} equals its weight {weight}"
    );
    Ok(())
}
