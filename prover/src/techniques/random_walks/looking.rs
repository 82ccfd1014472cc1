//! The task that looks for loops. Their roots become candidates, and a certain one is a proof.

use meander_schema::Claim;
use meander_schema::certificate::{Counter, Nesting};

use super::context::{Context, Scope};
use super::draft::{Draft, Kind, Mark, Proof, Tree};
use super::loops::{Loop, LoopFinder, Style};
use super::rules;
use super::shape::Shape;
use super::task::Finding;
use super::task::{Boxed, Task};
use crate::api::Theorem;
use crate::work::Budget;
use crate::work::Omitted;

/// Limit on the loops of one turn that are offered as roots.
const MOST_LOOPS_PER_TURN: usize = 500;

pub struct Looking<'a> {
    context: &'a Context<'a>,
    component: usize,
    style: Style,
    /// Nothing is built before the first turn.
    finder: Option<Box<LoopFinder<'a>>>,
}

impl<'a> Looking<'a> {
    pub fn new(context: &'a Context<'a>, component: usize, style: Style) -> Looking<'a> {
        Looking {
            context,
            component,
            style,
            finder: None,
        }
    }
}

impl<'a> Task<'a> for Looking<'a> {
    fn run(&mut self, _: Option<Claim>, budget: &mut Budget) -> Finding {
        let Looking {
            context,
            component,
            style,
            ..
        } = *self;
        let start = || {
            Box::new(LoopFinder::new(
                context.system,
                &context.components[component],
                style,
            ))
        };
        let finder = self.finder.get_or_insert_with(start);
        let mut finding = Finding {
            component,
            ..Finding::default()
        };
        while finding.proof.is_none()
            && let Some(found) = finder.next_loop(budget)
        {
            if !matches!(context.scope, Scope::Only(theorem) if theorem != Theorem::Loops) {
                finding.proof = non_probabilistic_loop(&found, context)
                    .and_then(|proof| context.entered(proof, budget));
            }
            if context.system.limits.allow(
                finding.loops.len() + 1,
                MOST_LOOPS_PER_TURN,
                Omitted::Detail,
            ) {
                finding.loops.push(found);
            }
        }
        finding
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
        Some(Box::new(Looking { finder, ..*self }))
    }
}

/// A loop that leaves nothing to chance is a proof already.
fn non_probabilistic_loop(found: &Loop, context: &Context<'_>) -> Option<Proof> {
    if !found
        .steps
        .iter()
        .all(|(rule, _)| context.system.rules[*rule].is_non_probabilistic())
    {
        return None;
    }
    let leaf = Tree::Leaf(vec![Mark {
        position: found.position.clone(),
        target: 0,
        counter: Counter::Fixed(0),
    }]);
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
    Draft {
        proof_rule: rules::drift(),
        nesting: Nesting::None,
        kinds,
    }
    .with_unit_weights(context.system)
}
