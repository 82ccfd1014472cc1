//! Runs a list of attempts, each within its own budget, and keeps the graphs that they share.

use std::sync::Arc;

use super::graph::Graph;
use super::refinement::{Level, Refinement};
use super::strategy::Strategy;
use super::system::{Call, System};
use crate::engine::{Question, Turn};
use crate::work::{Budget, Work};

/// With a time-out, the attempts that ran out of work are repeated with this many times as much.
const GROWTH: Work = 6;

/// What a search may spend without a time-out.
#[derive(Clone, Copy)]
pub struct Effort {
    pub attempt: Work,
    pub total: Work,
}

/// Hands out the attempts of a plan. The search pauses between them.
pub struct Schedule<'a, Attempt> {
    turn: &'a Turn,
    is_open_ended: bool,
    effort: Effort,
    spent: Work,
    /// The next one comes last.
    pending: Vec<Attempt>,
    /// Those that ran out of work.
    unfinished: Vec<Attempt>,
}

impl<'a, Attempt: Copy> Schedule<'a, Attempt> {
    pub fn new(question: &Question<'_>, turn: &'a Turn, plan: &[Attempt], effort: Effort) -> Self {
        Schedule {
            turn,
            is_open_ended: question.is_open_ended(),
            effort,
            spent: 0,
            pending: plan.iter().rev().copied().collect(),
            unfinished: Vec::new(),
        }
    }

    pub fn next(&mut self) -> Option<(Attempt, Budget)> {
        if self.pending.is_empty() && self.is_open_ended {
            self.pending = self.unfinished.drain(..).rev().collect();
            self.effort.attempt = self.effort.attempt.saturating_mul(GROWTH);
        }
        if self.spent >= self.effort.total && !self.is_open_ended {
            return None;
        }
        let budget = Budget::new(self.effort.attempt, &self.turn.deadline);
        Some((self.pending.pop()?, budget))
    }

    pub async fn pause(&mut self, attempt: Attempt, budget: &Budget) {
        self.spent += budget.spent();
        self.unfinished
            .extend(budget.is_exhausted().then_some(attempt));
        self.turn.pause(budget.spent()).await;
    }
}

/// The graphs of one strategy from some starts, each built when it is first asked for.
#[derive(Clone)]
pub struct Graphs {
    pub system: Arc<System>,
    strategy: Arc<Strategy>,
    starts: Vec<Call>,
    /// A level has no graph if that is too large. Levels that agree share theirs.
    built: Vec<(Level, Refinement, Option<Arc<Graph>>)>,
}

impl Graphs {
    pub fn new(system: &Arc<System>, strategy: &Arc<Strategy>, starts: Vec<Call>) -> Graphs {
        Graphs {
            system: Arc::clone(system),
            strategy: Arc::clone(strategy),
            starts,
            built: Vec::new(),
        }
    }

    pub fn from_starts(system: &Arc<System>, strategy: &Arc<Strategy>) -> Graphs {
        let starts = system.starts.iter().map(|start| start.call.clone());
        Graphs::new(system, strategy, starts.collect())
    }

    pub fn get(&mut self, level: Level, budget: &mut Budget) -> Option<Arc<Graph>> {
        if let Some((.., graph)) = self.built.iter().find(|it| it.0 == level) {
            return graph.clone();
        }
        let coarse = match level {
            Level::Values => Some(self.get(Level::Guards, budget)?),
            _ => None,
        };
        let refinement = Refinement::new(
            &self.system,
            &self.strategy,
            level,
            coarse.as_deref(),
            budget,
        );
        let graph = match self.built.iter().find(|it| it.1 == refinement) {
            Some((.., graph)) => graph.clone(),
            None => {
                let built = Graph::new(
                    &self.system,
                    &self.strategy,
                    &refinement,
                    &self.starts,
                    budget,
                );
                let earlier = self.built.iter().flat_map(|it| &it.2);
                built.map(
                    |built| match earlier.into_iter().find(|it| it.has_nodes_of(&built)) {
                        Some(same) => Arc::clone(same),
                        None => Arc::new(built),
                    },
                )
            }
        };
        if !budget.is_exhausted() {
            self.built.push((level, refinement, graph.clone()));
        }
        graph
    }
}

/// What has been tried in vain on which graph.
#[derive(Clone)]
pub struct Failures<Task>(Vec<(Arc<Graph>, Task)>);

impl<Task: PartialEq> Failures<Task> {
    pub fn new() -> Self {
        Failures(Vec::new())
    }

    /// Runs the job, unless it has failed before with work to spare.
    pub fn attempt<T>(
        &mut self,
        graph: &Arc<Graph>,
        task: Task,
        budget: &mut Budget,
        job: impl FnOnce(&mut Budget) -> Option<T>,
    ) -> Option<T> {
        if (self.0.iter()).any(|it| Arc::ptr_eq(&it.0, graph) && it.1 == task) {
            return None;
        }
        let found = job(budget);
        if found.is_none() && !budget.is_exhausted() {
            self.0.push((Arc::clone(graph), task));
        }
        found
    }
}
