//! Short derivations by rules that leave nothing to chance.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::caps::Cut;
use crate::system::System;
use crate::term::{Path, Term, TermBuf, TermExt, Variable};

/// Each step's rule and position.
pub type Steps = Vec<(usize, Path)>;
pub type Derivations = Vec<(Variable, Steps)>;

/// How many terms one search looks at.
const MOST_TERMS: usize = 250;

/// Searches breadth first for a term that `is_goal` accepts.
pub fn derive<T>(
    system: &System,
    start: TermBuf,
    budget: &mut Budget,
    mut is_goal: impl FnMut(&Term) -> Option<T>,
) -> Option<(T, Steps)> {
    if let Some(found) = is_goal(&start) {
        return Some((found, Steps::new()));
    }
    let most_symbols = 60 + 4 * start.len();
    let mut seen: FxHashSet<TermBuf> = FxHashSet::default();
    // Each term, with the earlier term, the rule and the offset that lead to it.
    let mut reached: Vec<(TermBuf, (usize, usize, usize))> = vec![(start, (0, 0, 0))];
    let mut next: usize = 0;
    while next < reached.len()
        && system
            .caps
            .allow(reached.len() + 1, MOST_TERMS, Cut::Detail)
    {
        let term = reached[next].0.clone();
        for offset in system
            .calls(&term)
            .filter(|&offset| system.has_settled_arguments(term.at(offset)))
        {
            for &rule in system
                .rules_for(term[offset])
                .iter()
                .filter(|&&rule| system.rules[rule].is_certain())
            {
                budget.spend(10);
                let Some(result) = system.rules[rule]
                    .rewrite(&term, offset, most_symbols)
                    .and_then(|mut results| results.pop())
                else {
                    continue;
                };
                budget.spend(120 + 6 * result.len());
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
                        .map(|(from, rule, offset)| (rule, reached[from].0.path_to(offset)))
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
