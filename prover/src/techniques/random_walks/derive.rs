//! Short derivations by non-probabilistic rules, found by breadth-first search.
//!
//! Some marks hold only up to rewriting: `double(s(x))` is not `s(s(double(x)))`, but rewrites to
//! it.

use rustc_hash::FxHashSet;

use super::space::SearchSpace;
use super::tuning::LARGEST_PUMPED_TERM;
use crate::trs::term::{Cell, Position, Substitution, Term, TermBuf, TermExt, Variable};
use crate::work::{Affine, Budget, Omitted, affine};

/// Limit on the terms that the search for one derivation looks at.
const MOST_DERIVED_TERMS: usize = 250;
/// Limit on the symbols of a term in a derivation, per symbol of its first term.
const LARGEST_DERIVED_TERM: Affine = affine(60, 4);

/// The cost of trying a rule at a position.
const DERIVATION_RULE_COST: usize = 10;
/// The cost of storing a term, per symbol.
const DERIVED_TERM_COST: Affine = affine(120, 6);
/// The cost of setting up the derivation for one variable.
const DERIVATION_COST: usize = 200;

/// Each step's rule and position.
pub type Steps = Vec<(usize, Position)>;
pub type Derivations = Vec<(Variable, Steps)>;

/// Searches breadth first for a reduct of `start` that `is_goal` accepts.
pub fn derive<T>(
    system: &SearchSpace,
    start: TermBuf,
    budget: &mut Budget,
    mut is_goal: impl FnMut(&Term) -> Option<T>,
) -> Option<(T, Steps)> {
    if let Some(found) = is_goal(&start) {
        return Some((found, Steps::new()));
    }
    let most_symbols = LARGEST_DERIVED_TERM.of(start.len());
    let mut seen: FxHashSet<TermBuf> = FxHashSet::default();
    // Each term, with the earlier term, the rule and the offset that lead to it.
    let mut reached: Vec<(TermBuf, (usize, usize, usize))> = vec![(start, (0, 0, 0))];
    let mut next: usize = 0;
    while next < reached.len()
        && system
            .limits
            .allow(reached.len() + 1, MOST_DERIVED_TERMS, Omitted::Detail)
    {
        let term = reached[next].0.clone();
        for offset in system
            .calls(&term)
            .filter(|&offset| system.has_settled_arguments(term.at(offset)))
        {
            for &rule in system
                .rules_for(term[offset])
                .iter()
                .filter(|&&rule| system.rules[rule].is_non_probabilistic())
            {
                budget.spend(DERIVATION_RULE_COST);
                let Some(result) = system.rules[rule]
                    .rewrite(&term, offset, most_symbols)
                    .and_then(|mut results| results.pop())
                else {
                    continue;
                };
                budget.spend(DERIVED_TERM_COST.of(result.len()));
                if !seen.insert(result.clone()) {
                    continue;
                }
                let found = is_goal(&result);
                reached.push((result, (next, rule, offset)));
                if let Some(found) = found {
                    let origins =
                        std::iter::successors(Some((next, rule, offset)), |&(from, _, _)| {
                            (from > 0).then(|| reached[from].1)
                        });
                    let mut steps: Steps = origins
                        .map(|(from, rule, offset)| (rule, reached[from].0.position_of(offset)))
                        .collect();
                    steps.reverse();
                    return Some((found, steps));
                }
            }
        }
        next += 1;
    }
    None
}

/// Finds one `n` in `range` and, for each variable `y`, a derivation from `y before then` to
/// `y pumpⁿ after`. Empty derivations are left out.
pub fn derivations(
    system: &SearchSpace,
    variables: &[Variable],
    [before, then, pump, after]: [&Substitution; 4],
    mut range: (i32, i32),
    budget: &mut Budget,
) -> Option<(i32, Derivations)> {
    let mut derivations = Derivations::new();
    for &variable in variables {
        let mut pumped: Option<TermBuf> =
            pump.power(&[Cell::var(variable)], range.0, LARGEST_PUMPED_TERM);
        let mut goals: Vec<TermBuf> = Vec::new();
        let is_goal = |term: &Term| {
            // The goals grow, so they are built only up to the size that is needed.
            while goals.len() as i32 <= range.1 - range.0
                && goals.last().is_none_or(|goal| goal.len() < term.len())
            {
                let Some(current) = pumped.take() else { break };
                goals.extend(after.apply(&current, LARGEST_PUMPED_TERM));
                pumped = pump
                    .apply(&current, LARGEST_PUMPED_TERM)
                    .filter(|next| *next != current);
            }
            goals.iter().position(|goal| goal == term)
        };
        budget.spend(DERIVATION_COST);
        let (extra, steps) = derive(
            system,
            then.apply(&before.image(variable), LARGEST_PUMPED_TERM)?,
            budget,
            is_goal,
        )?;
        if pump.image(variable) != [Cell::var(variable)] {
            range = (range.0 + extra as i32, range.0 + extra as i32);
        }
        derivations.extend((!steps.is_empty()).then_some((variable, steps)));
    }
    Some((range.0, derivations))
}
