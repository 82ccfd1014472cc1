//! What one pass of the search prepares before its first task.

use std::sync::Arc;

use super::context::{Context, ProofFilter};
use super::reached::Reached;
use super::space::SearchSpace;
use crate::engine::Question;
use crate::trs::{Component, Sorts, Start, System};
use crate::work::{Budget, Deadline, Omitted, Work};

/// The work of ruling components out by the subterm criterion.
const SUBTERM_CRITERION_EFFORT: Work = 30_000_000;
/// One part in this many of a pass's effort goes into what the start terms rewrite to.
const REACHING_PART: Work = 30;

/// The components of the dependency graph that a disproof may use.
pub fn looping_components(question: &Question<'_>) -> Arc<Vec<Component>> {
    let strategy = question.strategy();
    question.analysis(strategy, || {
        looping(&question.system(strategy), question.deadline)
    })
}

/// With probabilities, a component that terminates may still multiply what another one feeds it.
pub fn looping(system: &System, deadline: &Deadline) -> Vec<Component> {
    let budget = &mut Budget::new(SUBTERM_CRITERION_EFFORT, deadline);
    let is_reached = system.reachable_symbols(&system.start);
    let mut components = system.components();
    components.retain(|it| {
        it.rules
            .iter()
            .any(|&rule| is_reached[system.rules[rule].head()])
    });
    if system.is_non_probabilistic() {
        components.retain(|component| !system.descends(component, budget));
    } else if components.iter().all(|it| system.descends(it, budget)) {
        components.clear();
    }
    components
}

pub struct Pass<'a> {
    sorts: Option<Sorts<'a>>,
    reached: Option<Reached<'a>>,
    /// Without those two.
    context: Context<'a>,
}

impl<'a> Pass<'a> {
    pub fn new(
        question: &Question<'_>,
        space: &'a SearchSpace,
        components: &'a [Component],
        effort: Work,
        deadline: &'a Deadline,
    ) -> Pass<'a> {
        let sorts = Sorts::infer(space, &space.limits);
        let mut reached = reached_from(&space.start, space, sorts.as_ref());
        if let Some(reached) = &mut reached
            && reached.explore(&mut Budget::new(effort / REACHING_PART, deadline))
        {
            space.limits.note(Omitted::Detail);
        }
        let context = Context {
            system: space,
            is_non_probabilistic: space.is_non_probabilistic(),
            copies_variables: space.copies_variables(),
            sorts: None,
            components,
            reached: None,
            goal: question.goal(),
            filter: question
                .options
                .only
                .map_or(ProofFilter::Everything, ProofFilter::Only),
            effort,
            is_open_ended: question.is_open_ended(),
            wants_one_tree: true,
            deadline,
            threads: question.threads,
        };
        Pass {
            sorts,
            reached,
            context,
        }
    }

    pub fn context(&self) -> Context<'_> {
        Context {
            sorts: self.sorts.as_ref(),
            reached: self.reached.as_ref(),
            ..self.context
        }
    }
}

pub fn reached_from<'a>(
    start: &Start,
    space: &'a SearchSpace,
    sorts: Option<&Sorts<'_>>,
) -> Option<Reached<'a>> {
    let terms = match start {
        Start::All => return None,
        Start::Basic => space.basic_terms(sorts),
        Start::One(term) => vec![term.clone()],
    };
    Some(Reached::new(space, terms))
}
