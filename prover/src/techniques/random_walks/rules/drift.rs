//! The drift rule: the sum of all individuals' weights and counters is a submartingale.
//!
//! In `a -> {1/2: c(a,a), 1/2: b}`, one `a` becomes one `a` on average. The paper's five
//! random-walk theorems are this rule for one kind, and differ only in the parameters of a family.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::{self, Nesting, rules};

use super::super::context::{Context, ProofFilter};
use super::super::draft::{EntrySite, Exporter, Marking, Occurrence, Profile, ProofRule};
use super::super::family::{Candidate, Family, Root, admits_root};
use super::super::pumps::{counters, pumped_shapes};
use super::super::shape::Shape;
use crate::api::Theorem;
use crate::trs::term::TermExt;
use crate::work::{Budget, Omitted};

/// Limit on the subterms with nested defined symbols that go into a family of many roots.
const MOST_NESTED_CALLS: usize = 50;

/// The share of the family of all left-hand sides in a non-probabilistic system, where loop
/// detection does better.
const SHARE_OF_NON_PROBABILISTIC_LEFT_SIDES: f64 = 0.2;
/// In a probabilistic system, that family gets one more share for this many kinds.
const KINDS_PER_SHARE: f64 = 10.0;
/// The number of each root's pumps that go into a family of many roots.
const PUMPS_PER_JOINT_ROOT: usize = 3;

#[derive(Debug)]
pub struct Drift;

pub fn drift() -> Arc<dyn ProofRule> {
    Arc::new(Drift)
}

impl ProofRule for Drift {
    fn profile(&self) -> Profile {
        Profile {
            pumped_marking: Marking::OneCarrier,
            has_several_kinds: true,
            adds_values: true,
            mixes_marks: true,
            surviving_counter: Some(0),
            ..Profile::SINGLE_KIND
        }
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.positive_individual(budget)
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::Drift {
            nesting: exporter.draft.nesting,
        }
        .into()
    }
}

/// The families with one kind, likeliest first.
pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    use Nesting::{InnerFirst, OuterFirst};
    // Left-hand sides are tried together, by `of_all_left_sides`.
    let Some(returns) = candidate.returns else {
        return Vec::new();
    };
    let root = candidate.root;
    let (plain, pumped): (&[Nesting], Option<Nesting>) = match (context.filter, root.is_linear()) {
        (ProofFilter::Everything, true) => (&[InnerFirst], Some(InnerFirst)),
        (ProofFilter::Everything, false) => (&[OuterFirst, InnerFirst], Some(InnerFirst)),
        (ProofFilter::Paper, true) => (&[InnerFirst], Some(Nesting::None)),
        (ProofFilter::Paper, false) => (&[OuterFirst, Nesting::None], Some(Nesting::None)),
        (ProofFilter::Only(Theorem::Linear), true) => (&[InnerFirst], None),
        (ProofFilter::Only(Theorem::Linear), false) => (&[], None),
        (ProofFilter::Only(Theorem::Nvd), _) => (&[OuterFirst], None),
        (ProofFilter::Only(Theorem::Loops | Theorem::Orthogonal), _) => (&[Nesting::None], None),
        (ProofFilter::Only(Theorem::Patterns), _) => (&[], Some(Nesting::None)),
    };
    // In the paper, a counter falls by one at most.
    let least_shift = if context.filter == ProofFilter::Everything {
        i32::MIN
    } else {
        -1
    };
    let family = |shape: Shape, nesting: Nesting| Family {
        shifts: least_shift..=i32::MAX,
        ..Family::new(drift(), vec![shape], nesting)
    };
    let mut families: Vec<Family> = plain
        .iter()
        .map(|&nesting| family(Shape::plain(root), nesting))
        .collect();
    if plain.contains(&OuterFirst) {
        families.push(Family {
            may_thin_variables: true,
            ..family(Shape::plain(root), OuterFirst)
        });
    }
    if let Some(nesting) = pumped.filter(|_| wants_counters(context)) {
        let shapes = pumped_shapes(context.system, root, returns);
        families.extend(shapes.into_iter().map(|shape| family(shape, nesting)));
    }
    families
}

/// The families whose kinds are the left-hand sides. They suffice for branching decision processes
/// and one-counter automata, so their share grows with their size.
pub fn of_all_left_sides(context: &Context<'_>, component: usize) -> Vec<(Family, f64)> {
    let with_share = |family: Family| {
        let share = if context.is_non_probabilistic {
            SHARE_OF_NON_PROBABILISTIC_LEFT_SIDES
        } else {
            1.0 + family.shapes.len() as f64 / KINDS_PER_SHARE
        };
        (family, share)
    };
    of_many_roots(context, component, &[])
        .into_iter()
        .map(with_share)
        .collect()
}

/// The families whose kinds are the left-hand sides and these roots.
pub fn of_many_roots(context: &Context<'_>, component: usize, roots: &[Root]) -> Vec<Family> {
    if context.filter != ProofFilter::Everything {
        return Vec::new();
    }
    let sides = context.components[component]
        .rules
        .iter()
        .map(|&rule| &context.system.rules[rule].lhs);
    let sides = sides.filter(|lhs| admits_root(context.system, lhs, Omitted::Candidate));
    let known = sides
        .clone()
        .chain(roots.iter().map(|root| &root.term))
        .map(|root| Shape::plain(root));
    let plain: Vec<Shape> = known
        .chain(nested_calls(context, component))
        .unique()
        .collect();
    let guessed = roots.iter().flat_map(|root| {
        pumped_shapes(context.system, &root.term, &root.returns)
            .into_iter()
            .take(PUMPS_PER_JOINT_ROOT)
    });
    let mut families: Vec<Family> = Vec::new();
    if !plain.iter().all(|shape| shape.root.is_linear()) {
        families.push(Family::new(drift(), plain.clone(), Nesting::OuterFirst));
    }
    families.insert(
        0,
        Family {
            cuts: true,
            ..Family::new(drift(), plain, Nesting::InnerFirst)
        },
    );
    if wants_counters(context) {
        let pumped: Vec<Shape> = sides
            .flat_map(|lhs| counters(context.system, lhs))
            .chain(guessed)
            .unique()
            .collect();
        families.push(Family::new(drift(), pumped, Nesting::InnerFirst));
    }
    families
        .into_iter()
        .filter_map(|family| family.allowed(context.system))
        .collect()
}

/// The component's calls that have calls in their arguments, and so may start with a step there.
fn nested_calls(context: &Context<'_>, component: usize) -> impl Iterator<Item = Shape> {
    let system = context.system;
    let component = &context.components[component];
    let calls = component
        .rules
        .iter()
        .flat_map(|&rule| system.calls_of(rule));
    let nested = calls.filter(|call| {
        !component.rules_for(call[0]).is_empty() && system.calls(call).nth(1).is_some()
    });
    system
        .limits
        .take(nested, MOST_NESTED_CALLS, Omitted::Detail)
        .filter(|call| admits_root(system, call, Omitted::Detail))
        .map(|call| Shape::plain(&call.canonical()))
}

/// Whether to try pumped kinds. In a non-probabilistic system they prove no more than loops do.
fn wants_counters(context: &Context<'_>) -> bool {
    !context.is_non_probabilistic || context.filter == ProofFilter::Only(Theorem::Patterns)
}
