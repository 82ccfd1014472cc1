//! Repulsing supermartingales: each branch raises `V` by at least its shift `d`, and `E z^d ≤ 1`.
//!
//! A linear program finds bounded shifts with a positive mean. Those always have their `z`.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::Claim;
use meander_schema::certificate::integers::Divergence;
use meander_schema::number::bits;

use super::{Argument, Marked};
use crate::math::fraction::Fraction;
use crate::math::linear::Column;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::Template;
use crate::techniques::integers::constraints::{Constraints, Obligation, Trend};
use crate::techniques::integers::graph::Graph;
use crate::work::Budget;

/// The points at which `V` is asked to be positive, one by one.
const POINTS: usize = 3;
/// The checker multiplies `z^d` out.
const GREATEST_SHIFT: i64 = 1_000;
/// A longer power would take the checker past its limit on work.
const MOST_BITS_OF_A_POWER: usize = 3_000;
/// `1 - z` is sought down to 2 to the minus this.
const MOST_HALVINGS: usize = 40;
/// The binary digits by which `z` is then made smaller.
const REFINEMENTS: usize = 4;

type Shifts<T> = BTreeMap<(usize, usize), T>;

pub fn find(marked: &Marked, degree: usize, budget: &mut Budget) -> Option<Argument> {
    let graph = &marked.graph;
    let mut constraints = Constraints::new(graph);
    let v = constraints.function(&(0..graph.nodes.len()).collect_vec(), degree);
    let size = Template::unknown(constraints.program.unknown());
    let mut columns: Shifts<Column> = Shifts::new();
    let mut means: Vec<Template> = Vec::new();
    for (index, case) in graph.cases.iter().enumerate() {
        let mut mean = Template::from(-&case.total_weight);
        for (place, branch) in case.possible_branches() {
            let column = constraints.program.free_unknown();
            columns.insert((index, place), column);
            let shift = Template::unknown(column);
            constraints.require_in_branch(case, branch, &v, (Trend::Up, &shift), budget)?;
            constraints.require_number(&(size.clone() - &shift));
            constraints.require_number(&(size.clone() + &shift));
            mean = mean + &shift.times(&branch.mass);
        }
        means.push(mean);
    }
    let mut with_means = constraints.clone();
    for (case, mean) in graph.cases.iter().zip(means) {
        with_means.require(&case.hypotheses, mean, budget)?;
    }
    with_means.solve(budget)?;
    with_means.minimise_number(1, &size);
    let solution = marked.spread(POINTS).into_iter().find_map(|point| {
        let mut constraints = with_means.clone();
        let value = v.at_mark(&point.mark);
        constraints.require_number(&(value.clone() - &Polynomial::from(1).into()));
        constraints.minimise_number(0, &-value);
        constraints.solve(budget)
    })?;
    // Shifts in lowest whole terms are exact. Doubled and rounded down, their mean is still above 1.
    let shifts = columns.values().map(|&it| &solution[it as usize]);
    let common = shifts.fold(Fraction::ZERO, |common, it| common.gcd(it));
    let exact = common.is_positive().then(|| common.inverse());
    let scales = exact
        .filter(|it| *it < 2.into())
        .into_iter()
        .chain([2.into()]);
    scales.into_iter().find_map(|scale| {
        let mut values: Vec<Fraction> = solution.iter().map(|it| it * &scale).collect();
        let mut shifts: Shifts<i32> = Shifts::new();
        for (&branch, &column) in &columns {
            let shift = &mut values[column as usize];
            *shift = shift.floor().min(GREATEST_SHIFT.into());
            shifts.insert(
                branch,
                shift.to_i64().filter(|&it| it >= -GREATEST_SHIFT)? as i32,
            );
        }
        let base = least_base(graph, &shifts, budget)?;
        let longest = shifts.values().map(|shift| shift.unsigned_abs()).max();
        if longest.unwrap_or(0) as usize * bits(&base.to_rational()) > MOST_BITS_OF_A_POWER {
            return None;
        }
        let v = v.solved(&values);
        let first = marked.best_point(|mark| {
            let value = v.at_mark(mark).constant().floor();
            (value.is_positive()).then(|| 1.0 - base.to_f64().powf(value.to_f64()))
        })?;
        let mut obligations = constraints.obligations(&values);
        let margins = graph.cases.iter().zip(margins(graph, &shifts, &base));
        obligations.extend(margins.map(|(case, it)| Obligation::at(&case.hypotheses, it)));
        Some(Argument {
            claim: Claim::NotAst,
            divergence: Divergence::Repulsing {
                v: graph.written(&v),
                base: base.to_rational(),
                shifts,
            },
            obligations,
            first,
        })
    })
}

/// For each case, `W - Σ w·z^d`. A branch that cannot happen has the shift 0.
fn margins(graph: &Graph, shifts: &Shifts<i32>, base: &Fraction) -> Vec<Polynomial> {
    let margins = graph.cases.iter().enumerate().map(|(index, case)| {
        let summands = case.branches.iter().enumerate().map(|(place, branch)| {
            let shift = shifts.get(&(index, place)).copied().unwrap_or(0);
            branch.mass.scaled(&base.power(shift))
        });
        &case.total_weight - &summands.sum()
    });
    margins.collect()
}

/// A short `z` that meets all cases, near the least.
fn least_base(graph: &Graph, shifts: &Shifts<i32>, budget: &mut Budget) -> Option<Fraction> {
    let mut fits = |gap: &Fraction| {
        let margins = margins(graph, shifts, &(&Fraction::ONE - gap));
        let mut cases = graph.cases.iter().zip(&margins);
        !budget.is_exhausted() && cases.all(|(case, it)| case.hypotheses.imply(it, budget))
    };
    let halved = |it: &Fraction| Some(it / &2.into());
    let halvings = |from: &Fraction| std::iter::successors(halved(from), halved);
    let mut gap = (halvings(&Fraction::ONE).take(MOST_HALVINGS)).find(&mut fits)?;
    for step in halvings(&gap).take(REFINEMENTS) {
        gap = Some(&gap + &step).filter(&mut fits).unwrap_or(gap);
    }
    Some(&Fraction::ONE - &gap)
}
