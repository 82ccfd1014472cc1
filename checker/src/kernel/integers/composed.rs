//! SAST without a polynomial bound. A closed set of nodes, the core, is SAST. The calls outside it
//! form a finite tree, since descents remove their cases and each has finitely many choices.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::integers::{Core, Stage, StageKind};
use meander_schema::integers;

use super::function::{EVERY_NODE, Function};
use super::graph::{Case, Graph, item, require_count};
use super::polynomial::Polynomial;
use super::{ranking, stages};
use crate::findings::integers::{Argument, Log};
use crate::refusal::{Fault, Result, ensure, inside, reject, within};

type Bounds = [integers::Polynomial; 2];

pub fn check(
    nodes: &[usize],
    core: &Core,
    descents: &[Stage],
    free_bounds: &BTreeMap<usize, Vec<Bounds>>,
    graph: &Graph<'_>,
    log: &Log,
) -> Result {
    (nodes.iter()).try_for_each(|&node| item(graph.nodes, node, "node").map(drop))?;
    (free_bounds.keys()).try_for_each(|&case| item(&graph.cases, case, "case").map(drop))?;
    let nodes: BTreeSet<usize> = nodes.iter().copied().collect();
    let (inner, outer): (BTreeSet<usize>, BTreeSet<usize>) =
        (0..graph.cases.len()).partition(|&case| nodes.contains(&graph.cases[case].node));
    graph.each_case(|case| {
        if outer.contains(&case.index) {
            let bounds = free_bounds.get(&case.index).map_or(&[][..], Vec::as_slice);
            return require_bounded_choice(case, bounds, graph);
        }
        case.each_leaf(
            |_, leaf| match leaf.marks.iter().find(|it| !nodes.contains(&it.node)) {
                Some(mark) => reject!(Fault::LeavesCore(mark.node + 1)),
                None => Ok(()),
            },
        )
    })?;
    inside("core", require_sast(core, inner, graph, log))?;
    let are_descents = descents.iter().all(|it| it.kind == StageKind::Descent);
    ensure!(
        are_descents,
        Fault::OtherStage("outside the core", "a descent")
    );
    stages::check(descents, outer, graph, log)
}

fn require_sast(core: &Core, mut cases: BTreeSet<usize>, graph: &Graph<'_>, log: &Log) -> Result {
    match core {
        Core::Ranking(v) => {
            let v = Function::new(v, graph, EVERY_NODE)?;
            cases.iter().try_for_each(|&index| {
                let case = &graph.cases[index];
                within(
                    "case",
                    index,
                    ranking::require_fall(&v, case, &1.into(), Argument::Core, log),
                )
            })
        }
        Core::Variant(stage) => {
            let is_variant = matches!(stage.kind, StageKind::Variant(..));
            ensure!(is_variant, Fault::OtherStage("in the core", "a variant"));
            stages::remove(stage, &mut cases, graph, Argument::Core, log)?;
            stages::require_none(&cases)
        }
    }
}

/// Each free variable lies between two polynomials in the node's parameters.
fn require_bounded_choice(case: &Case<'_>, bounds: &[Bounds], graph: &Graph<'_>) -> Result {
    let free = &graph.system.rules[case.rule].free;
    require_count("bounds on free variables", bounds.len(), free.len())?;
    let parameters = graph.parameters(case.node)?;
    for (name, [least, greatest]) in free.iter().zip(bounds) {
        let value = Polynomial::variable(name);
        let what = format_args!("{name} must lie within its bounds");
        case.scope.require(&value, &parameters.read(least)?, what)?;
        case.scope
            .require(&parameters.read(greatest)?, &value, what)?;
    }
    Ok(())
}
