//! Bounds the probability that a start term terminates, once it is known not to be AST.
//!
//! A disproof keeps only the marks that it needs, and one path from the start term. Every further
//! mark lowers the bound. So a new graph is grown from the start term, in which the disproof's
//! kinds can be marked too, and the product rule is applied to its best trees.

use itertools::Itertools;
use meander_schema::certificate::{Counter, Nesting};

use super::draft::{Draft, Entry, Tree, WalkProof};
use super::family::{Family, admits_root, left_sides};
use super::graph::RewriteGraph;
use super::rules::{drift, equations, weighed_as_product};
use super::shape::Shape;
use super::space::SearchSpace;
use crate::trs::Component;
use crate::trs::term::{Position, Term};
use crate::work::{Budget, Deadline, Omitted};

/// The work allowed for each phase of computing a bound.
const BOUNDING_EFFORT: u64 = 60_000_000;
/// The work allowed for growing the graph from the start term.
const BOUNDING_GRAPH_EFFORT: u64 = 1_000_000;

/// Extends `core` by all kinds and marks that make the start term less likely to terminate.
fn widened(
    core: &Draft,
    start: &Term,
    base: f64,
    system: &SearchSpace,
    components: &[Component],
    budget: &mut Budget,
) -> Option<(Draft, Entry)> {
    if core.nesting == Nesting::OuterFirst {
        return None;
    }
    let known = equations(core, system).least_solution(base, 0.0, budget)?;
    let sides = left_sides(system, components);
    let plain = core
        .kinds
        .iter()
        .filter(|kind| kind.shape.pump.is_none())
        .map(|kind| &kind.shape.root[..]);
    let roots = [start]
        .into_iter()
        .chain(sides)
        .chain(plain)
        .filter(|root| admits_root(system, root, Omitted::Detail));
    let mut shapes: Vec<Shape> = roots.map(Shape::plain).unique().collect();
    let open = shapes.len();
    let mut given = Vec::<Tree>::new();
    if shapes.first()?.root != start {
        return None;
    }
    for mut kind in core.kinds.iter().cloned() {
        kind.tree.for_each_mark(|mark| mark.target += open);
        shapes.push(kind.shape);
        given.push(kind.tree);
    }
    let mut leading = vec![false; system.symbol_names.len()];
    for component in components {
        leading
            .iter_mut()
            .zip(component.leading_symbols(system, budget))
            .for_each(|(any, leads)| *any |= leads);
    }
    let largest = components
        .iter()
        .map(|component| component.largest_term)
        .max()?;
    let mut graph = RewriteGraph::new(
        system,
        leading,
        Family {
            given,
            ..Family::new(drift(), shapes, Nesting::InnerFirst)
        },
        largest,
    );
    budget.overdraw(BOUNDING_GRAPH_EFFORT, |budget| graph.explore(budget));
    let class = budget.overdraw(BOUNDING_EFFORT / 2, |budget| {
        graph.least_ending_class(&known, base, budget)
    })?;
    let mut draft = graph.draft(&class).0;
    draft.inline(1, system, budget);
    let tree = match draft.marks().any(|mark| mark.target == 0) {
        true => Tree::marked(Position::new(), 0, Counter::Fixed(0)),
        false => draft.kinds[0].tree.clone(),
    };
    Some((
        draft,
        Entry {
            root: start.to_vec(),
            tree,
            matcher: None,
        },
    ))
}

/// Turns a proof by the drift rule into one by the product rule, with the least bound that is
/// found.
pub fn with_bound(
    proof: &WalkProof,
    system: &SearchSpace,
    components: &[Component],
    deadline: &Deadline,
) -> Option<WalkProof> {
    let core = proof.draft();
    let entry = proof.entry.as_ref()?;
    let budget = &mut Budget::new(BOUNDING_EFFORT, deadline);
    if !core.proof_rule.profile().mixes_marks {
        return None;
    }
    let base = equations(core, system).least_base(budget)?;
    let narrow = (
        core.clone(),
        Entry {
            matcher: None,
            ..entry.clone()
        },
    );
    let drafts = [
        Some(narrow),
        widened(core, &entry.root, base, system, components, budget),
    ]
    .into_iter()
    .flatten();
    let proofs = drafts.filter_map(|(draft, entry)| {
        budget.overdraw(BOUNDING_EFFORT, |budget| {
            weighed_as_product(draft, entry, base, system, budget)
        })
    });
    let (mut best, _) = proofs.min_by(|(_, one), (_, other)| one.cmp(other))?;
    best.drop_unused_nesting();
    Some(best)
}
