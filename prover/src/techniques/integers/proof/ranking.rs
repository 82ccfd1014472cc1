//! Ranking supermartingales: `V ≥ 0`, and `V` falls by each step's cost on average.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::math::polynomial::Polynomial;
use crate::math::positivity::{Shape, Template};
use crate::techniques::integers::constraints::{Constraints, Function, Obligation, Place, Trend};
use crate::techniques::integers::graph::{Case, Graph, Tree};
use crate::work::Budget;

/// What a step counts for.
#[derive(Clone, Copy, PartialEq)]
pub enum Charge {
    Steps,
    Cost,
}

#[derive(Clone, Default)]
pub struct Ranking {
    pub function: Function<Polynomial>,
    pub obligations: Vec<Obligation>,
}

impl Charge {
    fn of(self, case: &Case) -> Polynomial {
        match self {
            Charge::Steps => Polynomial::from(1),
            Charge::Cost => case.cost.clone(),
        }
    }
}

impl Ranking {
    /// One of up to this degree, for cases whose marks all lead to their own nodes or finished ones.
    /// If it `is_tight`, it is as small at the starts as can be.
    pub fn find(
        graph: &Graph,
        cases: &[usize],
        (charge, degree): (Charge, usize),
        is_tight: bool,
        budget: &mut Budget,
    ) -> Option<Ranking> {
        let mut obligations: Vec<Obligation> = Vec::new();
        for case in cases.iter().map(|&case| &graph.cases[case]) {
            if !case.hypotheses.imply(&charge.of(case), budget) {
                return None;
            }
            obligations.push(Obligation::at(&case.hypotheses, charge.of(case)));
        }
        let mut templates = Templates {
            graph,
            charge,
            degree,
            constraints: Constraints::new(graph),
            function: Function::default(),
            entered: BTreeSet::new(),
            copies: Vec::new(),
        };
        for node in graph.nodes_of(cases) {
            templates.define(node, budget)?;
        }
        let Templates {
            mut constraints,
            mut function,
            copies,
            ..
        } = templates;
        for &case in cases {
            let step = Template::from(charge.of(&graph.cases[case]));
            constraints.require_on_average(case, &mut function, (Trend::Down, &step), budget)?;
        }
        for (hypotheses, mark) in graph.starts.iter().flat_map(Tree::leaves) {
            if is_tight {
                constraints.minimise(hypotheses, &function.at_mark(mark), budget)?;
            }
        }
        let solution = constraints.solve(budget)?;
        obligations.extend(constraints.obligations(&solution));
        let function = function.solved(&solution);
        obligations.extend(copies.into_iter().map(|node| {
            let variables = graph.nodes[node].variables.clone();
            let shape = Shape { variables, degree };
            Obligation::Inequality(Place::Marks(node), function.at_node(node), shape)
        }));
        Some(Ranking {
            function,
            obligations,
        })
    }
}

/// Gives each node its template.
struct Templates<'a> {
    graph: &'a Graph,
    charge: Charge,
    degree: usize,
    constraints: Constraints<'a>,
    function: Function<Template>,
    entered: BTreeSet<usize>,
    /// The nodes that only pass a call on. There `V ≥ 0` follows from that at the next.
    copies: Vec<usize>,
}

impl Templates<'_> {
    /// A node with a single plain case needs no unknowns: its best value is the mean after the step.
    fn define(&mut self, node: usize, budget: &mut Budget) -> Option<()> {
        let cases = &self.graph.cases[self.graph.cases_of(node)];
        if cases.is_empty() || self.function.values.contains_key(&node) {
            return Some(());
        }
        let mut value = None;
        if let [case] = cases
            && self.is_plain(case)
            && self.entered.insert(node)
        {
            for target in case.targets() {
                self.define(target, budget)?;
            }
            if self.function.values.contains_key(&node) {
                return Some(());
            }
            value = self.mean(case, budget);
        }
        let is_copy = value.is_some() && self.is_copy(&cases[0]);
        let value = value.unwrap_or_else(|| self.constraints.template(node, self.degree));
        if is_copy {
            self.copies.push(node);
        } else {
            (self.constraints).require_at_marks(node, value.clone(), budget)?;
        }
        self.function.values.insert(node, value);
        Some(())
    }

    fn is_plain(&self, case: &Case) -> bool {
        let mut branches = case.branches.iter();
        case.total_weight.degree() == 0
            && branches.all(|it| it.inner.is_empty() && it.tree.leaves().count() == 1)
    }

    fn is_copy(&self, case: &Case) -> bool {
        let invariant = self.graph.nodes[case.node].invariant.inequalities();
        let Ok((hypotheses, marks)) = case.leaves().exactly_one() else {
            return false;
        };
        let values = marks.iter().flat_map(|mark| &mark.values);
        hypotheses.inequalities() == invariant
            && self.charge.of(case).degree() == 0
            && marks.len() <= 1
            && values.into_iter().all(|value| value.degree() <= 1)
    }

    /// With the step's charge, if that is a polynomial of the degree in the node's parameters.
    fn mean(&self, case: &Case, budget: &mut Budget) -> Option<Template> {
        let sums = case.branches.iter().flat_map(|branch| {
            let sums = branch.tree.leaves().map(|it| self.function.sum(it.1));
            sums.map(|sum| sum.mapped(|part| branch.weighted(part)))
        });
        let share = case.total_weight.constant().inverse();
        let mean = sums.sum::<Template>().mapped(|part| part.scaled(&share));
        let node = &self.graph.nodes[case.node];
        let value = mean + &self.charge.of(case).into();
        budget.spend(12 * value.cost() * case.branches.len());
        let shape = value.shape();
        let width = self.graph.system.symbols[node.symbol].width();
        let fits = shape.degree <= self.degree && shape.variables.iter().all(|&it| it < width);
        fits.then_some(value)
    }
}
