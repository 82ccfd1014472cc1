//! SAST without a polynomial bound: descents lead into a core of nodes that is SAST by itself.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::integers::{Core, Termination};

use super::Argument;
use super::ranking::{Charge, Ranking};
use super::stages::{Component, Method, Stages};
use super::supermartingale::variant;
use crate::math::polynomial::{Polynomial, Variable};
use crate::techniques::integers::constraints::Obligation;
use crate::techniques::integers::graph::{Case, Graph};
use crate::work::Budget;

/// The core is as small as descents of up to this degree allow.
pub fn find(graph: &Graph, degree: usize, budget: &mut Budget) -> Option<Argument> {
    let bounds: Vec<Option<Vec<[Polynomial; 2]>>> =
        (graph.cases.iter().map(|it| free_bounds(graph, it, budget))).collect();
    let unbounded = bounds.iter().positions(Option::is_none);
    let mut roots: Vec<usize> = unbounded.map(|case| graph.cases[case].node).collect();
    let methods: Vec<Method> = (1..=degree).map(Method::Descent).collect();
    let (is_in_core, descents) = loop {
        let is_in_core = graph.reached_from(roots.iter().copied());
        let outside = graph.cases.iter().positions(|case| !is_in_core[case.node]);
        let mut stages = Stages::new(outside.collect());
        match stages.complete(graph, &methods, budget) {
            Ok(()) => break (is_in_core, stages.done),
            Err(_) if budget.is_exhausted() => return None,
            Err(stuck) => roots.extend(stuck),
        }
    };
    let inside = graph.cases.iter().positions(|case| is_in_core[case.node]);
    let (core, mut obligations) = core(graph, inside.collect(), degree, budget)?;
    let mut free_bounds = BTreeMap::new();
    for (index, (case, bounds)) in graph.cases.iter().zip(bounds).enumerate() {
        let Some(bounds) = bounds.filter(|it| !it.is_empty() && !is_in_core[case.node]) else {
            continue;
        };
        for (&free, [least, greatest]) in graph.system.rules[case.rule].free.iter().zip(&bounds) {
            let free = Polynomial::variable(free);
            let margins = [&free - least, greatest - &free];
            obligations.extend(margins.map(|it| Obligation::at(&case.hypotheses, it)));
        }
        let names = graph.names(case.node, None);
        let written = bounds
            .iter()
            .map(|it| it.each_ref().map(|it| names.polynomial(it)));
        free_bounds.insert(index, written.collect());
    }
    obligations.extend(descents.iter().flat_map(|it| it.obligations.clone()));
    Some(Argument {
        termination: Termination::Composed {
            nodes: is_in_core.iter().positions(|&it| it).collect(),
            core,
            descents: descents.into_iter().map(|it| it.written).collect(),
            free_bounds,
        },
        obligations,
    })
}

fn core(
    graph: &Graph,
    cases: Vec<usize>,
    degree: usize,
    budget: &mut Budget,
) -> Option<(Core, Vec<Obligation>)> {
    // A ranking of the whole graph is sought elsewhere.
    let is_part = cases.is_empty() || cases.len() < graph.cases.len();
    for degree in (1..=degree + 1).filter(|_| is_part) {
        if let Some(found) = Ranking::find(graph, &cases, (Charge::Steps, degree), false, budget) {
            let function = graph.written(&found.function);
            return Some((Core::Ranking(function), found.obligations));
        }
    }
    let whole = Component {
        graph,
        nodes: graph.nodes_of(&cases),
        cases,
        others: Vec::new(),
    };
    let stage = variant(&whole, degree, true, budget)?;
    Some((Core::Variant(stage.written), stage.obligations))
}

/// The least and the greatest value of each free variable, in the node's parameters.
fn free_bounds(graph: &Graph, case: &Case, budget: &mut Budget) -> Option<Vec<[Polynomial; 2]>> {
    let width = graph.system.symbols[graph.nodes[case.node].symbol].width();
    let mut bound = |free: Variable, is_lower: bool| {
        let inequalities = case.hypotheses.inequalities().iter();
        let mut stated = inequalities.filter_map(|it| it.solved_for(free));
        if let Some((root, _)) = stated.find(|it| it.1 == is_lower && it.0.is_over(width)) {
            return Some(root);
        }
        let sign = (if is_lower { 1 } else { -1 }).into();
        let signed = Polynomial::variable(free).scaled(&sign);
        let least = case.hypotheses.lower_bound(&signed, budget).value()?;
        Some((&least * &sign).into())
    };
    let free = graph.system.rules[case.rule].free.iter();
    (free.map(|&it| Some([bound(it, true)?, bound(it, false)?]))).collect()
}
