//! The calls that a start reaches, as a branching decision process.

use std::ops::Range;

use itertools::Itertools;
use meander_schema::integers::{Outcome, Rule, System};
use meander_schema::{Name, Rational};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::effort::Effort;
use super::free_variables::FreeVariables;
use super::instance::{GroundCall, Instance};
use crate::work::{Affine, affine};

/// A call with a longer argument ends the enumeration.
pub const LONGEST_ARGUMENT_BITS: u64 = 1024;
/// Trying a rule on a call, by the polynomials of its guard.
const RULE_COST: Affine = affine(20, 15);
/// Recording a branch, by its calls.
const BRANCH_COST: Affine = affine(30, 50);

/// How much is enumerated.
#[derive(Clone, Copy)]
pub struct Size {
    /// Those to which a rule applies. A finished call is paid for by the branch that makes it.
    pub calls: usize,
    pub branches: usize,
}

/// An outcome of positive probability. A range has one for each draw, unless they all are alike.
pub struct Branch {
    pub outcome: usize,
    /// Its number in a disproof, where an outcome that cannot happen has a branch too.
    pub index: usize,
    /// In a proof, each range of a rule with free variables also has an absurd branch at both ends.
    pub index_in_proof: usize,
    pub draw: BigInt,
    pub weight: BigInt,
    pub calls: Vec<usize>,
}

/// A rule that applies to a node, with values for its free variables.
pub struct Choice {
    pub node: usize,
    pub rule: usize,
    pub free: Vec<BigInt>,
    pub cost: BigInt,
    pub total: BigInt,
    pub branches: Vec<Branch>,
}

impl Choice {
    pub fn probability(&self, branch: &Branch) -> f64 {
        let share = Rational::new_raw(branch.weight.clone(), self.total.clone());
        share.to_f64().unwrap_or(0.0)
    }

    pub fn calls(&self) -> impl Iterator<Item = usize> + Clone {
        self.branches.iter().flat_map(|it| it.calls.iter().copied())
    }
}

/// Leads from a node to one of the calls that it makes.
#[derive(Clone, Copy)]
pub struct Edge {
    pub choice: usize,
    pub branch: usize,
    pub call: usize,
}

#[derive(Default)]
pub struct Chain {
    /// The *nodes*, breadth first.
    pub calls: Vec<GroundCall>,
    /// So many of the first nodes are starts.
    pub starts: usize,
    /// In the order of the cases of a proof.
    pub choices: Vec<Choice>,
    /// For each node whose choices are known, where they end.
    ends: Vec<usize>,
}

impl Chain {
    pub fn choices_of(&self, node: usize) -> Range<usize> {
        node.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[node]
    }

    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.choices.iter().flat_map(|choice| &choice.branches)
    }

    /// Whether no outcome has two calls.
    pub fn is_sequential(&self) -> bool {
        self.branches().all(|branch| branch.calls.len() <= 1)
    }

    /// The edges of a choice, each with the node that it leads to.
    pub fn edges(&self, choice: usize) -> impl Iterator<Item = (Edge, usize)> {
        let branches = self.choices[choice].branches.iter().enumerate();
        branches.flat_map(move |(branch, it)| {
            let edge = move |call| Edge {
                choice,
                branch,
                call,
            };
            (0..it.calls.len()).map(move |call| (edge(call), it.calls[call]))
        })
    }
}

/// A chain that is being enumerated.
pub struct Enumeration<'a> {
    system: &'a System,
    pub chain: Chain,
    rules: FxHashMap<&'a Name, Vec<usize>>,
    nodes: FxHashMap<GroundCall, usize>,
    size: Size,
    limit: Size,
}

/// Why an enumeration has ended.
#[derive(PartialEq)]
pub enum End {
    Complete,
    Paused,
    /// It is past its limit, or a free variable has no bounds.
    Abandoned,
}

/// The indices of each symbol's rules.
pub fn rules_by_symbol(system: &System) -> FxHashMap<&Name, Vec<usize>> {
    let symbols = system.rules.iter().map(|rule| &rule.symbol);
    symbols.zip(0..).into_group_map().into_iter().collect()
}

/// Whether the calls depend on the draw.
fn varies(outcome: &Outcome) -> bool {
    let arguments = outcome.calls.iter().flat_map(|call| &call.arguments);
    let mut variables = arguments.flat_map(|argument| argument.variables());
    outcome.range.as_ref().is_some_and(|range| {
        let is_quotient = |name: &Name| range.quotients.iter().any(|it| it.name == *name);
        variables.any(|name| *name == range.variable || is_quotient(name))
    })
}

impl<'a> Enumeration<'a> {
    /// The starts are distinct.
    pub fn new(system: &'a System, starts: Vec<GroundCall>, limit: Size) -> Enumeration<'a> {
        Enumeration {
            system,
            limit,
            rules: rules_by_symbol(system),
            nodes: starts.iter().cloned().zip(0..).collect(),
            chain: Chain {
                starts: starts.len(),
                calls: starts,
                ..Chain::default()
            },
            size: Size {
                calls: 0,
                branches: 0,
            },
        }
    }

    /// Goes on until it has this many branches.
    pub async fn up_to(&mut self, branches: usize, effort: &mut Effort) -> End {
        while self.chain.ends.len() < self.chain.calls.len() {
            if self.size.branches >= branches {
                return End::Paused;
            } else if self.expand(effort).await.is_none() || self.size.calls > self.limit.calls {
                return End::Abandoned;
            }
        }
        End::Complete
    }

    /// Finds the choices of the next node.
    async fn expand(&mut self, effort: &mut Effort) -> Option<()> {
        let node = self.chain.ends.len();
        let call = self.chain.calls[node].clone();
        if call.bits() > LONGEST_ARGUMENT_BITS {
            return None;
        }
        for index in self.rules.get(&call.symbol).cloned().unwrap_or_default() {
            let rule: &Rule = &self.system.rules[index];
            effort.spend(RULE_COST.of(rule.guard.len())).await?;
            let mut choices: Vec<Vec<BigInt>> = vec![Vec::new()];
            if !rule.free.is_empty() {
                let variables = FreeVariables::new(rule, &call.arguments);
                choices = variables.choices(self.room(), &mut effort.budget)?;
            }
            for free in choices {
                if let Some(instance) = Instance::new(rule, &call.arguments, &free) {
                    let choice = Choice {
                        node,
                        rule: index,
                        free,
                        cost: instance.values.of(&rule.cost),
                        branches: self.branches(&instance, effort).await?,
                        total: instance.total,
                    };
                    self.chain.choices.push(choice);
                }
            }
        }
        self.chain.ends.push(self.chain.choices.len());
        self.size.calls += usize::from(!self.chain.choices_of(node).is_empty());
        Some(())
    }

    async fn branches(
        &mut self,
        instance: &Instance<'_>,
        effort: &mut Effort,
    ) -> Option<Vec<Branch>> {
        let mut branches: Vec<Branch> = Vec::with_capacity(instance.outcomes.len());
        let mut impossible: usize = 0;
        let mut padding: usize = 0;
        for (outcome, draws) in instance.outcomes.iter().enumerate() {
            if draws.weight.is_zero() || draws.count.is_zero() {
                impossible += 1;
                continue;
            }
            let mut count: usize = 1;
            let mut weight = draws.weight.clone();
            if varies(&instance.rule.outcomes[outcome]) {
                count = draws.count.to_usize()?;
            } else if !draws.count.is_one() {
                weight *= &draws.count;
            }
            if count > self.room() {
                return None;
            }
            self.size.branches += count;
            let has_range = instance.rule.outcomes[outcome].range.is_some();
            let pad = usize::from(has_range && !instance.rule.free.is_empty());
            for offset in 0..count {
                let draw = &draws.first + offset;
                let calls = instance.calls(outcome, &draw);
                effort.spend(BRANCH_COST.of(calls.len())).await?;
                branches.push(Branch {
                    outcome,
                    index: branches.len() + impossible,
                    index_in_proof: branches.len() + impossible + padding + pad,
                    draw,
                    weight: weight.clone(),
                    calls: calls.into_iter().map(|call| self.node(call)).collect(),
                });
            }
            padding += 2 * pad;
        }
        Some(branches)
    }

    /// The branches that may still come.
    fn room(&self) -> usize {
        self.limit.branches - self.size.branches
    }

    fn node(&mut self, call: GroundCall) -> usize {
        *self.nodes.entry(call).or_insert_with_key(|call| {
            self.chain.calls.push(call.clone());
            self.chain.calls.len() - 1
        })
    }
}
