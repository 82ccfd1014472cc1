//! The subterm criterion, which shows cheaply that a component has no infinite chain.
//!
//! Each defined symbol is projected to one argument. In every dependency pair, the call's argument
//! has to be a subterm of the left-hand side's. The pairs in which it is a proper subterm cannot
//! occur infinitely often, and are removed.

use itertools::Itertools;

use super::term::{Symbol, Term, TermExt};
use super::{Component, System};
use crate::math::scc;
use crate::work::Budget;

/// The criterion is not tried on a component with more dependency pairs.
const MOST_SUBTERM_PAIRS: usize = 200;
/// The most projections that are tried.
const MOST_PROJECTIONS: usize = 300;

/// A dependency pair: a rule and one of its calls.
type Pair<'a> = (usize, &'a Term);

/// The chosen argument of each defined symbol.
type Projection = Vec<(Symbol, usize)>;

impl System {
    /// Whether the subterm criterion removes all dependency pairs of the component. If it does so
    /// for every component, the system terminates. It answers `false` if a limit is reached.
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

    /// The pairs that remain after one application of the criterion.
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

    /// Finds a projection under which all pairs decrease weakly and some strictly. The pairs are
    /// given as left-hand side and call. Also returns which are strict.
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
                    if budget.is_exhausted() {
                        return None;
                    }
                    let before = lhs.at(project(lhs)?);
                    let after = call.at(project(call)?);
                    Some((0..before.len()).position(|offset| before.at(offset) == after)? > 0)
                };
                let shrinks: Vec<bool> =
                    cycle.iter().map(shrinks).collect::<Option<Vec<bool>>>()?;
                shrinks.contains(&true).then_some((arguments, shrinks))
            })
    }
}
