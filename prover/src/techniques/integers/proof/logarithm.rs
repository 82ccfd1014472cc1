//! Stages in which `log V` is a supermartingale, by `log(1 + u) ≤ u - u²/2 + u³/3`.
//!
//! That condition is not linear in `V`. So `V` is guessed, the same at all nodes of the component.

use itertools::Itertools;
use meander_schema::certificate::integers::{self as certificate, Removal, StageKind};

use super::likelihood::{Likely, Reason, likelihood, share};
use super::stages::{Component, Stage};
use crate::math::polynomial::Polynomial;
use crate::math::positivity::Hypotheses;
use crate::techniques::integers::constraints::{Function, Obligation};
use crate::work::Budget;

pub fn find(component: &Component<'_>, budget: &mut Budget) -> Option<Stage> {
    let graph = component.graph;
    let symbols = component.nodes.iter().map(|&it| graph.nodes[it].symbol);
    let symbols = symbols.map(|symbol| &graph.system.symbols[symbol]);
    let live = symbols.clone().map(|it| &it.live).all_equal_value().ok()?;
    let rules = symbols.flat_map(|symbol| &symbol.rules).unique();
    let guards = rules.flat_map(|&rule| &graph.system.rules[rule].conditions);
    let is_usable =
        |it: &&Polynomial| it.degree() == 1 && it.variables().all(|x| live.contains(&x));
    let linear = (guards.filter(is_usable).map(Polynomial::form).unique())
        .flat_map(|form| [0, 1, -1].map(|offset| form.plus(offset)));
    let squares = live
        .iter()
        .map(|&x| Polynomial::variable(x))
        .map(|x| &x * &x);
    let mut guesses = linear.chain([squares.sum::<Polynomial>().plus(-2)]);
    guesses.find_map(|guess| with(component, &guess, budget))
}

fn with(component: &Component<'_>, guess: &Polynomial, budget: &mut Budget) -> Option<Stage> {
    let graph = component.graph;
    let one = Polynomial::from(1);
    let mut v: Function<Polynomial> = Function::default();
    let below = graph.nodes_of(&component.others);
    (v.values).extend(below.into_iter().map(|node| (node, one.clone())));
    (v.values).extend(component.nodes.iter().map(|&node| (node, guess.clone())));
    let mut obligations: Vec<Obligation> = Vec::new();
    let mut holds = |at: &Hypotheses, p: Polynomial, budget: &mut Budget| {
        let holds = at.imply(&p, budget);
        obligations.extend(holds.then(|| Obligation::at(at, p)));
        holds
    };
    let mut likely: Vec<Likely> = Vec::new();
    for &index in component.cases.iter().chain(&component.others) {
        let case = &graph.cases[index];
        let before = v.at_node(case.node);
        let mut mean = Polynomial::default();
        let mut drop = None;
        for (place, branch) in case.branches.iter().enumerate() {
            let mut sums: Vec<Polynomial> = Vec::new();
            for (_, marks) in branch.tree.leaves() {
                let live = marks.iter().filter(|it| v.values.contains_key(&it.node));
                sums.extend(live.at_most_one().ok()?.map(|mark| v.at_mark(mark)));
            }
            let after = match sums.iter().all_equal_value() {
                Ok(sum) => sum.clone(),
                Err(None) if branch.tree.leaves().next().is_none() => before.clone(),
                Err(None) => one.clone(),
                Err(Some(_)) => return None,
            };
            let range = branch.range.iter().map(|range| &range.variable);
            if range.chain(&branch.inner).any(|&it| after.mentions(it))
                || !holds(&case.hypotheses, after.plus(-1), budget)
            {
                return None;
            }
            let change = &after - &before;
            mean = &mean + &branch.weighted(&cubic(&before, &change));
            if drop.is_none() && holds(&case.hypotheses, (-&change).plus(-1), budget) {
                drop = share(case, branch, budget).map(|factor| (place, factor));
            }
            v.estimates.insert((index, place), after);
        }
        if !holds(&case.hypotheses, before.plus(-1), budget)
            || !holds(&case.hypotheses, -&mean, budget)
        {
            return None;
        }
        likely.extend(drop.map(|(branch, factor)| Likely {
            case: index,
            branch,
            reason: Reason::Share(factor),
        }));
    }
    if likely.is_empty() {
        return None;
    }
    let (likelihood, reasons) = likelihood(graph, &likely, &v, &[]);
    obligations.extend(reasons);
    let removed = likely.iter().map(|it| Removal {
        case: it.case,
        branch: Some(it.branch),
    });
    Some(Stage {
        written: certificate::Stage {
            kind: StageKind::Logarithm(likelihood),
            function: graph.written(&v),
            removed: removed.collect(),
        },
        obligations,
    })
}

/// `6·V²·Δ - 3·V·Δ² + 2·Δ³`.
fn cubic(v: &Polynomial, change: &Polynomial) -> Polynomial {
    let terms = [(6, [v, v]), (-3, [v, change]), (2, [change, change])];
    let terms = terms.map(|(factor, [one, other])| (one * other).scaled(&factor.into()));
    &terms.into_iter().sum::<Polynomial>() * change
}
