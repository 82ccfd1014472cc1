//! Bounds the probability that a start term ends, once it is known not to be AST.
//!
//! A disproof keeps only the marks that it needs, and one way in. A good bound needs them all. So a
//! new graph grows from the start term, in which the disproof's kinds can be marked too.

use itertools::Itertools;
use meander_schema::certificate::{Counter, Nesting};

use super::draft::{Draft, Entry, Mark, Proof, Tree};
use super::family::{Family, admits_root};
use super::graph::Graph;
use super::rules::{drift, equations, weighed_as_product};
use super::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::Component;
use crate::trs::term::{Position, Term};
use crate::work::Omitted;
use crate::work::{Budget, Deadline};

/// The work of each part of bounding the probability that a start term ends.
const BOUNDING_EFFORT: u64 = 60_000_000;
/// The work of growing the graph for that.
const BOUNDING_GRAPH_EFFORT: u64 = 1_000_000;

/// All the kinds and marks that make the start term less likely to end.
fn widened(
    core: &Draft,
    start: &Term,
    base: f64,
    system: &SearchSpace,
    components: &[Component],
    budget: &mut Budget,
) -> Option<(Draft, Entry)> {
    (core.nesting != Nesting::OuterFirst).then_some(())?;
    let known = equations(core, system).least_solution(base, 0.0, budget)?;
    let sides = components
        .iter()
        .flat_map(|component| &component.rules)
        .map(|&rule| &system.rules[rule].lhs[..]);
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
    let (open, mut given) = (shapes.len(), Vec::<Tree>::new());
    (shapes.first()?.root == start).then_some(())?;
    for mut kind in core.kinds.iter().cloned() {
        kind.tree
            .edit_marks(|marks| marks.iter_mut().for_each(|mark| mark.target += open));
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
    let mut graph = Graph::new(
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
        true => Tree::Leaf(vec![Mark {
            position: Position::new(),
            target: 0,
            counter: Counter::Fixed(0),
        }]),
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

/// The proof by the product rule with the least bound that is found, if the drift rule's gives one.
pub fn with_bound(
    proof: &Proof,
    system: &SearchSpace,
    components: &[Component],
    deadline: &Deadline,
) -> Option<Proof> {
    let (core, entry, budget) = (
        proof.draft(),
        proof.entry.as_ref()?,
        &mut Budget::new(BOUNDING_EFFORT, deadline),
    );
    core.proof_rule.profile().mixes_marks.then_some(())?;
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
