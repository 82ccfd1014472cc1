//! Arguments for termination, with a number for each node.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::integers::{Function, Likelihood, Removal, Stage, StageKind};
use meander_schema::integers::Polynomial;
use meander_schema::number::compare;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::chain::{Chain, Choice};
use super::effort::Effort;
use super::expectation::{Failure, Inequality, Rounding, least_solution, solve, whole};
use super::traps::Traps;
use crate::math::linear::{Elimination, Matrix};
use crate::math::scc::components;
use crate::work::Budget;

/// The checker visits each live case in each stage. This limits the stages times the cases.
const MOST_VISITS: usize = 2_000_000;

/// The values of some nodes. All others have 0.
pub type Values = BTreeMap<usize, Rational>;

pub fn function(values: impl IntoIterator<Item = (usize, Rational)>) -> Function {
    let kept = values.into_iter().filter(|(_, value)| !value.is_zero());
    Function {
        values: kept
            .map(|(node, value)| (node, Polynomial::constant(value)))
            .collect(),
        ..Function::default()
    }
}

/// The greatest expected sum of `cost` over a run, from each node. Inequalities are numbered as choices.
pub async fn expectation(
    chain: &Chain,
    cost: fn(&Choice) -> BigInt,
    effort: &mut Effort,
) -> Result<Vec<Rational>, Failure> {
    let inequality = |choice| Inequality::of(choice, &cost(choice), Some);
    let inequalities = chain.choices.iter().map(inequality).collect_vec();
    least_solution(chain.calls.len(), &inequalities, effort).await
}

/// Some choices, among whose nodes all other calls count as finished.
struct Part<'a> {
    chain: &'a Chain,
    choices: &'a [usize],
    /// Sorted.
    nodes: Vec<usize>,
}

impl<'a> Part<'a> {
    fn new(chain: &'a Chain, choices: &'a [usize]) -> Part<'a> {
        let nodes = choices.iter().map(|&choice| chain.choices[choice].node);
        Part {
            chain,
            choices,
            nodes: nodes.sorted().dedup().collect(),
        }
    }

    fn inequalities(&self, drop: BigInt) -> Vec<Inequality> {
        let unknown = |node: usize| self.nodes.binary_search(&node).ok();
        let inequality =
            |&choice: &usize| Inequality::of(&self.chain.choices[choice], &drop, unknown);
        self.choices.iter().map(inequality).collect()
    }

    fn values(&self, values: Vec<Rational>) -> Values {
        self.nodes.iter().copied().zip(values).collect()
    }

    async fn steps(&self, effort: &mut Effort) -> Result<Values, Failure> {
        let inequalities = self.inequalities(BigInt::one());
        match least_solution(self.nodes.len(), &inequalities, effort).await {
            Ok(values) => Ok(self.values(values)),
            Err(Failure::Unbounded(rows)) => Err(Failure::Unbounded(
                rows.iter().map(|&row| self.choices[row]).collect(),
            )),
            Err(Failure::TooLarge) => Err(Failure::TooLarge),
        }
    }

    /// The least supermartingale that is 1 at the root. If the part is strongly connected and the
    /// root lies in a critical class, there is one unless a strategy is supercritical.
    async fn supermartingale(&self, root: usize, effort: &mut Effort) -> Option<Values> {
        let root = self.nodes.binary_search(&root).ok()?;
        let (at_root, mut others): (Vec<Inequality>, Vec<Inequality>) =
            (self.inequalities(BigInt::zero()).into_iter()).partition(|it| it.unknown == root);
        others.push(Inequality::at_least_one(root));
        let values = solve(self.nodes.len(), &others, Rounding::None, effort)
            .await
            .ok()?;
        let holds = |it: &Inequality| compare(&it.least(&values), &values[root]).is_le();
        at_root.iter().all(holds).then(|| self.values(values))
    }
}

/// A function that does not fall on average under a policy, and so shows that it takes infinitely
/// many steps on average.
pub struct Submartingale {
    /// A node in a class whose spectral radius is at least 1. Its value is 1.
    pub root: usize,
    pub values: Values,
}

impl Submartingale {
    /// The policy has at most one choice for each node.
    pub fn new(chain: &Chain, policy: &[usize], budget: &mut Budget) -> Option<Submartingale> {
        let part = Part::new(chain, policy);
        let mut matrix: Matrix<Rational> = vec![Vec::new(); part.nodes.len()];
        for inequality in part.inequalities(BigInt::zero()) {
            let right = inequality
                .terms
                .iter()
                .map(|(other, weight)| (*other, -whole(weight)));
            let left = (inequality.unknown, whole(&inequality.total));
            matrix[inequality.unknown] = right.chain([left]).collect();
        }
        let elimination = Elimination::new(matrix, budget)?;
        Some(Submartingale {
            root: part.nodes[elimination.stuck?],
            values: part.values(elimination.witness()?),
        })
    }
}

/// Components that have equally many critical ones above them.
#[derive(Default)]
struct Layer {
    subcritical: Vec<usize>,
    critical: Vec<usize>,
    supermartingale: Values,
}

/// Stages that show a chain without traps to be AST. `None` if it is not, or past a limit.
///
/// They go from the start down, so that each function can be 0 on all that lies below.
pub async fn stages(chain: &Chain, effort: &mut Effort) -> Option<Vec<Stage>> {
    let edges =
        (chain.choices.iter()).flat_map(|choice| choice.calls().map(|call| (choice.node, call)));
    let mut depths: Vec<usize> = vec![0; chain.calls.len()];
    let mut layers: Vec<Layer> = vec![Layer::default()];
    for members in components(chain.calls.len(), edges).iter().rev() {
        let choices = members
            .iter()
            .flat_map(|&node| chain.choices_of(node))
            .collect_vec();
        let mut depth = members.iter().map(|&node| depths[node]).max()?;
        let part = Part::new(chain, &choices);
        match part.steps(effort).await {
            Ok(_) => layers[depth].subcritical.extend(&choices),
            Err(Failure::Unbounded(policy)) => {
                let root = Submartingale::new(chain, &policy, &mut effort.budget)?.root;
                let values = part.supermartingale(root, effort).await?;
                layers[depth].supermartingale.extend(values);
                layers[depth].critical.extend(&choices);
                depth += 1;
                layers.resize_with(layers.len().max(depth + 1), Layer::default);
            }
            Err(Failure::TooLarge) => return None,
        }
        for call in choices.iter().flat_map(|&it| chain.choices[it].calls()) {
            depths[call] = depths[call].max(depth);
        }
    }
    if 2 * layers.len() * chain.choices.len() > MOST_VISITS {
        return None;
    }
    let mut stages: Vec<Stage> = Vec::new();
    // Where every branch keeps a positive supermartingale, a critical class would be a trap. So
    // what a critical stage leaves is subcritical, and goes with the next layer.
    let mut left: Vec<usize> = Vec::new();
    for layer in layers {
        left.extend(layer.subcritical);
        if !left.is_empty() {
            let steps = Part::new(chain, &left).steps(effort).await.ok()?;
            let removed = left
                .drain(..)
                .sorted()
                .map(|case| Removal { case, branch: None });
            stages.push(Stage {
                kind: StageKind::Supermartingale(likelihood(BigInt::one())),
                function: function(steps),
                removed: removed.collect(),
            });
        }
        if !layer.critical.is_empty() {
            stages.push(critical_stage(
                chain,
                &layer.critical,
                layer.supermartingale,
                &mut left,
            )?);
        }
    }
    Some(stages)
}

fn likelihood(factor: BigInt) -> Likelihood {
    Likelihood {
        factor: factor.into(),
        exponent: 1,
    }
}

/// Removes the choices with a branch that lowers the supermartingale, and leaves the others.
fn critical_stage(
    chain: &Chain,
    choices: &[usize],
    values: Values,
    left: &mut Vec<usize>,
) -> Option<Stage> {
    let mut removed: Vec<Removal> = Vec::new();
    let mut drops: Vec<Rational> = Vec::new();
    for &case in choices.iter().sorted() {
        let choice = &chain.choices[case];
        let drops_here = choice.branches.iter().map(|branch| {
            let after: Rational = branch
                .calls
                .iter()
                .filter_map(|call| values.get(call))
                .sum();
            (&values[&choice.node] - after, branch.index_in_proof)
        });
        let (drop, branch) = drops_here.max_by(|one, other| compare(&one.0, &other.0))?;
        if drop.is_positive() {
            drops.push(drop);
            removed.push(Removal {
                case,
                branch: Some(branch),
            });
        } else {
            left.push(case);
        }
    }
    let least_drop = drops.into_iter().min_by(compare)?;
    let totals = choices.iter().map(|&choice| &chain.choices[choice].total);
    Some(Stage {
        kind: StageKind::Supermartingale(likelihood(totals.max()?.clone())),
        function: function(
            values
                .into_iter()
                .map(|(node, value)| (node, value / &least_drop)),
        ),
        removed,
    })
}

/// Shows a sequential chain without traps to be SAST, however long its expectation is: the variant
/// counts the steps along exits.
pub fn variant_stage(chain: &Chain, traps: &Traps) -> Stage {
    let unfinished = || {
        traps
            .others
            .iter()
            .copied()
            .filter(|&node| !chain.choices_of(node).is_empty())
    };
    let variant = unfinished()
        .zip(1..)
        .map(|(node, rank): (usize, u64)| (node, whole(&rank.into())));
    let totals = chain.choices.iter().map(|choice| choice.total.clone());
    let factor = totals.fold(BigInt::from(chain.calls.len()), BigInt::max);
    let removal = |(case, exit): (usize, &Option<usize>)| Removal {
        case,
        branch: exit.map(|place| chain.choices[case].branches[place].index_in_proof),
    };
    Stage {
        kind: StageKind::Variant(likelihood(factor), function(variant)),
        function: function(unfinished().map(|node| (node, Rational::one()))),
        removed: traps.exits.iter().enumerate().map(removal).collect(),
    }
}
