//! The part of a chain that a disproof follows, and the path that leads there.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use meander_schema::Claim;
use meander_schema::certificate::integers::{Disproof, Divergence, Graph, Node, PathStep};
use meander_schema::integers::System;
use rustc_hash::FxHashMap;

use super::chain::{Chain, Edge};
use super::export::{call, case, constant, leaf, mark, node};
use super::instance::Instance;

/// A node further from the start must raise the logarithm of a probability by this.
const WORTHWHILE_GAIN: f64 = 1e-9;

/// The likeliest path from a start to each node.
pub struct Paths<'a> {
    system: &'a System,
    pub chain: &'a Chain,
    /// The negated logarithm of its probability.
    lengths: Vec<f64>,
    last_edges: Vec<Option<Edge>>,
}

impl<'a> Paths<'a> {
    /// By Dijkstra's algorithm. Floats of at least 0 are ordered as their bits are.
    pub fn new(system: &'a System, chain: &'a Chain) -> Paths<'a> {
        let mut lengths: Vec<f64> = vec![f64::INFINITY; chain.calls.len()];
        let mut last_edges: Vec<Option<Edge>> = vec![None; chain.calls.len()];
        lengths[..chain.starts].fill(0.0);
        let mut pending: BinaryHeap<Reverse<(u64, usize)>> =
            (0..chain.starts).map(|start| Reverse((0, start))).collect();
        while let Some(Reverse((bits, node))) = pending.pop() {
            if bits != lengths[node].to_bits() {
                continue;
            }
            let choices = chain.choices_of(node);
            for (edge, next) in choices.flat_map(|choice| chain.edges(choice)) {
                let choice = &chain.choices[edge.choice];
                let probability = choice.probability(&choice.branches[edge.branch]);
                let length = f64::from_bits(bits) + probability.max(f64::MIN_POSITIVE).ln().abs();
                if length < lengths[next] {
                    lengths[next] = length;
                    last_edges[next] = Some(edge);
                    pending.push(Reverse((length.to_bits(), next)));
                }
            }
        }
        Paths {
            system,
            chain,
            lengths,
            last_edges,
        }
    }

    /// The node that is likeliest to be reached by its path and then to `survive`, after the
    /// logarithm of that probability.
    pub fn best(&self, survive: impl Fn(usize) -> f64) -> Option<(f64, usize)> {
        let mut best: Option<(f64, usize)> = None;
        for (node, length) in self.lengths.iter().enumerate() {
            let rating = survive(node).ln() - length;
            if rating > best.map_or(f64::NEG_INFINITY, |it| it.0 + WORTHWHILE_GAIN) {
                best = Some((rating, node));
            }
        }
        best
    }

    /// The start of the node's path, and its steps.
    fn to(&self, mut node: usize) -> (usize, Vec<PathStep>) {
        let mut steps: Vec<PathStep> = Vec::new();
        while let Some(edge) = self.last_edges[node] {
            let choice = &self.chain.choices[edge.choice];
            let branch = &choice.branches[edge.branch];
            let range = &self.system.rules[choice.rule].outcomes[branch.outcome].range;
            steps.push(PathStep {
                rule: choice.rule,
                free: choice.free.clone(),
                outcome: branch.outcome,
                draw: range.as_ref().map(|_| branch.draw.clone()),
                call: edge.call,
            });
            node = choice.node;
        }
        steps.reverse();
        (node, steps)
    }
}

/// A choice for each node that marks lead to.
pub struct Strategy<'a> {
    paths: &'a Paths<'a>,
    /// For each node of the graph, that of the chain.
    pub nodes: Vec<usize>,
    graph: Vec<Node>,
}

impl<'a> Strategy<'a> {
    /// Of a branch's calls, `marked` gives the places of those that are followed.
    pub fn new(
        paths: &'a Paths<'a>,
        first: usize,
        policy: impl Fn(usize) -> usize,
        marked: impl Fn(&[usize]) -> Vec<usize>,
    ) -> Strategy<'a> {
        let mut nodes: Vec<usize> = vec![first];
        let mut places: FxHashMap<usize, usize> = FxHashMap::from_iter([(first, 0)]);
        let mut graph: Vec<Node> = Vec::new();
        while let Some(&current) = nodes.get(graph.len()) {
            let choice = &paths.chain.choices[policy(current)];
            let ground = &paths.chain.calls[current];
            let rule = &paths.system.rules[choice.rule];
            let instance =
                Instance::new(rule, &ground.arguments, &choice.free).expect("it applies");
            let mut found = case(choice, &instance, |branch| {
                let marks = marked(&branch.calls).into_iter().map(|call| {
                    let place = places.entry(branch.calls[call]).or_insert_with(|| {
                        nodes.push(branch.calls[call]);
                        nodes.len() - 1
                    });
                    (call, mark(*place))
                });
                leaf(marks.collect())
            });
            found.free = choice.free.iter().map(constant).collect();
            graph.push(node(ground, vec![leaf(found)]));
        }
        Strategy {
            paths,
            nodes,
            graph,
        }
    }

    pub fn disproof(self, claim: Claim, divergence: Divergence) -> Disproof {
        let (start, path) = self.paths.to(self.nodes[0]);
        Disproof {
            claim,
            graph: Graph { nodes: self.graph },
            witness: call(&self.paths.chain.calls[start]),
            instance: BTreeMap::new(),
            path,
            first: mark(0),
            divergence,
        }
    }
}
