//! The families of kinds that are worth a try. The paper's theorems differ only in these parameters.

use meander_schema::certificate::Nesting;
use rustc_hash::FxHashSet;

use super::pumps::{counters, pumped_shapes};
use super::{Context, Scope, further};
use crate::caps::Cut;
use crate::game::Referee;
use crate::graph::Family;
use crate::options::Theorem;
use crate::shape::Shape;
use crate::system::System;
use crate::term::{Substitution, Term, TermBuf, TermExt};

/// How many of each root's pattern terms go into a joint family.
const PUMPS_PER_JOINT_ROOT: usize = 3;

const MOST_NESTED_CALLS: usize = 50;

/// A larger root would make every node of its graph large.
pub const LARGEST_ROOT: usize = 2500;

/// Each variable of a root costs a pass over it, so no time-out lifts this bound on their product.
const MOST_PASSES: usize = 4 * LARGEST_ROOT * LARGEST_ROOT;

/// Whether the root is within the cap.
pub fn admits_root(system: &System, root: &Term, cut: Cut) -> bool {
    if root.len().saturating_mul(root.variables().count()) > MOST_PASSES {
        system.caps.note(Cut::Detail);
        return false;
    }
    system.caps.allow(root.len(), LARGEST_ROOT, cut)
}

pub struct Root {
    pub term: TermBuf,
    /// The substitutions that it is known to come back with.
    pub returns: Vec<Substitution>,
}

/// The families with one kind, likeliest first.
pub fn of_one_root(context: &Context<'_>, root: &Root) -> Vec<Family> {
    use Nesting::{InnerFirst, OuterFirst};
    let (plain, pumped): (&[Nesting], Option<Nesting>) =
        match (context.scope, root.term.is_linear()) {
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
    let drops_by_one = context.scope != Scope::Everything;
    let family = |shape: Shape, nesting: Nesting| Family {
        drops_by_one,
        ..Family::new(vec![shape], nesting)
    };
    let mut families: Vec<Family> = plain
        .iter()
        .map(|&nesting| family(Shape::plain(&root.term), nesting))
        .collect();
    if plain.contains(&OuterFirst) {
        families.push(Family {
            may_thin_variables: true,
            ..family(Shape::plain(&root.term), OuterFirst)
        });
    }
    if let Some(nesting) = pumped.filter(|_| wants_counters(context)) {
        let shapes = pumped_shapes(context.system, &root.term, &root.returns);
        families.extend(shapes.into_iter().map(|shape| family(shape, nesting)));
    }
    let is_lhs = context
        .system
        .rules_for(root.term[0])
        .iter()
        .any(|&rule| context.system.rules[rule].lhs == root.term);
    if context.scope == Scope::Everything && !is_lhs {
        families.extend(further::of_root(context, &root.term));
    }
    usable(context, families)
}

/// The families whose kinds are the left-hand sides. The complete cases need no others, so these
/// get effort in proportion to their size.
pub fn of_rules(context: &Context<'_>, component: usize) -> Vec<(Family, f64)> {
    let with_share = |family: Family| {
        let share = if context.is_certain {
            0.2
        } else {
            1.0 + family.shapes.len() as f64 / 10.0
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
    let sides = sides.filter(|lhs| admits_root(context.system, lhs, Cut::Candidate));
    let known = sides
        .clone()
        .chain(roots.iter().map(|root| &root.term))
        .map(|root| Shape::plain(root));
    let plain = distinct(known.chain(nested_calls(context, component)));
    let guessed = roots.iter().flat_map(|root| {
        pumped_shapes(context.system, &root.term, &root.returns)
            .into_iter()
            .take(PUMPS_PER_JOINT_ROOT)
    });
    let mut families: Vec<Family> = Vec::new();
    if !plain.iter().all(|shape| shape.root.is_linear()) {
        families.push(Family::new(plain.clone(), Nesting::OuterFirst));
    }
    families.insert(
        0,
        Family {
            cuts: true,
            ..Family::new(plain, Nesting::InnerFirst)
        },
    );
    if wants_counters(context) {
        let pumped = distinct(
            sides
                .flat_map(|lhs| counters(context.system, lhs))
                .chain(guessed),
        );
        families.push(Family::new(pumped, Nesting::InnerFirst));
    }
    usable(context, families)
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
        .caps
        .take(nested, MOST_NESTED_CALLS, Cut::Detail)
        .filter(|call| admits_root(system, call, Cut::Detail))
        .map(|call| Shape::plain(&call.canonical()))
}

/// A walk on a counter proves nothing new where nothing is left to chance.
fn wants_counters(context: &Context<'_>) -> bool {
    !context.is_certain || context.scope == Scope::Only(Theorem::Patterns)
}

/// Leaves out what the strategy forbids, and counters that are not wanted.
pub fn usable(context: &Context<'_>, mut families: Vec<Family>) -> Vec<Family> {
    let system = context.system;
    let counts = wants_counters(context);
    families.retain_mut(|family| {
        let (referee, before) = (
            Referee {
                system,
                game: &family.game,
                root: &[],
            },
            family.shapes.len(),
        );
        family.shapes.retain(|shape| {
            referee.allows_shape(shape)
                && (counts || shape.pump.is_none() || !family.game.is_drift())
        });
        if family.helper.is_some() && family.shapes.len() < before {
            return false;
        }
        !(family.shapes.is_empty()
            || (system.is_innermost() && family.nesting == Nesting::OuterFirst))
    });
    families
}

fn distinct(shapes: impl Iterator<Item = Shape>) -> Vec<Shape> {
    let mut seen: FxHashSet<Shape> = FxHashSet::default();
    shapes.filter(|shape| seen.insert(shape.clone())).collect()
}
