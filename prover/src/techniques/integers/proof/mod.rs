//! Proofs of SAST and AST.

mod bound;
mod composed;
mod descent;
mod likelihood;
mod logarithm;
mod ranking;
mod stages;
mod supermartingale;

use std::sync::Arc;

use meander_schema::Claim;
use meander_schema::certificate::integers::{Proof, Termination};

use super::constraints::Obligation;
use super::graph::Graph;
use super::plan::{Effort, Failures, Graphs, Schedule};
use super::refinement::Level::{self, *};
use super::strategy::Strategy;
use super::system::System;
use super::writer::{self, Writer};
use crate::engine::{Finding, Precision, Question, Search, Store, Technique, Turn};
use crate::work::{Budget, Work};
use bound::Found;
use ranking::{Charge, Ranking};
use stages::{Method, Stages};

/// An argument, with the degree of its functions.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Task {
    Rank(usize),
    Compose(usize),
    Stage(usize),
    /// A ranking supermartingale for the rules' costs.
    Bound(usize),
}

use Task::{Compose, Rank, Stage};

#[rustfmt::skip]
const SAST_PLAN: &[(Level, Task)] = &[
    (Later, Rank(1)), (Guards, Rank(1)), (Later, Rank(2)), (Guards, Rank(2)),
    (Guards, Compose(1)), (Later, Compose(1)),
    (Signs, Rank(1)), (Residues, Rank(1)), (Increments, Rank(1)), (Ahead, Rank(1)), (Values, Rank(1)),
    (Signs, Rank(2)), (Near, Rank(1)),
    (Signs, Compose(1)), (Residues, Compose(1)), (Increments, Compose(1)), (Ahead, Compose(1)),
    (Values, Compose(1)), (Large, Rank(1)), (Large, Compose(1)),
    (Guards, Rank(3)), (Later, Rank(3)), (Increments, Rank(2)), (Large, Rank(2)), (Residues, Rank(2)),
    (Signs, Rank(3)), (Large, Rank(3)), (Guards, Compose(2)), (Increments, Rank(3)),
    (Guards, Rank(4)), (Large, Rank(4)), (Later, Rank(4)),
];

#[rustfmt::skip]
const AST_PLAN: &[(Level, Task)] = &[
    (Guards, Stage(1)), (Later, Stage(1)), (Signs, Stage(1)), (Residues, Stage(1)),
    (Increments, Stage(1)), (Ahead, Stage(1)), (Values, Stage(1)), (Near, Stage(0)), (Large, Stage(1)),
    (Guards, Stage(2)), (Large, Stage(2)), (Increments, Stage(2)), (Signs, Stage(3)),
];

const EFFORT: Effort = Effort {
    attempt: 50_000_000,
    total: 140_000_000,
};

pub enum IntegerProof {
    Sast,
    Ast,
}

impl Technique for IntegerProof {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        match self {
            IntegerProof::Sast => known.wants_bound(question, Precision::Bounded),
            IntegerProof::Ast => known.is_open(Claim::Ast, question.strategy()),
        }
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let Some(mut prover) = Prover::new(question) else {
                return;
            };
            let plan = match self {
                IntegerProof::Sast => SAST_PLAN,
                IntegerProof::Ast => AST_PLAN,
            };
            let mut schedule = Schedule::new(question, &turn, plan, EFFORT);
            while let Some((attempt, mut budget)) = schedule.next() {
                if let Some(proved) = prover.prove(attempt, &mut budget) {
                    turn.report(Finding::Evidence(Arc::new(Found::new(prover, proved))));
                    return schedule.pause(attempt, &budget).await;
                }
                schedule.pause(attempt, &budget).await;
            }
        })
    }
}

/// Why a graph terminates.
#[derive(Clone)]
struct Argument {
    termination: Termination,
    obligations: Vec<Obligation>,
}

#[derive(Clone)]
struct Proved {
    graph: Arc<Graph>,
    argument: Argument,
    bound: Option<Ranking>,
    written: Proof,
}

#[derive(Clone)]
struct Prover {
    graphs: Graphs,
    failures: Failures<Task>,
    wants_bound: bool,
}

impl Prover {
    fn new(question: &Question<'_>) -> Option<Prover> {
        let (system, start) = question.integers()?;
        let system = Arc::new(System::new(system, start)?);
        Some(Prover {
            graphs: Graphs::from_starts(&system, &Arc::new(Strategy::any(&system))),
            failures: Failures::new(),
            wants_bound: question.wants_bound(),
        })
    }

    fn prove(&mut self, (level, task): (Level, Task), budget: &mut Budget) -> Option<Proved> {
        let graph = self.graphs.get(level, budget)?;
        let (argument, bound) = match task {
            Rank(degree) if self.wants_bound && graph.system.counts_steps() => {
                let bound = self.bound(&graph, degree, budget)?;
                (Argument::by_ranking(&graph, bound.clone()), Some(bound))
            }
            Rank(degree) if self.wants_bound => (
                self.argument(&graph, task, budget)?,
                self.bound(&graph, degree, budget),
            ),
            _ => (self.argument(&graph, task, budget)?, None),
        };
        Proved::new(graph, argument, bound, budget)
    }

    fn bound(&mut self, graph: &Arc<Graph>, degree: usize, budget: &mut Budget) -> Option<Ranking> {
        (self.failures).attempt(graph, Task::Bound(degree), budget, |budget| {
            Ranking::find(
                graph,
                &graph.all_cases(),
                (Charge::Cost, degree),
                true,
                budget,
            )
        })
    }

    fn argument(
        &mut self,
        graph: &Arc<Graph>,
        task: Task,
        budget: &mut Budget,
    ) -> Option<Argument> {
        self.failures
            .attempt(graph, task, budget, |budget| match task {
                Rank(degree) | Task::Bound(degree) => {
                    let cases = graph.all_cases();
                    let ranking =
                        Ranking::find(graph, &cases, (Charge::Steps, degree), false, budget)?;
                    Some(Argument::by_ranking(graph, ranking))
                }
                Compose(degree) => composed::find(graph, degree, budget),
                Stage(degree) => Argument::by_stages(graph, degree, budget),
            })
    }
}

impl Argument {
    fn by_ranking(graph: &Graph, ranking: Ranking) -> Argument {
        Argument {
            termination: Termination::Ranking(graph.written(&ranking.function)),
            obligations: ranking.obligations,
        }
    }

    fn by_stages(graph: &Graph, degree: usize, budget: &mut Budget) -> Option<Argument> {
        let kinds = [Method::Descent, Method::Supermartingale, Method::Variant];
        let by_degree = (1..=degree).flat_map(|degree| kinds.map(|kind| kind(degree)));
        let methods = [Method::Supermartingale(0)].into_iter().chain(by_degree);
        let methods: Vec<Method> = methods.chain([Method::Logarithm]).collect();
        let mut stages = Stages::new(graph.all_cases());
        stages.complete(graph, &methods, budget).ok()?;
        let (written, obligations): (_, Vec<Vec<Obligation>>) = (stages
            .done
            .into_iter()
            .map(|it| (it.written, it.obligations)))
        .unzip();
        Some(Argument {
            termination: Termination::Stages(written),
            obligations: obligations.concat(),
        })
    }
}

impl Proved {
    fn new(
        graph: Arc<Graph>,
        argument: Argument,
        bound: Option<Ranking>,
        budget: &mut Budget,
    ) -> Option<Proved> {
        let is_ranking = matches!(argument.termination, Termination::Ranking(_));
        let cost = (bound.as_ref()).filter(|_| !(is_ranking && graph.system.counts_steps()));
        let mut obligations = argument.obligations.clone();
        obligations.extend(cost.iter().flat_map(|it| it.obligations.clone()));
        let written = budget.overdraw(writer::EFFORT, |budget| {
            let mut writer = Writer::new(&graph, &obligations, budget)?;
            Some(Proof {
                claim: match argument.termination {
                    Termination::Stages(_) => Claim::Ast,
                    Termination::Ranking(_) | Termination::Composed { .. } => Claim::Sast,
                },
                graph: writer.graph()?,
                starts: writer.starts()?,
                termination: argument.termination.clone(),
                cost: cost.map(|it| graph.written(&it.function)),
            })
        })?;
        Some(Proved {
            graph,
            argument,
            bound,
            written,
        })
    }
}
