//! The drift rule: the tokens' weights and counters add up to a walk that does not fall.
//!
//! In `a -> {1/2: c(a,a), 1/2: b}`, one `a` becomes one `a` on average. The paper's five theorems are
//! this rule for one kind, and differ only in the parameters of a family.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::{self, Counter, Nesting, rules};
use meander_schema::{Claim, Rational};
use num_traits::One;

use crate::api::Theorem;
use crate::techniques::random_walks::context::{Context, Scope};
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Marking, Namer, Occurrence, Profile, ProofRule, Site,
};
use crate::techniques::random_walks::family::{Candidate, Family, Root, admits_root};
use crate::techniques::random_walks::pumps::{counters, pumped_shapes};
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Term, TermExt};
use crate::work::Budget;
use crate::work::Omitted;

/// The share of all left-hand sides together, where loop finders do better.
const SHARE_OF_NON_PROBABILISTIC_LEFT_SIDES: f64 = 0.2;
/// Otherwise that family gets one more share for this many kinds.
const KINDS_PER_SHARE: f64 = 10.0;
/// How many of each root's pumps go into such a joint family.
const PUMPS_PER_JOINT_ROOT: usize = 3;
/// Limit on the calls with calls in their arguments that go into it.
const MOST_NESTED_CALLS: usize = 50;

#[derive(Debug)]
struct Drift;

pub fn drift() -> Arc<dyn ProofRule> {
    Arc::new(Drift)
}

impl ProofRule for Drift {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotAst,
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::Any,
            has_several_kinds: true,
            adds_values: true,
            mixes_marks: true,
            marks_whole_leaves: false,
            unchanged: Counter::Carried(0),
            lasting_counter: Some(0),
            unit_weight: 1,
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.instance(budget)
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::one(), counter.amount())
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (1.0, found.counter.amount())
    }

    fn allows_mark(&self, site: &Site<'_>, _: &Term, found: &Occurrence) -> bool {
        site.binds_settled_terms(found, |_| false)
    }

    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .all(|pump| system.has_settled_images(pump))
    }

    fn conclude(&self, _: &Draft, _: &SearchSpace, _: &mut Budget) -> Conclusion {
        Conclusion::ByWeights
    }

    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence> {
        door.valuable_token(budget)
    }

    fn export(&self, draft: &Draft, _: &[Rational], _: &mut Namer<'_>) -> certificate::ProofRule {
        rules::Drift {
            nesting: draft.nesting,
        }
        .into()
    }
}

/// The families with one kind, likeliest first.
pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    use Nesting::{InnerFirst, OuterFirst};
    // The left-hand sides are tried together.
    let (root, Some(returns)) = (candidate.root, candidate.returns) else {
        return Vec::new();
    };
    let (plain, pumped): (&[Nesting], Option<Nesting>) = match (context.scope, root.is_linear()) {
        (Scope::Everything, true) => (&[InnerFirst], Some(InnerFirst)),
        (Scope::Everything, false) => (&[OuterFirst, InnerFirst], Some(InnerFirst)),
        (Scope::Paper, true) => (&[InnerFirst], Some(Nesting::None)),
        (Scope::Paper, false) => (&[OuterFirst, Nesting::None], Some(Nesting::None)),
        (Scope::Only(Theorem::Linear), true) => (&[InnerFirst], None),
        (Scope::Only(Theorem::Linear), false) => (&[], None),
        (Scope::Only(Theorem::Nvd), _) => (&[OuterFirst], None),
        (Scope::Only(Theorem::Loops | Theorem::Orthogonal), _) => (&[Nesting::None], None),
        (Scope::Only(Theorem::Patterns), _) => (&[], Some(Nesting::None)),
    };
    // In the paper, a counter falls by one at most.
    let least_shift = if context.scope == Scope::Everything {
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

/// The families whose kinds are the left-hand sides. The complete cases need no others, so these
/// get effort in proportion to their size.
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
    if context.scope != Scope::Everything {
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
    let (system, component) = (context.system, &context.components[component]);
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

/// A walk on a counter proves nothing new where nothing is left to chance.
fn wants_counters(context: &Context<'_>) -> bool {
    !context.is_non_probabilistic || context.scope == Scope::Only(Theorem::Patterns)
}
