//! The part of a graph that a disproof marks, with the calls in it that a start is known to reach.

use itertools::Itertools;

use super::runs::Runs;
use crate::math::fraction::Fraction;
use crate::math::polynomial::Polynomial;
use crate::techniques::integers::graph::{Graph, Mark, Node};
use crate::work::Budget;

/// So many single nodes with a loop are marked on their own.
const MOST_SINGLE_NODES: usize = 8;
/// Looking whether a call is in a node.
const LOOKUP_COST: usize = 30;

#[derive(Clone)]
pub struct Point {
    pub visit: usize,
    pub probability: f64,
    /// Its values are constants.
    pub mark: Mark,
}

pub struct Marked {
    pub graph: Graph,
    /// The likeliest first. There is at least one.
    points: Vec<Point>,
}

/// The visits that lie in some node, the likeliest first.
pub fn points(graph: &Graph, runs: &Runs, budget: &mut Budget) -> Vec<Point> {
    let nodes = graph.nodes.iter().enumerate();
    let nodes = nodes.into_group_map_by(|(_, node)| node.symbol);
    let points = runs.likeliest().into_iter().filter_map(|index| {
        let visit = &runs.visits[index];
        let nodes = nodes.get(&visit.symbol)?;
        budget.spend(LOOKUP_COST * nodes.len());
        let mark = nodes.iter().find_map(|&(node, own)| {
            let values = values_in(own, &visit.arguments)?;
            Some(Mark {
                call: 0,
                node,
                values: values.into_iter().map(Polynomial::from).collect(),
            })
        })?;
        Some(Point {
            visit: index,
            probability: visit.probability,
            mark,
        })
    });
    points.collect()
}

fn values_in(node: &Node, arguments: &[Fraction]) -> Option<Vec<Fraction>> {
    let moduli = node.moduli.iter();
    let quotients = moduli.map(|&(x, by)| (&arguments[usize::from(x)] / &by.into()).floor());
    let values: Vec<Fraction> = arguments.iter().cloned().chain(quotients).collect();
    let mut invariant = node.invariant.inequalities().iter();
    invariant
        .all(|it| !it.at(&values).is_negative())
        .then_some(values)
}

/// The sets of nodes that are worth marking: each loop, and each node with a loop of its own. With
/// `reaches_down`, a loop comes with all that it reaches, and all nodes together are a set too.
pub fn parts(graph: &Graph, reaches_down: bool) -> Vec<Vec<usize>> {
    let calls = |node: usize, others: &[usize]| {
        let mut cases = graph.cases[graph.cases_of(node)].iter();
        cases.any(|case| case.targets().any(|it| others.binary_search(&it).is_ok()))
    };
    let mut loops = graph.components(&graph.all_cases());
    loops.retain(|nodes| calls(nodes[0], nodes));
    loops.reverse();
    let singles = loops.iter().flatten().filter(|&&node| calls(node, &[node]));
    let singles = singles.take(MOST_SINGLE_NODES).map(|&node| vec![node]);
    let below = |nodes: &[usize]| -> Vec<usize> {
        let reached = graph.reached_from(nodes.iter().copied());
        let reached = reached.into_iter().positions(|it| it);
        reached
            .filter(|&it| !graph.cases_of(it).is_empty())
            .collect()
    };
    let wider = (loops.iter().map(|it| below(it))).chain([below(&loops.concat())]);
    let parts = loops.iter().cloned().chain(wider.filter(|_| reaches_down));
    parts
        .chain(singles)
        .filter(|it| !it.is_empty())
        .unique()
        .collect()
}

impl Marked {
    /// Fails if none of the points lies in these nodes.
    pub fn new(
        graph: &Graph,
        nodes: &[usize],
        points: &[Point],
        budget: &mut Budget,
    ) -> Option<Marked> {
        let inside = points.iter().filter_map(|point| {
            let node = nodes.binary_search(&point.mark.node).ok()?;
            let mut point = point.clone();
            point.mark.node = node;
            Some(point)
        });
        let points: Vec<Point> = inside.collect();
        budget.spend(graph.cost() + LOOKUP_COST * points.len());
        (!points.is_empty()).then(|| Marked {
            graph: graph.restricted(nodes),
            points,
        })
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Up to so many, from the likeliest to the least likely.
    pub fn spread(&self, most: usize) -> Vec<&Point> {
        let places = (0..most).map(|step| step * (self.points.len() - 1) / (most - 1));
        places.dedup().map(|place| &self.points[place]).collect()
    }

    /// The point from which the start is likeliest to diverge, given that chance for each.
    pub fn best_point(&self, chance: impl Fn(&Mark) -> Option<f64>) -> Option<Point> {
        let points = self.points.iter().rev();
        let scored = points.filter_map(|it| Some((it, it.probability * chance(&it.mark)?)));
        let best = scored.max_by(|one, other| one.1.total_cmp(&other.1));
        best.map(|(point, _)| point.clone())
    }
}
