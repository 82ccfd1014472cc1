//! The strongly connected components of the estimated dependency graph.
//!
//! Every infinite run keeps using the rules of one component, so a search for loops takes them one
//! at a time. The coarser *symbol transition graph* (Sternagel et al., 2019) leads from a defined
//! symbol to each symbol in the outcomes of its rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Cell, Symbol, Term};
use super::{System, Variables};
use crate::math::scc;
use crate::work::{Affine, Budget, affine};

/// If comparing all calls with their rules would take more work, only root symbols are compared.
const MOST_COMPARISONS: usize = 3_000_000;
/// Comparing a call with a left-hand side, by its symbols.
pub const CALL_COMPARED_COST: Affine = affine(8, 1);
/// This many flags are cleared for one unit of work.
const FLAGS_CLEARED_PER_UNIT: usize = 4;
/// Visiting a symbol of the symbol transition graph.
const SYMBOL_VISITED_COST: usize = 2;

/// Rules that may call each other in a cycle.
pub struct Component {
    pub rules: Vec<usize>,
    by_head: FxHashMap<Symbol, Vec<usize>>,
    /// The size of the largest term in its rules.
    pub largest_term: usize,
}

impl Component {
    fn new(system: &System, rules: Vec<usize>) -> Component {
        let mut by_head: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        let mut largest_term: usize = 0;
        for &index in &rules {
            let rule = &system.rules[index];
            by_head.entry(rule.head()).or_default().push(index);
            largest_term = rule
                .sides()
                .map(<[Cell]>::len)
                .fold(largest_term, usize::max);
        }
        Component {
            rules,
            by_head,
            largest_term,
        }
    }

    /// Its rules whose left-hand side starts like `cell`.
    pub fn rules_for(&self, cell: Cell) -> &[usize] {
        let rules = cell.symbol().and_then(|symbol| self.by_head.get(&symbol));
        rules.map_or(&[], Vec::as_slice)
    }

    /// For each symbol, whether the symbol transition graph leads from it to one of its rules.
    pub fn leading_symbols(&self, system: &System, budget: &mut Budget) -> Vec<bool> {
        let mut leading: Vec<bool> = vec![false; system.symbol_names.len()];
        let mut pending: Vec<Symbol> = self.by_head.keys().copied().collect();
        budget.spend(leading.len() / FLAGS_CLEARED_PER_UNIT);
        while let Some(symbol) = pending.pop() {
            budget.spend(SYMBOL_VISITED_COST);
            if !std::mem::replace(&mut leading[symbol], true) {
                pending.extend(&system.callers[symbol]);
            }
        }
        leading
    }
}

impl System {
    /// The components that have a cycle, smallest first.
    pub fn components(&self) -> Vec<Component> {
        let rules = self.rules.len();
        let mut sizes: Vec<usize> = vec![0; self.symbol_names.len()];
        self.rules
            .iter()
            .for_each(|rule| sizes[rule.head()] += CALL_COMPARED_COST.of(rule.lhs.len()));
        let calls = (0..rules).flat_map(|rule| self.calls_of(rule));
        let work = calls.filter_map(|call| Some(sizes[call[0].symbol()?]));
        let precise = work.sum::<usize>() <= MOST_COMPARISONS;
        // The nodes are the rules, followed by the symbols.
        let mut edges: Vec<(usize, usize)> = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let mut targets: Vec<usize> = Vec::new();
            for call in self.calls_of(index) {
                if precise {
                    targets.extend(
                        self.rules_for(call[0])
                            .iter()
                            .filter(|&&next| self.may_call(call, next)),
                    );
                } else {
                    targets.extend(call[0].symbol().map(|symbol| rules + symbol));
                }
            }
            targets.sort_unstable();
            targets.dedup();
            edges.extend(targets.into_iter().map(|target| (index, target)));
            edges.push((rules + rule.head(), index));
        }
        let own_callers: FxHashSet<usize> = edges
            .iter()
            .filter(|(a, b)| a == b)
            .map(|edge| edge.0)
            .collect();
        let mut cycles = scc::components(rules + self.symbol_names.len(), edges);
        cycles.retain(|members| members.len() > 1 || own_callers.contains(&members[0]));
        cycles
            .iter_mut()
            .for_each(|members| members.retain(|&member| member < rules));
        cycles.sort_by_key(|members| (members.len(), members[0]));
        cycles
            .into_iter()
            .map(|members| Component::new(self, members))
            .collect()
    }

    /// Whether steps in the arguments may turn an instance of `call` into a redex of `rule`.
    pub fn may_call(&self, call: &Term, rule: usize) -> bool {
        self.arguments_may_become(call, &self.rules[rule].lhs, Variables::Open)
    }
}
