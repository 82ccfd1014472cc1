//! One try at a proof: a family of kinds, whose graph is grown and solved in turns.

use meander_schema::Claim;

use super::Context;
use crate::budget::{Budget, Work};
use crate::draft::{Draft, Kind, Proof};
use crate::graph::{Family, Graph, Valuation};
use crate::options::Theorem;

/// Solving may take this much work for each node and edge, and some more for small graphs.
const SOLVING_PER_ITEM: Work = 200;
const SOLVING_BASE: Work = 200_000;

pub struct Attempt<'a> {
    graph: Graph<'a>,
    /// The size of the graph when it was last solved.
    solved_size: usize,
}

impl<'a> Attempt<'a> {
    pub fn new(context: &'a Context<'a>, component: usize, family: Family) -> Attempt<'a> {
        let largest_term = context.components[component].largest_term;
        let graph = Graph::new(
            context.system,
            context.leading_symbols(component),
            family,
            largest_term,
        );
        Attempt {
            graph,
            solved_size: 0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.graph.is_complete()
    }

    pub fn bytes(&self) -> usize {
        self.graph.bytes()
    }

    /// Explores further and returns a proof of at least `wanted`, if there is one now.
    pub fn run(
        &mut self,
        context: &Context<'_>,
        wanted: Claim,
        budget: &mut Budget,
    ) -> Option<Proof> {
        self.graph.explore(budget);
        let size = self.graph.size();
        if 2 * size < 3 * self.solved_size && !self.graph.is_complete() {
            return None;
        }
        self.solved_size = size;
        let most = SOLVING_BASE + SOLVING_PER_ITEM * size as Work;
        budget
            .overdraw(most, |budget| self.single_tree(context, budget))
            .filter(|proof| proof.claim >= wanted)
    }

    /// The strongest proof by one of the paper's theorems.
    fn single_tree(&self, context: &Context<'_>, budget: &mut Budget) -> Option<Proof> {
        let Family {
            shapes, nesting, ..
        } = self.graph.family();
        let mut prove = |valuation: Valuation| {
            let tree = self.graph.lowest_tree(valuation, budget)?;
            budget.spend(400 * tree.size());
            let kinds = vec![Kind {
                shape: shapes[0].clone(),
                tree,
            }];
            Draft {
                nesting: *nesting,
                kinds,
            }
            .with_unit_weights(context.system)
        };
        if context.options.only == Some(Theorem::Loops) {
            return prove(Valuation::EveryLeaf);
        }
        let first = prove(Valuation::AtLeastOne)?;
        if first.claim == Claim::NotAst {
            return Some(first);
        }
        let loops = if shapes[0].pump.is_none() {
            prove(Valuation::EveryLeaf)
        } else {
            None
        };
        loops.or_else(|| prove(Valuation::AboveOne)).or(Some(first))
    }
}
