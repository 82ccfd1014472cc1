//! AST in stages, each of which removes some cases.
//!
//! A stage is about all live cases, but is sought for one component that no live case leads into. Its
//! function is constant on all other nodes.

use itertools::Itertools;
use meander_schema::certificate::integers::{self as certificate, Removal, StageKind};

use super::{descent, logarithm, supermartingale};
use crate::math::polynomial::Polynomial;
use crate::techniques::integers::constraints::{Function, Obligation};
use crate::techniques::integers::graph::Graph;
use crate::work::Budget;

#[derive(Clone)]
pub struct Stage {
    pub written: certificate::Stage,
    pub obligations: Vec<Obligation>,
}

/// A kind of stage, with the degree of its functions.
#[derive(Clone, Copy)]
pub enum Method {
    Descent(usize),
    Supermartingale(usize),
    Variant(usize),
    Logarithm,
}

/// What a stage is sought for.
pub struct Component<'a> {
    pub graph: &'a Graph,
    /// Its live cases.
    pub cases: Vec<usize>,
    pub nodes: Vec<usize>,
    /// The other live cases.
    pub others: Vec<usize>,
}

impl Component<'_> {
    pub fn has(&self, node: usize) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    fn stage(&self, method: Method, budget: &mut Budget) -> Option<Stage> {
        match method {
            Method::Descent(degree) => descent::find(self, degree, budget),
            Method::Supermartingale(degree) => supermartingale::find(self, degree, budget),
            Method::Variant(degree) => supermartingale::variant(self, degree, false, budget),
            Method::Logarithm => logarithm::find(self, budget),
        }
    }
}

/// The stages so far, and the cases that they leave.
#[derive(Clone)]
pub struct Stages {
    pub done: Vec<Stage>,
    pub live: Vec<usize>,
}

impl Stages {
    pub fn new(live: Vec<usize>) -> Stages {
        Stages {
            done: Vec::new(),
            live,
        }
    }

    /// Adds stages until no case is live. Else it gives the nodes where no method succeeds.
    pub fn complete(
        &mut self,
        graph: &Graph,
        methods: &[Method],
        budget: &mut Budget,
    ) -> Result<(), Vec<usize>> {
        while !self.live.is_empty() {
            budget.spend(2 * graph.cost());
            let components = graph.components(&self.live);
            let stage = match self.leaving_cases(graph, &components) {
                Some(stage) => stage,
                None => {
                    let top = self.top_component(graph, components);
                    let found = methods.iter().find_map(|&it| top.stage(it, budget));
                    found.ok_or(top.nodes)?
                }
            };
            let removed = stage.written.removed.iter().map(|it| it.case).collect_vec();
            self.live.retain(|case| !removed.contains(case));
            self.done.push(stage);
        }
        Ok(())
    }

    /// The descent by the order of the components removes each case that is on no cycle.
    fn leaving_cases(&self, graph: &Graph, components: &[Vec<usize>]) -> Option<Stage> {
        let live = graph.nodes_of(&self.live);
        let mut heights = vec![-1; graph.nodes.len()];
        let is_live = |nodes: &&Vec<usize>| live.binary_search(&nodes[0]).is_ok();
        for (nodes, height) in components.iter().filter(is_live).zip(0..) {
            for &node in nodes {
                heights[node] = height;
            }
        }
        let leaving = self.live.iter().filter(|&&case| {
            let case = &graph.cases[case];
            case.targets().all(|it| heights[it] < heights[case.node])
        });
        let removed: Vec<Removal> = leaving
            .map(|&case| Removal { case, branch: None })
            .collect();
        let values = live.iter().map(|&it| (it, Polynomial::from(heights[it])));
        (!removed.is_empty()).then(|| Stage {
            written: certificate::Stage {
                kind: StageKind::Descent,
                function: graph.written(&Function {
                    values: values.collect(),
                    ..Function::default()
                }),
                removed,
            },
            obligations: Vec::new(),
        })
    }

    fn top_component<'a>(&self, graph: &'a Graph, components: Vec<Vec<usize>>) -> Component<'a> {
        let live = graph.nodes_of(&self.live);
        let mut components = components.into_iter();
        let nodes = components.rfind(|nodes| live.binary_search(&nodes[0]).is_ok());
        let nodes = nodes.expect("some case is live");
        let is_inside = |case: &usize| nodes.binary_search(&graph.cases[*case].node).is_ok();
        let (cases, others) = self.live.iter().copied().partition(is_inside);
        Component {
            graph,
            cases,
            nodes,
            others,
        }
    }
}
