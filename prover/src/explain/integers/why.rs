//! The lines that follow an answer about a system with integers.

use itertools::Itertools;
use meander_check::Certified;
use meander_schema::Claim;
use meander_schema::certificate::integers::{
    Core, Disproof, Divergence, Function, Graph, Proof, Stage, StageKind, Termination,
};
use meander_schema::integers::{Polynomial, Start, System};
use num_traits::Zero;

use super::names::Names;
use crate::explain::words;

/// A sentence does not quote a longer polynomial.
const LONGEST_QUOTED: usize = 60;
/// A sentence names so many stages at most.
const MOST_CAUSES: usize = 2;
/// A graph with more nodes, none of which has a parameter, is told as a finite chain.
pub const FEW_NODES: usize = 12;

/// The bound on the cost, in words. From all calls, there is one for each symbol.
pub fn bound(start: &Start, certified: &Certified) -> Option<String> {
    let told = certified.cost_bounds.iter().map(|(call, formula)| {
        let words = match certified.counts_steps {
            true => formula.as_steps(),
            false => formula.as_cost(),
        };
        match start {
            Start::All => format!("from {call}, {words}"),
            Start::One(_) => words,
        }
    });
    Some(told.collect_vec().join("; ")).filter(|text| !text.is_empty())
}

pub fn is_finite(graph: &Graph) -> bool {
    graph.nodes.iter().all(|node| node.parameters.is_empty())
}

/// `x - 1 in walk`: the function at the node where it says most. `None` if it is constant there, or
/// too long.
fn quoted(system: &System, graph: &Graph, function: &Function) -> Option<String> {
    let (&index, value) = (function.values.iter()).max_by_key(|(_, it)| it.degree())?;
    let node = &graph.nodes[index];
    let names = Names::of_node(system, node);
    let text = names.show(value);
    let is_worth_it = value.degree() > 0 && text.len() <= LONGEST_QUOTED;
    is_worth_it.then(|| format!("{text} in {}", names.call(&node.call)))
}

fn quantity(system: &System, graph: &Graph, function: &Function) -> String {
    let is_constant = function.values.values().all(|it| it.degree() == 0);
    quoted(system, graph, function).unwrap_or_else(|| match is_constant {
        true => "a weighted count of the open calls".to_owned(),
        false => "a polynomial in the arguments".to_owned(),
    })
}

fn falls(system: &System, graph: &Graph, function: &Function) -> String {
    let quantity = quantity(system, graph, function);
    format!("{quantity} is never negative and falls by at least 1 per step on average")
}

fn cause(system: &System, graph: &Graph, stage: &Stage) -> String {
    let v = quantity(system, graph, &stage.function);
    match &stage.kind {
        StageKind::Descent => match quoted(system, graph, &stage.function) {
            Some(v) => format!("{v} counts down"),
            None => "some calls never come back".to_owned(),
        },
        StageKind::Supermartingale(_) => {
            format!("{v} does not grow on average and keeps a chance to fall")
        }
        StageKind::Variant(_, u) => {
            let u = quantity(system, graph, u);
            format!("{u} stays bounded and always has a chance to count down to the end")
        }
        StageKind::Logarithm(_) => {
            format!("the logarithm of {v} does not grow on average and keeps a chance to fall")
        }
    }
}

/// The stages about chance come first. Those with constant functions are told only if all are so.
fn causes<'a>(system: &System, graph: &Graph, stages: impl Iterator<Item = &'a Stage>) -> String {
    let (telling, plain): (Vec<&Stage>, Vec<&Stage>) = stages.partition(|stage| {
        let is_variant = matches!(stage.kind, StageKind::Variant(..));
        is_variant || stage.function.values.values().any(|it| it.degree() > 0)
    });
    let shown = if telling.is_empty() { plain } else { telling };
    let told = (shown.into_iter()).sorted_by_key(|stage| stage.kind == StageKind::Descent);
    let told = told.map(|stage| cause(system, graph, stage)).unique();
    let mut causes: Vec<String> = told.take(MOST_CAUSES + 1).collect();
    if let Some(rest) = causes.get_mut(MOST_CAUSES) {
        *rest = "the other steps cannot keep a run going".to_owned();
    }
    match causes.is_empty() {
        true => "no rule applies".to_owned(),
        false => causes.join(", and "),
    }
}

/// Why the claim holds, in one sentence.
pub fn of_proof(system: &System, proof: &Proof) -> String {
    let graph = &proof.graph;
    let cause = match &proof.termination {
        Termination::Ranking(_) if is_finite(graph) => format!(
            "a run meets at most {}, and the equations for their expected steps have a solution",
            words::counted(graph.nodes.len(), "different call")
        ),
        Termination::Ranking(function) => falls(system, graph, function),
        Termination::Stages(stages) => causes(system, graph, stages.iter()),
        Termination::Composed {
            nodes,
            core,
            descents,
            ..
        } => match core {
            _ if nodes.is_empty() => causes(system, graph, descents.iter()),
            Core::Variant(stage) => causes(system, graph, descents.iter().chain([stage])),
            Core::Ranking(function) => format!(
                "{}, and the other calls are finitely many",
                falls(system, graph, function)
            ),
        },
    };
    let fate = match proof.claim {
        Claim::Sast => "the expected number of steps is finite",
        _ => "a run ends with probability 1",
    };
    format!("{cause}, so {fate}")
}

/// Whether a repulsing supermartingale is a plain endless loop.
pub fn never_falls(divergence: &Divergence) -> bool {
    matches!(divergence, Divergence::Repulsing { shifts, .. } if shifts.values().all(|&it| it >= 0))
}

pub fn of_disproof(system: &System, disproof: &Disproof) -> String {
    let graph = &disproof.graph;
    let cause = match &disproof.divergence {
        divergence if never_falls(divergence) => {
            format!(
                "a run can reach {}, and from there on a rule always applies",
                first_call(disproof)
            )
        }
        Divergence::Submartingale { .. } if is_finite(graph) && disproof.claim == Claim::NotAst => {
            format!(
                "a run can get caught among {}",
                words::counted(graph.nodes.len(), "call")
            )
        }
        Divergence::Repulsing { v, .. } => format!(
            "{} drifts upwards, and the run goes on while it is positive",
            quantity(system, graph, v)
        ),
        Divergence::Submartingale {
            m,
            denominators,
            growth,
            ..
        } => {
            let m = match denominators.values.is_empty() {
                true => quantity(system, graph, m),
                false => "a ratio of the arguments".to_owned(),
            };
            let limit = match (disproof.claim, growth.is_zero()) {
                (Claim::NotAst, _) => "it is bounded",
                (_, true) => "it is large only in a long run",
                (_, false) => "it takes many steps to grow large",
            };
            format!("{m} does not fall on average, although it is 0 at the end and {limit}")
        }
    };
    let fate = match disproof.claim {
        Claim::NotAst => "with positive probability the run never ends",
        _ => "the expected number of steps is infinite",
    };
    format!("{cause}, so {fate}")
}

/// The call at the end of the path, which the argument starts from.
pub fn first_call(disproof: &Disproof) -> String {
    if disproof.path.is_empty() {
        return disproof.witness.to_string();
    }
    let node = &disproof.graph.nodes[disproof.first.node];
    let names = Names::default();
    let value = |parameter: &Polynomial| {
        let place = node
            .parameters
            .iter()
            .position(|it| Polynomial::variable(it.clone()) == *parameter)?;
        disproof.first.values.get(place).cloned()
    };
    let mut call = node.call.clone();
    let arguments = node.call.arguments.iter();
    call.arguments = arguments
        .map(|it| value(it).unwrap_or_else(|| it.clone()))
        .collect();
    let mut text = names.call(&call);
    if call.arguments.iter().any(|it| it.degree() > 0) {
        let values = node.parameters.iter().zip(&disproof.first.values);
        let values = values.map(|(name, value)| format!("{name} = {value}"));
        text += &format!(" with {}", words::listed(values));
    }
    text
}

/// What holds in each step of the disproof.
pub fn inequality(disproof: &Disproof) -> String {
    match &disproof.divergence {
        Divergence::Submartingale { .. } => "mean of M after a step ≥ M".to_owned(),
        Divergence::Repulsing { base, .. } => format!("mean of ({base})^(change of V) ≤ 1"),
    }
}
