//! Descents: `V` rises at no mark, and at a removed case it is at least 0 and falls at each.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::integers::{self as certificate, Removal, StageKind};

use super::stages::{Component, Stage};
use crate::math::fraction::Fraction;
use crate::math::linear::Column;
use crate::math::positivity::Template;
use crate::techniques::integers::constraints::Constraints;
use crate::work::Budget;

/// So many single cases are tried as the ones to remove, after all and those of each rule.
const MOST_SINGLE_CASES: usize = 12;

pub fn find(component: &Component<'_>, degree: usize, budget: &mut Budget) -> Option<Stage> {
    let graph = component.graph;
    let mut base = Constraints::new(graph);
    let mut v = base.function(&component.nodes, degree);
    let floor = Template::unknown(base.program.free_unknown());
    let below = graph.nodes_of(&component.others);
    (v.values).extend(below.into_iter().map(|node| (node, floor.clone())));
    let mut gains: BTreeMap<usize, Column> = BTreeMap::new();
    for &index in &component.cases {
        let case = &graph.cases[index];
        let gain = *gains.entry(index).or_insert(base.gain());
        for (hypotheses, marks) in case.leaves() {
            for mark in marks.iter().filter(|it| v.values.contains_key(&it.node)) {
                let fall = v.at_node(case.node) - &v.at_mark(mark) - &Template::unknown(gain);
                base.require(hypotheses, fall, budget)?;
            }
        }
    }
    let falling = |solution: &[Fraction], cases: &[usize]| -> Vec<usize> {
        let falls = |case: &usize| solution[gains[case] as usize] == Fraction::ONE;
        cases.iter().copied().filter(falls).collect()
    };
    // Only the removed cases need `V ≥ 0`, which no linear program can say.
    let candidates = falling(&base.solve(budget)?, &component.cases);
    let rule = |case: &usize| graph.cases[*case].rule;
    let of_rule = |own| {
        candidates
            .iter()
            .copied()
            .filter(|it| rule(it) == own)
            .collect()
    };
    let groups = [candidates.clone()]
        .into_iter()
        .chain(candidates.iter().map(rule).unique().map(of_rule))
        .chain(
            candidates
                .iter()
                .take(MOST_SINGLE_CASES)
                .map(|&it| vec![it]),
        );
    for group in groups.filter(|it| !it.is_empty()).unique() {
        let mut constraints = base.clone();
        for case in group.iter().map(|&case| &graph.cases[case]) {
            constraints.require(&case.hypotheses, v.at_node(case.node), budget)?;
        }
        let mut solution = constraints.solve(budget)?;
        let removed = falling(&solution, &group);
        if removed.is_empty() {
            continue;
        }
        for (_, &gain) in gains.iter().filter(|(case, _)| !removed.contains(case)) {
            solution[gain as usize] = Fraction::ZERO;
        }
        let removed = removed
            .into_iter()
            .map(|case| Removal { case, branch: None });
        return Some(Stage {
            written: certificate::Stage {
                kind: StageKind::Descent,
                function: graph.written(&v.solved(&solution)),
                removed: removed.collect(),
            },
            obligations: constraints.obligations(&solution),
        });
    }
    None
}
