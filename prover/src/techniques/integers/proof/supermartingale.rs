//! Stages with a supermartingale `V ≥ 0`. A removed case lowers `V` on average, or a likely branch
//! of it lowers `V` or a variant `U` between 0 and `V`.

use itertools::Itertools;
use meander_schema::certificate::integers::{self as certificate, Removal, StageKind};

use super::likelihood::{Likely, certain_branches, likelihood, share};
use super::stages::{Component, Stage};
use crate::math::fraction::Fraction;
use crate::math::linear::Column;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::{Product, Template};
use crate::techniques::integers::constraints::{Constraints, Function, Obligation, Trend};
use crate::techniques::integers::graph::{Branch, Case};
use crate::work::Budget;

/// The ways to choose a likely branch for each rule that are tried for a variant.
const MOST_CHOICES: usize = 27;

/// The conditions on `V` alone.
#[derive(Clone)]
struct Supermartingale<'a> {
    component: &'a Component<'a>,
    constraints: Constraints<'a>,
    v: Function<Template>,
    /// If they are wanted, by how much each case falls on average.
    gains: Vec<Column>,
}

impl<'a> Supermartingale<'a> {
    fn new(
        component: &'a Component<'a>,
        degree: usize,
        has_gains: bool,
        budget: &mut Budget,
    ) -> Option<Supermartingale<'a>> {
        let mut constraints = Constraints::new(component.graph);
        let mut v = constraints.function(&component.nodes, degree);
        let mut gains: Vec<Column> = Vec::new();
        for &case in &component.cases {
            let gain = has_gains.then(|| constraints.gain());
            gains.extend(gain);
            let step = gain.map(Template::unknown).unwrap_or_default();
            constraints.require_on_average(case, &mut v, (Trend::Down, &step), budget)?;
            for (hypotheses, marks) in component.graph.cases[case].leaves() {
                for mark in marks {
                    constraints.require(hypotheses, v.at_mark(mark), budget)?;
                }
            }
        }
        Some(Supermartingale {
            component,
            constraints,
            v,
            gains,
        })
    }

    /// Requires that the branch is likely, and lowers the function by the step.
    fn require_drop(
        &mut self,
        (case, branch): (usize, usize),
        function: &Function<Template>,
        step: &Template,
        budget: &mut Budget,
    ) -> Option<Likely> {
        let graph = self.component.graph;
        let own = &graph.cases[case];
        let drop = (Trend::Down, step);
        (self.constraints).require_in_branch(own, &own.branches[branch], function, drop, budget)?;
        Likely::require(
            graph,
            &mut self.constraints,
            (case, branch),
            &self.v,
            budget,
        )
    }

    /// With these likely branches, and a variant if there is one.
    fn stage(
        &self,
        solution: &[Fraction],
        on_average: &[usize],
        likely: &[Likely],
        u: Option<&Function<Template>>,
    ) -> Stage {
        let graph = self.component.graph;
        let v = self.v.solved(solution);
        let (likelihood, reasons) = likelihood(graph, likely, &v, solution);
        let mut obligations = self.constraints.obligations(solution);
        obligations.extend(reasons);
        let kind = match u.map(|u| u.solved(solution)) {
            None => StageKind::Supermartingale(likelihood),
            Some(u) => {
                let spare = &Fraction::from(&likelihood.factor) - &Fraction::ONE;
                let cases = self.component.cases.iter().map(|&it| &graph.cases[it]);
                for (hypotheses, marks) in cases.flat_map(Case::leaves) {
                    obligations.extend(marks.iter().map(|mark| {
                        let below = Product::of(&v.at_mark(mark) - &u.at_mark(mark));
                        let rest = Product::new(spare.clone(), [v.at_mark(mark)]);
                        Obligation::sum(hypotheses, [below, rest])
                    }));
                }
                StageKind::Variant(likelihood, graph.written(&u))
            }
        };
        let removed = (on_average.iter().map(|&case| (case, None)))
            .chain(likely.iter().map(|it| (it.case, Some(it.branch))));
        Stage {
            written: certificate::Stage {
                kind,
                function: graph.written(&v),
                removed: (removed.map(|(case, branch)| Removal { case, branch })).collect(),
            },
            obligations,
        }
    }
}

pub fn find(component: &Component<'_>, degree: usize, budget: &mut Budget) -> Option<Stage> {
    let graph = component.graph;
    let leaves = |branch: &Branch| is_exit(component, branch);
    let mut cases = component.cases.iter().map(|&case| &graph.cases[case]);
    if degree == 0 && !cases.any(|case| case.possible_branches().any(|it| leaves(it.1))) {
        return None;
    }
    let base = Supermartingale::new(component, degree, true, budget)?;
    let mut solution = base.constraints.solve(budget)?;
    let mut removed: Vec<usize> = Vec::new();
    for (&case, &gain) in component.cases.iter().zip(&base.gains) {
        let gain = &mut solution[gain as usize];
        *gain = gain.floor();
        removed.extend(gain.is_positive().then_some(case));
    }
    if !removed.is_empty() {
        return Some(base.stage(&solution, &removed, &[], None));
    }
    let base = Supermartingale::new(component, degree, false, budget)?;
    let one = Template::from(Polynomial::from(1));
    for &index in &component.cases {
        let case = &graph.cases[index];
        if case.possible_branches().count() < 2 {
            continue;
        }
        for branch in certain_branches(case, budget) {
            let mut attempt = base.clone();
            let likely = attempt.require_drop((index, branch), &base.v, &one, budget)?;
            if let Some(solution) = attempt.constraints.solve(budget) {
                return Some(attempt.stage(&solution, &[], &[likely], None));
            }
        }
    }
    None
}

fn is_exit(component: &Component<'_>, branch: &Branch) -> bool {
    let mut marks = branch.tree.leaves().flat_map(|(_, marks)| marks);
    marks.all(|mark| !component.has(mark.node))
}

/// If it `is_bounded`, `V` rises in no branch and all cases are removed.
pub fn variant(
    component: &Component<'_>,
    degree: usize,
    is_bounded: bool,
    budget: &mut Budget,
) -> Option<Stage> {
    let graph = component.graph;
    let mut base = Supermartingale::new(component, degree, false, budget)?;
    let u = base.constraints.function(&component.nodes, degree);
    let zero = Template::default();
    let mut options: Vec<(usize, Vec<usize>)> = Vec::new();
    for &index in &component.cases {
        let case = &graph.cases[index];
        for (hypotheses, marks) in case.leaves() {
            for mark in marks {
                (base.constraints).require(hypotheses, u.at_mark(mark), budget)?;
                let room = base.v.at_mark(mark) - &u.at_mark(mark);
                base.constraints.require(hypotheses, room, budget)?;
            }
        }
        for branch in case.branches.iter().filter(|_| is_bounded) {
            let level = (Trend::Down, &zero);
            (base.constraints).require_in_branch(case, branch, &base.v, level, budget)?;
        }
        options.push((index, likely_candidates(component, case, budget)?));
    }
    let rule = |(case, _): &(usize, Vec<usize>)| graph.cases[*case].rule;
    let rules: Vec<usize> = options.iter().map(rule).unique().collect();
    let counts = rules.iter().map(|&own| {
        let of_rule = options.iter().filter(|it| rule(it) == own);
        0..of_rule.map(|it| it.1.len()).max().unwrap_or(1)
    });
    for choice in counts.multi_cartesian_product().take(MOST_CHOICES) {
        let mut attempt = base.clone();
        let mut likely: Vec<(Likely, Option<Column>)> = Vec::new();
        for option in &options {
            let (case, branches) = option;
            let pick = choice[rules.iter().position(|&it| it == rule(option))?];
            // A case with one branch may stay, as `U` then rises in none.
            let may_stay = !is_bounded && graph.cases[*case].possible_branches().count() == 1;
            let gain = may_stay.then(|| attempt.constraints.gain());
            let step = gain.map_or_else(|| Polynomial::from(1).into(), Template::unknown);
            let branch = (*case, branches[pick.min(branches.len() - 1)]);
            likely.push((attempt.require_drop(branch, &u, &step, budget)?, gain));
        }
        let Some(mut solution) = attempt.constraints.solve(budget) else {
            continue;
        };
        let removed = likely.into_iter().filter_map(|(likely, gain)| {
            let falls = gain.is_none_or(|gain| {
                let gain = &mut solution[gain as usize];
                *gain = gain.floor();
                gain.is_positive()
            });
            falls.then_some(likely)
        });
        let removed: Vec<Likely> = removed.collect();
        if !removed.is_empty() {
            return Some(attempt.stage(&solution, &[], &removed, Some(&u)));
        }
    }
    None
}

/// A branch that leaves with a fixed share, or else the first two and the last.
fn likely_candidates(
    component: &Component<'_>,
    case: &Case,
    budget: &mut Budget,
) -> Option<Vec<usize>> {
    let certain = certain_branches(case, budget);
    let exit = certain.iter().find(|&&branch| {
        let branch = &case.branches[branch];
        is_exit(component, branch) && share(case, branch, budget).is_some()
    });
    let ends = certain.iter().take(2).chain([certain.last()?]);
    Some(exit.map_or_else(|| ends.copied().dedup().collect(), |&exit| vec![exit]))
}
