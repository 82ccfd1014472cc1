//! Disproofs of AST and PAST, under a strategy that prefers some rules to others.

mod marked;
mod repulsing;
mod runs;
mod submartingale;

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::integers::{Disproof, Divergence};
use meander_schema::{Claim, integers};

use super::constraints::Obligation;
use super::graph::Graph;
use super::names::Names;
use super::plan::{Effort, Failures, Graphs, Schedule};
use super::refinement::Level::{self, *};
use super::strategy::{Preference, Strategy};
use super::system::System;
use super::writer::{self, Writer};
use crate::engine::{Finding, Half, Question, Search, Store, Technique, Turn};
use crate::math::polynomial::Polynomial;
use crate::math::random;
use crate::work::{Budget, Work};
use marked::{Marked, Point};
use runs::Runs;

/// Where a graph begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Root {
    Starts,
    /// At one of the calls that the runs have met. It has stronger invariants.
    Seed(usize),
}

use Root::{Seed, Starts};

/// With the degree of the functions.
type Attempt = (Root, Level, usize);

#[rustfmt::skip]
const PLAN: &[Attempt] = &[
    (Starts, Guards, 1), (Seed(0), Guards, 1), (Starts, Later, 1), (Starts, Residues, 1),
    (Seed(1), Guards, 1), (Seed(2), Guards, 1), (Seed(3), Guards, 1),
    (Starts, Room, 1), (Starts, Signs, 1), (Starts, Increments, 1), (Starts, Large, 1),
    (Seed(4), Guards, 1), (Seed(5), Guards, 1), (Seed(0), Residues, 1), (Seed(1), Values, 1),
    (Starts, Guards, 2), (Seed(0), Guards, 2), (Starts, Ahead, 1), (Starts, Values, 1),
];

/// The first is the only one, unless several rules apply to some call.
const PREFERENCES: [Preference; 8] = {
    const fn preference(stays: bool, is_reversed: bool, rotation: usize) -> Preference {
        Preference {
            stays,
            is_reversed,
            rotation,
        }
    }
    [
        preference(true, false, 0),
        preference(true, true, 0),
        preference(false, false, 0),
        preference(false, true, 0),
        preference(true, false, 1),
        preference(true, false, 2),
        preference(true, false, 3),
        preference(true, false, 4),
    ]
};
/// So many preferences go through the whole plan before the next ones begin.
const PREFERENCES_AT_A_TIME: usize = 4;

const EFFORT: Effort = Effort {
    attempt: 10_000_000,
    total: 30_000_000,
};

pub enum IntegerDisproof {
    NotAst,
    NotPast,
}

impl IntegerDisproof {
    fn claim(&self) -> Claim {
        match self {
            IntegerDisproof::NotAst => Claim::NotAst,
            IntegerDisproof::NotPast => Claim::NotPast,
        }
    }
}

impl Technique for IntegerDisproof {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        let strategy = question.strategy();
        known.wants_disproof(question, strategy) && known.is_open(self.claim(), strategy)
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let Some(system) = question.integers().and_then(|it| System::new(it.0, it.1)) else {
                return;
            };
            let mut budget = Budget::new(EFFORT.attempt, &turn.deadline);
            let mut refuter = Refuter::new(self.claim(), system, &mut budget);
            turn.pause(budget.spent()).await;
            let strategies = (0..refuter.strategies.len()).collect_vec();
            let plan = (strategies.chunks(PREFERENCES_AT_A_TIME))
                .flat_map(|some| PLAN.iter().copied().cartesian_product(some.iter().copied()));
            let mut schedule = Schedule::new(question, &turn, &plan.collect_vec(), EFFORT);
            while let Some((attempt, mut budget)) = schedule.next() {
                if let Some(found) = refuter.attempt(attempt, &mut budget) {
                    let found = Half::IntegerDisproof(Box::new(found));
                    turn.report(Finding::Evidence(Arc::new(found)));
                    return schedule.pause(attempt, &budget).await;
                }
                schedule.pause(attempt, &budget).await;
            }
        })
    }
}

/// Why the marked calls diverge.
struct Argument {
    claim: Claim,
    divergence: Divergence,
    obligations: Vec<Obligation>,
    first: Point,
}

struct Refuter {
    claim: Claim,
    system: Arc<System>,
    strategies: Vec<Arc<Strategy>>,
    runs: Runs,
    /// Visits of calls in loops.
    seeds: Vec<usize>,
    /// For each root and strategy.
    graphs: BTreeMap<(Root, usize), Graphs>,
    failures: Failures<usize>,
}

impl Refuter {
    fn new(claim: Claim, system: System, budget: &mut Budget) -> Refuter {
        let strategy = |&it: &Preference| Arc::new(Strategy::fixed(&system, it));
        let mut strategies = vec![strategy(&PREFERENCES[0])];
        let runs = Runs::new(&system, &strategies[0], budget);
        strategies.extend(
            PREFERENCES[1..]
                .iter()
                .filter(|_| runs.has_choice)
                .map(strategy),
        );
        Refuter {
            claim,
            seeds: seeds(&system, &runs),
            system: Arc::new(system),
            strategies,
            runs,
            graphs: BTreeMap::new(),
            failures: Failures::new(),
        }
    }

    fn attempt(
        &mut self,
        ((root, level, degree), choice): (Attempt, usize),
        budget: &mut Budget,
    ) -> Option<Disproof> {
        let strategy = &self.strategies[choice];
        let fresh = match root {
            Starts => Graphs::from_starts(&self.system, strategy),
            Seed(seed) => {
                let call = self.runs.visits[*self.seeds.get(seed)?].call();
                Graphs::new(&self.system, strategy, vec![call])
            }
        };
        let graph = (self.graphs.entry((root, choice)).or_insert(fresh)).get(level, budget)?;
        self.failures.attempt(&graph, degree, budget, |budget| {
            let points = marked::points(&graph, &self.runs, budget);
            let parts = marked::parts(&graph, self.claim == Claim::NotPast);
            parts.iter().find_map(|nodes| {
                let marked = Marked::new(&graph, nodes, &points, budget)?;
                let (marked, argument) = argue(self.claim, marked, degree, budget)?;
                budget.overdraw(writer::EFFORT, |budget| {
                    written(&marked.graph, argument, &self.runs, budget)
                })
            })
        })
    }
}

/// The deepest call in a loop, the likeliest, and then others in between.
fn seeds(system: &System, runs: &Runs) -> Vec<usize> {
    let is_in_loop = |&visit: &usize| {
        let rules = system.symbols[runs.visits[visit].symbol].rules.iter();
        let mut rules = rules.map(|&rule| &system.rules[rule]);
        rules.any(|rule| rule.calls().any(|call| system.may_return(rule, call)))
    };
    let mut visits = runs.likeliest();
    visits.retain(is_in_loop);
    let deepest = visits
        .iter()
        .copied()
        .max_by_key(|&it| runs.visits[it].depth);
    let likeliest = visits.first().copied();
    random::shuffle(&mut fastrand::Rng::with_seed(0), &mut visits);
    (deepest.into_iter().chain(likeliest).chain(visits).unique()).collect()
}

/// It may mark fewer nodes.
fn argue(
    claim: Claim,
    marked: Marked,
    degree: usize,
    budget: &mut Budget,
) -> Option<(Marked, Argument)> {
    let mut found = None;
    if claim == Claim::NotAst && degree == 1 {
        found = submartingale::find(&marked, claim, 0, budget);
    }
    found = found.or_else(|| submartingale::find(&marked, claim, degree, budget));
    if claim == Claim::NotAst {
        found = found.or_else(|| repulsing::find(&marked, degree, budget));
    }
    if found.is_some() || claim != Claim::NotAst || degree > 1 {
        return found.map(|found| (marked, found));
    }
    submartingale::denominators(&marked).iter().find_map(|q| {
        let mut nodes = marked.graph.nodes.iter();
        let nodes = (nodes.by_ref()).positions(|node| node.invariant.imply(&q.plus(-1), budget));
        let marked = Marked::new(&marked.graph, &nodes.collect_vec(), marked.points(), budget)?;
        let found = submartingale::with_denominator(&marked, q, budget)?;
        Some((marked, found))
    })
}

fn written(
    graph: &Graph,
    argument: Argument,
    runs: &Runs,
    budget: &mut Budget,
) -> Option<Disproof> {
    let (start, instance, path) = runs.path(argument.first.visit);
    let start = &graph.system.starts[start];
    let names = Names::of_start(&start.variables);
    let arguments = start.call.arguments.iter();
    let arguments: Vec<Polynomial> = arguments.map(|it| it.at(instance).into()).collect();
    let instance = (start.variables.iter().cloned()).zip(instance.iter().map(runs::whole));
    Some(Disproof {
        claim: argument.claim,
        graph: Writer::new(graph, &argument.obligations, budget)?.graph()?,
        witness: integers::Call {
            symbol: start.written.symbol.clone(),
            arguments: names.polynomials(&arguments),
        },
        instance: instance.filter(|_| !graph.system.starts_anywhere).collect(),
        path,
        first: writer::mark(&argument.first.mark, &names),
        divergence: argument.divergence,
    })
}
