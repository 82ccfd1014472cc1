//! The subterm criterion, which shows for many components that they have no loop.

use super::{Component, System};
use crate::config::{MOST_PROJECTIONS, MOST_SUBTERM_PAIRS};
use crate::support::budget::Budget;
use crate::support::scc;
use crate::term::{Symbol, Term, TermExt};

/// A rule and one of its calls.
type Pair<'a> = (usize, &'a Term);

impl System {
    /// Whether every infinite sequence through the component has a shorter one inside an argument.
    /// If that holds for all components, there is none at all. In doubt, it does not hold.
    pub fn descends(&self, component: &Component, budget: &mut Budget) -> bool {
        let pairs = component.rules.iter().flat_map(|&rule| {
            self.calls_of(rule)
                .filter(|call| !component.rules_for(call[0]).is_empty())
                .map(move |call| (rule, call))
        });
        let pairs: Vec<Pair<'_>> = pairs.take(MOST_SUBTERM_PAIRS + 1).collect();
        pairs.len() <= MOST_SUBTERM_PAIRS && self.cycles_descend(&pairs, budget)
    }

    fn cycles_descend(&self, pairs: &[Pair<'_>], budget: &mut Budget) -> bool {
        budget.spend(pairs.len() * self.size_of(pairs));
        if budget.is_exhausted() {
            return false;
        }
        let follows = |from: usize, to: usize| self.may_call(pairs[from].1, pairs[to].0);
        let all = (0..pairs.len()).flat_map(|from| (0..pairs.len()).map(move |to| (from, to)));
        let cycles = scc::components(pairs.len(), all.filter(|&(from, to)| follows(from, to)));
        cycles
            .into_iter()
            .filter(|cycle| cycle.len() > 1 || follows(cycle[0], cycle[0]))
            .all(|cycle| {
                let cycle: Vec<Pair<'_>> = cycle.into_iter().map(|pair| pairs[pair]).collect();
                self.without_descending(&cycle, budget)
                    .is_some_and(|rest| self.cycles_descend(&rest, budget))
            })
    }

    fn size_of(&self, pairs: &[Pair<'_>]) -> usize {
        pairs
            .iter()
            .map(|&(rule, _)| self.rules[rule].lhs.len())
            .sum()
    }

    /// Picks an argument for each head symbol that no pair makes larger and some pair makes smaller,
    /// and returns the pairs that keep it as it is.
    fn without_descending<'a>(
        &self,
        cycle: &[Pair<'a>],
        budget: &mut Budget,
    ) -> Option<Vec<Pair<'a>>> {
        let mut heads: Vec<Symbol> = cycle
            .iter()
            .map(|(rule, _)| self.rules[*rule].head())
            .collect();
        heads.sort_unstable();
        heads.dedup();
        let projections = heads.iter().fold(1, |count: usize, &head| {
            count.saturating_mul(self.arities[head])
        });
        (0..projections.min(MOST_PROJECTIONS)).find_map(|projection| {
            budget.spend(self.size_of(cycle));
            (!budget.is_exhausted()).then_some(())?;
            // The projection's digits, in the mixed radix of the arities, are the arguments.
            let project = |term: &Term| {
                let head = term[0].symbol()?;
                let before = heads.iter().take_while(|&&other| other < head);
                term.arguments(0).nth(
                    before.fold(projection, |rest, &other| rest / self.arities[other])
                        % self.arities[head],
                )
            };
            let mut unchanged: Vec<Pair<'a>> = Vec::new();
            for &(rule, call) in cycle {
                let lhs = &self.rules[rule].lhs;
                let (before, after) = (lhs.at(project(lhs)?), call.at(project(call)?));
                let place = (0..before.len()).position(|offset| before.at(offset) == after)?;
                unchanged.extend((place == 0).then_some((rule, call)));
            }
            (unchanged.len() < cycle.len()).then_some(unchanged)
        })
    }
}
