//! The task that looks for loops. Looping terms become candidate roots, and a loop of
//! non-probabilistic rules is a proof by itself.

use meander_schema::Claim;
use meander_schema::certificate::{Counter, Nesting};

use super::context::{Context, ProofFilter};
use super::draft::{Draft, Kind, Tree, WalkProof};
use super::loops::{LoopFinder, LoopSearchMode, LoopingTerm};
use super::rules;
use super::shape::Shape;
use super::task::{Boxed, Task, TaskReport};
use crate::api::Theorem;
use crate::work::{Budget, Omitted};

/// Limit on the loops of one turn that are offered as roots.
const MOST_LOOPS_PER_TURN: usize = 500;

pub struct LoopTask<'a> {
    context: &'a Context<'a>,
    component: usize,
    mode: LoopSearchMode,
    /// `None` until the first turn, so that a task that never runs takes no memory.
    finder: Option<Box<LoopFinder<'a>>>,
}

impl<'a> LoopTask<'a> {
    pub fn new(context: &'a Context<'a>, component: usize, mode: LoopSearchMode) -> LoopTask<'a> {
        LoopTask {
            context,
            component,
            mode,
            finder: None,
        }
    }
}

impl<'a> Task<'a> for LoopTask<'a> {
    fn run(&mut self, _: Option<Claim>, budget: &mut Budget) -> TaskReport {
        let context = self.context;
        let component = self.component;
        let start = || LoopFinder::new(context.system, &context.components[component], self.mode);
        let finder = self.finder.get_or_insert_with(|| Box::new(start()));
        let mut report = TaskReport::new(component);
        while report.proof.is_none()
            && let Some(found) = finder.next_loop(budget)
        {
            if !matches!(context.filter, ProofFilter::Only(theorem) if theorem != Theorem::Loops) {
                report.proof = non_probabilistic_loop(&found, context)
                    .and_then(|proof| context.entered(proof, budget));
            }
            if context.system.limits.allow(
                report.loops.len() + 1,
                MOST_LOOPS_PER_TURN,
                Omitted::Detail,
            ) {
                report.loops.push(found);
            }
        }
        report
    }

    fn is_finished(&self) -> bool {
        self.finder
            .as_ref()
            .is_some_and(|finder| finder.is_finished())
    }

    fn strongest_claim(&self) -> Claim {
        Claim::NotAst
    }

    fn bytes(&self) -> usize {
        self.finder.as_ref().map_or(0, |finder| finder.bytes())
    }

    fn split(&mut self) -> Option<Boxed<'a>> {
        let finder = Some(Box::new(self.finder.as_mut()?.split()));
        Some(Box::new(LoopTask { finder, ..*self }))
    }
}

/// The proof of not AST from a loop whose rules all have a single outcome.
fn non_probabilistic_loop(found: &LoopingTerm, context: &Context<'_>) -> Option<WalkProof> {
    if !found
        .steps
        .iter()
        .all(|(rule, _)| context.system.rules[*rule].is_non_probabilistic())
    {
        return None;
    }
    let leaf = Tree::marked(found.position.clone(), 0, Counter::Fixed(0));
    let steps = found.steps.iter().rev();
    let tree = steps.fold(leaf, |rest, (rule, position)| Tree::Step {
        rule: *rule,
        position: position.clone(),
        children: vec![rest],
    });
    let kinds = vec![Kind {
        shape: Shape::plain(&found.root),
        tree,
    }];
    Draft::new(rules::drift(), Nesting::None, kinds).with_unit_weights(context.system)
}
