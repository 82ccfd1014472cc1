//! A submartingale `M ≤ D + R`, where `D` grows slowly and `R` falls slowly, is too large to end in
//! finite expected time. If `D` does not grow and there is no `R`, it may not end at all.

use itertools::Itertools;
use meander_schema::Claim;
use meander_schema::certificate::integers::{self as certificate, Divergence};

use super::{Argument, Marked, Point};
use crate::math::fraction::Fraction;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::Template;
use crate::techniques::integers::constraints::{Constraints, Function, Trend};
use crate::work::Budget;

/// At most so many points together are asked for a positive `M`.
const MOST_POINTS: usize = 40;
/// A quotient may be negative, so there the points are tried one by one.
const POINTS_FOR_QUOTIENT: usize = 4;
/// The guesses of a quotient's denominator.
const MOST_GUESSES: usize = 8;
/// In one case. Each raises the degree of its inequality.
const MOST_DENOMINATORS: usize = 5;

pub fn find(marked: &Marked, claim: Claim, degree: usize, budget: &mut Budget) -> Option<Argument> {
    let graph = &marked.graph;
    let nodes: Vec<usize> = (0..graph.nodes.len()).collect();
    let mut constraints = Constraints::new(graph);
    let mut m = constraints.function(&nodes, degree);
    let d = constraints.function(&nodes, degree);
    // `R` falls by the same unknown by which `D` grows. Scaling then makes that 1.
    let growth = (claim == Claim::NotPast).then(|| constraints.program.unknown());
    let r = growth.map_or_else(Function::default, |_| constraints.function(&nodes, degree));
    let slack = -growth.map(Template::unknown).unwrap_or_default();
    for (index, node) in graph.nodes.iter().enumerate() {
        constraints.require(&node.invariant, m.at_node(index), budget)?;
        let room = d.at_node(index) + &r.at_node(index) - &m.at_node(index);
        constraints.require(&node.invariant, room, budget)?;
    }
    for (index, case) in graph.cases.iter().enumerate() {
        constraints.require_on_average(index, &mut m, (Trend::Up, &Template::default()), budget)?;
        for branch in &case.branches {
            constraints.require_in_branch(case, branch, &d, (Trend::Down, &slack), budget)?;
            if growth.is_some() {
                constraints.require_in_branch(case, branch, &r, (Trend::Up, &slack), budget)?;
            }
        }
    }
    // As `M ≥ 0`, it is positive at one of the points if their sum is.
    let points = marked.spread(MOST_POINTS);
    let sum = |function: &Function<Template>, points: &[&Point]| -> Template {
        points.iter().map(|it| function.at_mark(&it.mark)).sum()
    };
    let mut solve = |points: &[&Point]| {
        let mut constraints = constraints.clone();
        constraints.require_number(&(sum(&m, points) - &Polynomial::from(1).into()));
        if claim == Claim::NotAst {
            constraints.minimise_number(0, &sum(&d, points));
        }
        constraints.solve(budget)
    };
    let mut solution = solve(&points)?;
    if claim == Claim::NotAst && points.len() > 1 {
        solution = solve(&points[..1]).unwrap_or(solution);
    }
    let growth = growth.map_or(Fraction::ZERO, |it| solution[it as usize].clone());
    if growth.is_positive() {
        solution = solution.iter().map(|it| it / &growth).collect();
    }
    let [m, d, r] = [m, d, r].map(|it| it.solved(&solution));
    let first = marked.best_point(|mark| {
        let [m, d, r] = [&m, &d, &r].map(|it| it.at_mark(mark).constant());
        m.is_positive().then(|| match claim {
            Claim::NotAst => (&m / &(&d + &r)).to_f64(),
            _ => 1.0,
        })
    })?;
    Some(Argument {
        claim,
        divergence: Divergence::Submartingale {
            m: graph.written(&m),
            denominators: certificate::Function::default(),
            d: graph.written(&d),
            r: graph.written(&r),
            growth: Fraction::from(growth.sign()).to_rational(),
        },
        obligations: constraints.obligations(&solution),
        first,
    })
}

/// The same with `D = 1` and `M = N/Q`, for a linear `N` and this guess of `Q` at all nodes.
pub fn with_denominator(marked: &Marked, q: &Polynomial, budget: &mut Budget) -> Option<Argument> {
    let graph = &marked.graph;
    let nodes: Vec<usize> = (0..graph.nodes.len()).collect();
    let mut constraints = Constraints::new(graph);
    let n = constraints.function(&nodes, 1);
    for (index, node) in graph.nodes.iter().enumerate() {
        constraints.require(&node.invariant, q.plus(-1).into(), budget)?;
        constraints.require(
            &node.invariant,
            Template::from(q.clone()) - &n.at_node(index),
            budget,
        )?;
    }
    for case in &graph.cases {
        let mut summands = vec![(-n.at_node(case.node).times(&case.total_weight), q.clone())];
        for (_, branch) in case.possible_branches() {
            let (_, marks) = branch.tree.leaves().exactly_one().ok()?;
            let Some(mark) = marks.iter().at_most_one().ok()? else {
                continue;
            };
            let denominator = q.of(&mark.values);
            let range = branch.range.iter().map(|range| &range.variable);
            if !branch.inner.is_empty() || range.into_iter().any(|&it| denominator.mentions(it)) {
                return None;
            }
            constraints.require(&case.hypotheses, denominator.plus(-1).into(), budget)?;
            summands.push((
                n.at_mark(mark).mapped(|it| branch.weighted(it)),
                denominator,
            ));
        }
        let denominators: Vec<&Polynomial> = summands.iter().map(|it| &it.1).unique().collect();
        if denominators.len() > MOST_DENOMINATORS {
            return None;
        }
        let cleared = summands.iter().map(|(numerator, own)| {
            numerator.times(
                &denominators
                    .iter()
                    .copied()
                    .filter(|&it| it != own)
                    .product(),
            )
        });
        constraints.require(&case.hypotheses, cleared.sum(), budget)?;
    }
    let solution = marked
        .spread(POINTS_FOR_QUOTIENT)
        .into_iter()
        .find_map(|point| {
            let mut constraints = constraints.clone();
            let value = n.at_mark(&point.mark);
            constraints.minimise_number(0, &-value.clone());
            let solution = constraints.solve(budget)?;
            value
                .at(&solution)
                .constant()
                .is_positive()
                .then_some(solution)
        })?;
    let n = n.solved(&solution);
    let first = marked.best_point(|mark| {
        let value = &n.at_mark(mark).constant() / &q.of(&mark.values).constant();
        value.is_positive().then(|| value.to_f64())
    })?;
    let everywhere = |value: &Polynomial| {
        graph.written(&Function {
            values: nodes.iter().map(|&node| (node, value.clone())).collect(),
            ..Function::default()
        })
    };
    Some(Argument {
        claim: Claim::NotAst,
        divergence: Divergence::Submartingale {
            m: graph.written(&n),
            denominators: everywhere(q),
            d: everywhere(&Polynomial::from(1)),
            r: certificate::Function::default(),
            growth: Fraction::ZERO.to_rational(),
        },
        obligations: constraints.obligations(&solution),
        first,
    })
}

/// Guesses of `Q`: the linear weights and the parameters, plus 0 or 1.
pub fn denominators(marked: &Marked) -> Vec<Polynomial> {
    let graph = &marked.graph;
    let symbols = graph
        .nodes
        .iter()
        .map(|it| &graph.system.symbols[it.symbol]);
    let Ok(live) = symbols.map(|it| &it.live).all_equal_value() else {
        return Vec::new();
    };
    let weights = graph.cases.iter().flat_map(|case| {
        let weights = case.branches.iter().map(|branch| &branch.weight);
        [&case.total_weight].into_iter().chain(weights)
    });
    // With constant weights, the other rules do as well.
    if weights.clone().all(|it| it.degree() == 0) {
        return Vec::new();
    }
    let linear = weights.filter(|it| it.degree() == 1 && it.variables().all(|x| live.contains(&x)));
    let forms = linear.map(Polynomial::form);
    let forms = forms
        .chain(live.iter().map(|&x| Polynomial::variable(x)))
        .unique();
    let guesses = forms.flat_map(|form| [0, 1].map(|offset| form.plus(offset)));
    guesses.take(MOST_GUESSES).collect()
}
