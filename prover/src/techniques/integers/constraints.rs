//! The conditions of an argument, as a linear program over the coefficients of its functions.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::graph::{Branch, Case, Graph, Mark};
use crate::math::fraction::Fraction;
use crate::math::linear::{Column, SparseProgram};
use crate::math::polynomial::Polynomial;
use crate::math::positivity::{Hypotheses, Lemma, Product, Shape, Template};
use crate::work::Budget;

/// A polynomial for each of some nodes, and 0 for the others.
#[derive(Clone, Default)]
pub struct Function<P> {
    pub values: BTreeMap<usize, P>,
    /// For a case and one of its branches, a bound on the sums at its leaves, unless they agree.
    pub estimates: BTreeMap<(usize, usize), P>,
}

/// Where an inequality is asked for.
#[derive(Clone)]
pub enum Place {
    At(Hypotheses),
    /// At each mark into this node. It is shown once, from the node's invariant.
    Marks(usize),
}

/// An inequality `p ≥ 0` that the checker will ask for.
#[derive(Clone)]
pub enum Obligation {
    /// Products of this shape show it, if nothing simpler does.
    Inequality(Place, Polynomial, Shape),
    /// It is this sum, whose hypotheses are still to be shown.
    Sum(Hypotheses, Lemma),
}

impl Obligation {
    pub fn at(hypotheses: &Hypotheses, p: Polynomial) -> Obligation {
        let shape = Shape::of([&p]);
        Obligation::Inequality(Place::At(hypotheses.clone()), p, shape)
    }

    pub fn sum(hypotheses: &Hypotheses, products: impl IntoIterator<Item = Product>) -> Obligation {
        let products = products.into_iter().filter(|it| !it.factor.is_zero());
        Obligation::Sum(hypotheses.clone(), Lemma(products.collect()))
    }
}

/// Which way a function has to go.
#[derive(Clone, Copy)]
pub enum Trend {
    Down,
    Up,
}

impl Trend {
    /// How far it goes that way.
    fn between(self, before: Template, after: Template) -> Template {
        match self {
            Trend::Down => before - &after,
            Trend::Up => after - &before,
        }
    }
}

impl Function<Template> {
    pub fn at_node(&self, node: usize) -> Template {
        self.values.get(&node).cloned().unwrap_or_default()
    }

    pub fn at_mark(&self, mark: &Mark) -> Template {
        let value = self.values.get(&mark.node);
        value.map(|it| it.of(&mark.values)).unwrap_or_default()
    }

    pub fn sum(&self, marks: &[Mark]) -> Template {
        marks.iter().map(|mark| self.at_mark(mark)).sum()
    }

    pub fn solved(&self, solution: &[Fraction]) -> Function<Polynomial> {
        let values = self.values.iter();
        let estimates = self.estimates.iter();
        Function {
            values: values.map(|(&at, it)| (at, it.at(solution))).collect(),
            estimates: estimates.map(|(&at, it)| (at, it.at(solution))).collect(),
        }
    }
}

impl Function<Polynomial> {
    pub fn at_node(&self, node: usize) -> Polynomial {
        self.values.get(&node).cloned().unwrap_or_default()
    }

    pub fn at_mark(&self, mark: &Mark) -> Polynomial {
        self.at_node(mark.node).of(&mark.values)
    }
}

impl Branch {
    /// The sum of `weight · value` over the branch.
    pub fn weighted(&self, value: &Polynomial) -> Polynomial {
        match &self.range {
            Some(range) => {
                &value.sum_over(range.variable, &range.first, &range.last) * &self.weight
            }
            None => value * &self.weight,
        }
    }
}

/// Each method that requires something fails if the program grows too large.
#[derive(Clone)]
pub struct Constraints<'a> {
    graph: &'a Graph,
    pub program: SparseProgram,
    conditions: Vec<(Place, Template, Shape)>,
}

impl<'a> Constraints<'a> {
    pub fn new(graph: &'a Graph) -> Constraints<'a> {
        Constraints {
            graph,
            program: SparseProgram::default(),
            conditions: Vec::new(),
        }
    }

    /// Any polynomial of up to this degree, for each of these nodes.
    pub fn function(&mut self, nodes: &[usize], degree: usize) -> Function<Template> {
        let values = nodes
            .iter()
            .map(|&node| (node, self.template(node, degree)));
        Function {
            values: values.collect(),
            estimates: BTreeMap::new(),
        }
    }

    pub fn template(&mut self, node: usize, degree: usize) -> Template {
        Template::full(&mut self.program, &self.graph.nodes[node].variables, degree)
    }

    /// An unknown between 0 and 1, which is made as large as can be.
    pub fn gain(&mut self) -> Column {
        let gain = self.program.unknown();
        (self.program).require_nonnegative(vec![(gain, (-1).into())], Fraction::ONE);
        self.program.charge(0, gain, (-1).into());
        gain
    }

    /// `template ≥ 0`.
    pub fn require(
        &mut self,
        at: &Hypotheses,
        template: Template,
        budget: &mut Budget,
    ) -> Option<()> {
        self.require_at(Place::At(at.clone()), at, template, budget)
    }

    pub fn require_at_marks(
        &mut self,
        node: usize,
        template: Template,
        budget: &mut Budget,
    ) -> Option<()> {
        let invariant = &self.graph.nodes[node].invariant;
        self.require_at(Place::Marks(node), invariant, template, budget)
    }

    fn require_at(
        &mut self,
        place: Place,
        hypotheses: &Hypotheses,
        template: Template,
        budget: &mut Budget,
    ) -> Option<()> {
        budget.spend(10 + 8 * template.cost());
        if !template.is_zero() {
            let (_, shape) = hypotheses.require(&mut self.program, &template, budget)?;
            self.conditions.push((place, template, shape));
        }
        (!budget.is_exhausted()).then_some(())
    }

    /// Makes a template that is at least 0 small, first of all in its high degrees.
    pub fn minimise(
        &mut self,
        at: &Hypotheses,
        value: &Template,
        budget: &mut Budget,
    ) -> Option<()> {
        let (combination, _) = at.require(&mut self.program, value, budget)?;
        combination.minimise(&mut self.program, budget);
        Some(())
    }

    /// For a template without variables. The checker will not ask for it.
    pub fn require_number(&mut self, number: &Template) {
        let (terms, constant) = number
            .coefficients()
            .into_values()
            .next()
            .unwrap_or_default();
        self.program.require_nonnegative(terms, constant);
    }

    /// Adds a template without variables to the objective of this rank.
    pub fn minimise_number(&mut self, rank: usize, number: &Template) {
        for (column, price) in number.coefficients().into_values().flat_map(|it| it.0) {
            self.program.charge(rank, column, price);
        }
    }

    /// The function moves by at least `step` at each leaf of the branch.
    pub fn require_in_branch(
        &mut self,
        case: &Case,
        branch: &Branch,
        function: &Function<Template>,
        (trend, step): (Trend, &Template),
        budget: &mut Budget,
    ) -> Option<()> {
        for (hypotheses, marks) in branch.tree.leaves() {
            let change = trend.between(function.at_node(case.node), function.sum(marks));
            self.require(hypotheses, change - step, budget)?;
        }
        Some(())
    }

    /// The function moves by at least `step` on average. It gets the estimates that this needs.
    pub fn require_on_average(
        &mut self,
        index: usize,
        function: &mut Function<Template>,
        (trend, step): (Trend, &Template),
        budget: &mut Budget,
    ) -> Option<()> {
        let case = &self.graph.cases[index];
        let mut mean = Template::default();
        for (place, branch) in case.possible_branches() {
            let leaves = branch.tree.leaves();
            let mut sums: Vec<Template> = leaves.map(|(_, marks)| function.sum(marks)).collect();
            budget.spend(8 * sums.iter().map(Template::cost).sum::<usize>());
            let mut shape = sums
                .iter()
                .map(Template::shape)
                .fold(Shape::default(), Shape::joined);
            let has_inner = shape.variables.iter().any(|it| branch.inner.contains(it));
            let estimate = if sums.iter().all_equal() && !has_inner {
                sums.swap_remove(0)
            } else {
                if has_inner {
                    let range = branch.range.iter().filter(|it| it.first != it.last);
                    shape.variables.extend(range.map(|range| range.variable));
                    (shape.variables).extend(&self.graph.nodes[case.node].variables);
                }
                let variables = shape.variables.into_iter().sorted().dedup();
                let variables = variables.filter(|it| !branch.inner.contains(it));
                let degree = shape.degree.max(function.at_node(case.node).shape().degree);
                let estimate = Template::full(&mut self.program, &variables.collect_vec(), degree);
                for ((hypotheses, _), sum) in branch.tree.leaves().zip(sums) {
                    self.require(hypotheses, trend.between(estimate.clone(), sum), budget)?;
                }
                function.estimates.insert((index, place), estimate.clone());
                estimate
            };
            mean = mean + &estimate.mapped(|part| branch.weighted(part));
        }
        let before = function.at_node(case.node).times(&case.total_weight);
        let change = trend.between(before, mean) - &step.times(&case.total_weight);
        self.require(&case.hypotheses, change, budget)
    }

    pub fn solve(&self, budget: &mut Budget) -> Option<Vec<Fraction>> {
        self.program.solve(budget)
    }

    /// What was required, at a solution or at other values that meet the conditions.
    pub fn obligations(&self, values: &[Fraction]) -> Vec<Obligation> {
        let conditions = self.conditions.iter();
        let obligations = conditions.map(|(place, template, shape)| {
            Obligation::Inequality(place.clone(), template.at(values), shape.clone())
        });
        obligations.collect()
    }
}
