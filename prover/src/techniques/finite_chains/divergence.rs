//! Disproofs: by a submartingale of a critical class, and by the probability of reaching a trap.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::integers::{Disproof, Divergence, Function};
use meander_schema::number::{compare, reduced};
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::effort::Effort;
use super::expectation::{Inequality, least_solution};
use super::strategy::{Paths, Strategy};
use super::termination::{Submartingale, function};
use super::traps::Traps;

/// A disproof of AST, with the logarithm of the probability of running for ever that it shows.
pub type Rated = (f64, Disproof);

/// `M = D`, under the policy that the submartingale was made for.
pub fn not_past(paths: &Paths<'_>, policy: &[usize], found: &Submartingale) -> Disproof {
    let chain = paths.chain;
    let choices: BTreeMap<usize, usize> = policy
        .iter()
        .map(|&it| (chain.choices[it].node, it))
        .collect();
    let value = |node: &usize| found.values.get(node).filter(|it| it.is_positive());
    let strategy = Strategy::new(
        paths,
        found.root,
        |node| choices[&node],
        |calls| {
            calls
                .iter()
                .positions(|call| value(call).is_some())
                .collect()
        },
    );
    let mut growth = Rational::one();
    for node in &strategy.nodes {
        for branch in &chain.choices[choices[node]].branches {
            let after: Rational = branch.calls.iter().filter_map(value).sum();
            growth = std::cmp::max_by(growth, (after - &found.values[node]).ceil(), compare);
        }
    }
    let m = function(
        strategy
            .nodes
            .iter()
            .map(|node| found.values[node].clone())
            .enumerate(),
    );
    let divergence = Divergence::Submartingale {
        d: m.clone(),
        m,
        denominators: Function::default(),
        r: Function::default(),
        growth,
    };
    strategy.disproof(Claim::NotPast, divergence)
}

/// Follows one call of each outcome. `M` is the probability that it reaches a trap, and `D = 1`.
/// For a sequential chain, that is the exact probability of running for ever.
pub async fn by_traps(paths: &Paths<'_>, traps: &Traps, effort: &mut Effort) -> Option<Rated> {
    let chain = paths.chain;
    let nodes = 0..chain.calls.len();
    let trapping: Vec<Option<usize>> = nodes
        .clone()
        .map(|node| traps.choice(chain, node))
        .collect();
    // Without the probabilities, there still is the likeliest path into a trap.
    let in_traps = || {
        trapping
            .iter()
            .map(|it| Rational::from(BigInt::from(u8::from(it.is_some()))))
            .collect()
    };
    let greatest: Vec<Rational> = reaching(chain, &trapping, effort)
        .await
        .unwrap_or_else(in_traps);
    let followed = |calls: &[usize]| {
        let key = |call: usize| (trapping[call].is_some(), &greatest[call]);
        calls.iter().position_max_by(|&&one, &&other| {
            (key(one).0.cmp(&key(other).0)).then_with(|| compare(key(one).1, key(other).1))
        })
    };
    // The probability of missing every trap, which is to be rounded up where it is too long.
    let missing = |choice: usize| {
        let choice = &chain.choices[choice];
        let mut inequality = Inequality::at_least_one(choice.node);
        inequality.total = choice.total.clone();
        inequality.constant = BigInt::zero();
        for branch in &choice.branches {
            match followed(&branch.calls) {
                Some(call) => inequality
                    .terms
                    .push((branch.calls[call], branch.weight.clone())),
                None => inequality.constant += &branch.weight,
            }
        }
        inequality
    };
    let complement = |it: &Rational| Rational::new_raw(it.denom() - it.numer(), it.denom().clone());
    let least_missing: Vec<Rational> = greatest.iter().map(complement).collect();
    let mut policy: Vec<Option<usize>> = trapping.clone();
    let mut inequalities: Vec<Inequality> = Vec::new();
    for node in nodes.filter(|&node| trapping[node].is_none()) {
        let choices = chain
            .choices_of(node)
            .filter(|_| greatest[node].is_positive());
        let rated = choices.map(|choice| (missing(choice).least(&least_missing), choice));
        policy[node] = rated
            .min_by(|one, other| compare(&one.0, &other.0))
            .map(|it| it.1);
        inequalities.push(policy[node].map_or(Inequality::at_least_one(node), missing));
    }
    let values: Vec<Rational> = match least_solution(policy.len(), &inequalities, effort).await {
        Ok(values) => values.iter().map(complement).collect(),
        Err(_) => in_traps(),
    };
    let (rating, first) = paths.best(|node| values[node].to_f64().unwrap_or(0.0))?;
    let choice = |node: usize| policy[node].expect("a node of positive value has a choice");
    let strategy = Strategy::new(paths, first, choice, |calls| {
        Vec::from_iter(followed(calls).filter(|&call| values[calls[call]].is_positive()))
    });
    let m = strategy
        .nodes
        .iter()
        .map(|&it| reduced(values[it].numer(), values[it].denom()));
    let divergence = Divergence::Submartingale {
        m: function(m.enumerate()),
        denominators: Function::default(),
        d: function(strategy.nodes.iter().map(|_| Rational::one()).enumerate()),
        r: Function::default(),
        growth: Rational::zero(),
    };
    Some((rating, strategy.disproof(Claim::NotAst, divergence)))
}

/// For each node, the greatest probability that one followed call reaches a trap.
async fn reaching(
    chain: &Chain,
    trapping: &[Option<usize>],
    effort: &mut Effort,
) -> Option<Vec<Rational>> {
    let traps = trapping.iter().positions(Option::is_some);
    let mut inequalities: Vec<Inequality> = traps.map(Inequality::at_least_one).collect();
    // Several calls share a further unknown, which is at least each of them.
    let mut maxima: FxHashMap<&[usize], usize> = FxHashMap::default();
    for choice in chain
        .choices
        .iter()
        .filter(|it| trapping[it.node].is_none())
    {
        let mut terms: Vec<(usize, BigInt)> = Vec::new();
        for branch in &choice.branches {
            let next = chain.calls.len() + maxima.len();
            let unknown = match branch.calls[..] {
                [] => continue,
                [call] => call,
                _ => *maxima.entry(&branch.calls).or_insert(next),
            };
            if unknown == next {
                inequalities.extend(branch.calls.iter().map(|&call| Inequality {
                    unknown,
                    total: BigInt::one(),
                    constant: BigInt::zero(),
                    terms: vec![(call, BigInt::one())],
                }));
            }
            terms.push((unknown, branch.weight.clone()));
        }
        inequalities.push(Inequality {
            unknown: choice.node,
            total: choice.total.clone(),
            constant: BigInt::zero(),
            terms,
        });
    }
    let unknowns = chain.calls.len() + maxima.len();
    let mut values = least_solution(unknowns, &inequalities, effort).await.ok()?;
    values.truncate(chain.calls.len());
    Some(values)
}
