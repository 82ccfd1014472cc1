//! A function on the nodes: its value at a case, its sum at a leaf, and estimates of its mean.

use meander_schema::certificate::integers as stated;

use super::graph::{Case, Graph, Leaf, Mark};
use super::polynomial::{Polynomial, Sum};
use crate::refusal::{Result, within};

/// Says which nodes count. A mark into any other is ignored.
pub type Counts<'a> = &'a dyn Fn(usize) -> bool;

pub const EVERY_NODE: Counts<'static> = &|_| true;

pub struct Function<'a> {
    graph: &'a Graph<'a>,
    pub stated: &'a stated::Function,
    counts: Counts<'a>,
    /// The value at a node that is left out.
    pub default: i32,
}

impl<'a> Function<'a> {
    /// Each value is in its node's parameters, and each estimate is for a branch.
    pub fn new(
        stated: &'a stated::Function,
        graph: &'a Graph<'a>,
        counts: Counts<'a>,
    ) -> Result<Self> {
        for (&node, value) in &stated.values {
            within("value of node", node, graph.parameters(node)?.read(value))?;
        }
        (stated.estimates.keys()).try_for_each(|branch| graph.require_branch(branch))?;
        Ok(Function {
            graph,
            stated,
            counts,
            default: 0,
        })
    }

    pub fn at_case(&self, case: &Case<'_>) -> Result<Polynomial> {
        let value = self.stated.values.get(&case.node);
        value.map_or(Ok(self.default.into()), |value| case.scope.read(value))
    }

    pub fn at_mark(&self, mark: &Mark) -> Result<Polynomial> {
        let value = self.stated.values.get(&mark.node);
        value.map_or(Ok(self.default.into()), |it| self.graph.at_mark(it, mark))
    }

    /// The values at the marks that count.
    pub fn at_marks(&self, leaf: &Leaf<'_>) -> Result<Vec<Polynomial>> {
        let marks = leaf.marks.iter().filter(|mark| (self.counts)(mark.node));
        marks.map(|mark| self.at_mark(mark)).collect()
    }

    /// `ΣV`.
    pub fn sum(&self, leaf: &Leaf<'_>) -> Result<Polynomial> {
        let mut sum = Sum::default();
        for value in self.at_marks(leaf)? {
            sum.add(&1.into(), &value, leaf.scope.meter)?;
        }
        Ok(sum.total())
    }

    pub fn require_marks_at_least(&self, least: i32, leaf: &Leaf<'_>, name: &str) -> Result {
        for value in self.at_marks(leaf)? {
            let what = format_args!("a mark must have {name} ≥ {least}");
            leaf.scope.require(&value, &least.into(), what)?;
        }
        Ok(())
    }

    /// For each branch its estimate `B`, with `ΣV ≤ B` at all its leaves.
    pub fn upper_estimates(&self, case: &Case<'_>) -> Result<Vec<Polynomial>> {
        let mut estimates: Vec<Polynomial> = Vec::new();
        for (index, branch) in case.branches.iter().enumerate() {
            let stated = self.stated.estimates.get(&(case.index, index));
            let estimate = match (stated, branch.leaves.first()) {
                (Some(stated), _) => branch.scope.read(stated),
                (None, Some(leaf)) => branch.scope.admit(self.sum(leaf)?),
                (None, None) => Ok(0.into()),
            };
            estimates.push(within("estimate of branch", index, estimate)?);
        }
        case.each_leaf(|index, leaf| {
            let what = "the estimate must have ΣV ≤ B";
            (leaf.scope).require(&estimates[index], &self.sum(leaf)?, what)
        })?;
        Ok(estimates)
    }
}

/// `W · E B`, for one `B` for each branch.
pub fn weighted_sum(case: &Case<'_>, summands: &[Polynomial]) -> Result<Polynomial> {
    let mut sum = Sum::default();
    for (branch, summand) in case.branches.iter().zip(summands) {
        sum.add(&1.into(), &case.weigh(branch, summand)?, case.scope.meter)?;
    }
    Ok(sum.total())
}
