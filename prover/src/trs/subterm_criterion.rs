//! The subterm criterion, which shows for many components that they have no loop.

use itertools::Itertools;

use super::{Component, System};
use crate::math::scc;
use crate::trs::term::{Symbol, Term, TermExt};
use crate::work::Budget;

/// A component with more calls is not tried by the subterm criterion.
const MOST_SUBTERM_PAIRS: usize = 200;
/// The choices of arguments that the subterm criterion tries.
const MOST_PROJECTIONS: usize = 300;

/// A rule and one of its calls.
type Pair<'a> = (usize, &'a Term);

/// An argument for each function.
type Projection = Vec<(Symbol, usize)>;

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

    /// The pairs that stay once those that make an argument smaller are gone.
    fn without_descending<'a>(
        &self,
        cycle: &[Pair<'a>],
        budget: &mut Budget,
    ) -> Option<Vec<Pair<'a>>> {
        let sides: Vec<(&Term, &Term)> = cycle
            .iter()
            .map(|&(rule, call)| (&self.rules[rule].lhs[..], call))
            .collect();
        let (_, shrinks) = self.descending_arguments(&sides, budget)?;
        Some(
            cycle
                .iter()
                .zip(shrinks)
                .filter(|(_, shrinks)| !shrinks)
                .map(|(pair, _)| *pair)
                .collect(),
        )
    }

    /// For a cycle of left-hand sides and their calls, picks an argument of each function that no
    /// call makes larger and some call makes smaller. Also tells which calls do.
    pub fn descending_arguments(
        &self,
        cycle: &[(&Term, &Term)],
        budget: &mut Budget,
    ) -> Option<(Projection, Vec<bool>)> {
        let heads = cycle.iter().filter_map(|(lhs, _)| lhs[0].symbol()).unique();
        let choices =
            heads.map(|head| (0..self.arities[head]).map(move |argument| (head, argument)));
        choices
            .multi_cartesian_product()
            .take(MOST_PROJECTIONS)
            .find_map(|arguments| {
                budget.spend(arguments.len());
                let project = |term: &Term| {
                    let (_, argument) = arguments
                        .iter()
                        .find(|(head, _)| term[0].symbol() == Some(*head))?;
                    term.arguments(0).nth(*argument)
                };
                let shrinks = |&(lhs, call): &(&Term, &Term)| {
                    budget.spend(lhs.len() + arguments.len());
                    (!budget.is_exhausted()).then_some(())?;
                    let (before, after) = (lhs.at(project(lhs)?), call.at(project(call)?));
                    Some((0..before.len()).position(|offset| before.at(offset) == after)? > 0)
                };
                let shrinks: Vec<bool> =
                    cycle.iter().map(shrinks).collect::<Option<Vec<bool>>>()?;
                shrinks.contains(&true).then_some((arguments, shrinks))
            })
    }
}
