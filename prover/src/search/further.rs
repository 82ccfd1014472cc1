//! The families for the proof rules other than drift.

use std::cmp::Reverse;

use meander_schema::Rational;
use meander_schema::certificate::Nesting;

use super::Context;
use super::families::{admits_root, usable};
use super::pumps::{contexts, counters, likely_variables};
use crate::caps::Cut;
use crate::draft::{Draft, Kind};
use crate::game::{Game, Tower};
use crate::graph::Family;
use crate::shape::Shape;
use crate::system::{Change, Sorts, System};
use crate::term::{Cell, Substitution, Term, TermBuf, TermExt, Variable, push_application};

const MOST_RULES: usize = 8;
const MOST_HOLES: usize = 8;
const MOST_CLOSED_ARGUMENTS: usize = 4;
const MOST_CLOSINGS: usize = 60;
const MOST_GENERATORS: usize = 24;
/// The first base that a paying kind is tried with.
const LOWEST_BASE: (i32, i32) = (11, 10);

fn family(game: Game, shape: Shape) -> Family {
    Family {
        game,
        ..Family::new(vec![shape], Nesting::None)
    }
}

/// The families that start from a component's left-hand sides.
pub fn of_rules(context: &Context<'_>, component: usize) -> Vec<Family> {
    let (system, rules) = (context.system, &context.components[component].rules);
    let mut families: Vec<Family> = Vec::new();
    // Closing is of use only where a call computes its own argument.
    let nests = |side: &Term| {
        system
            .calls(side)
            .any(|offset| system.calls(side.at(offset)).nth(1).is_some())
    };
    let computes = rules
        .iter()
        .any(|&rule| system.rules[rule].sides().skip(1).any(nests));
    // A rule that tosses a coin or computes an argument is likelier to start a round.
    let mut sides: Vec<(bool, Reverse<Option<Change>>, &Term)> = Vec::new();
    for rule in rules.iter().map(|&rule| &system.rules[rule]) {
        let change = system.changes_in(&rule.lhs).into_iter().max();
        sides.push((rule.is_certain(), Reverse(change), &rule.lhs));
    }
    if sides.len() > MOST_RULES {
        sides.sort_by_key(|&(is_certain, change, _)| (is_certain, change));
    }
    for (count, (is_certain, _, lhs)) in (1..).zip(sides) {
        let cut = if is_certain {
            Cut::Detail
        } else {
            Cut::Candidate
        };
        if !system.caps.allow(count, MOST_RULES, cut) || !admits_root(system, lhs, cut) {
            continue;
        }
        families.extend(of_root(context, lhs));
        if !context.is_certain && context.copies_variables {
            families.extend(payers(system, lhs));
        }
        if let Some(sorts) = context.sorts.filter(|_| computes) {
            families.extend(closings(system, sorts, lhs));
        }
    }
    usable(context, families)
}

/// The families with this root, likeliest first.
pub fn of_root(context: &Context<'_>, root: &Term) -> Vec<Family> {
    let system = context.system;
    let mut families: Vec<Family> = Vec::new();
    if !system.has_settled_arguments(root) {
        let shapes = counters(system, root).chain([Shape::plain(root)]);
        families.extend(shapes.map(|shape| family(Game::NormalArguments, shape)));
    }
    if context.is_certain {
        return families;
    }
    families.extend(
        towers(system, root).map(|tower| family(Game::ContextPumping(tower), Shape::plain(root))),
    );
    families.extend(two_counters(system, root));
    if context.copies_variables {
        let tracked = likely_variables(system, root)
            .into_iter()
            .map(|(variable, _)| Some(variable));
        let tracked = tracked.chain((root.fresh_variable() > 1).then_some(None));
        families.extend(
            tracked.map(|tracked| family(Game::Duplication { tracked }, Shape::plain(root))),
        );
    }
    if let Some(sorts) = context.sorts {
        families.extend(
            sorted_pumps(system, sorts, root)
                .iter()
                .map(|pump| family(Game::Growth, Shape::pumped(root, pump))),
        );
    }
    families
}

/// The ways to read the root as at least two layers of a context, or as one around a ground term.
fn towers(system: &System, root: &Term) -> impl Iterator<Item = Tower> {
    let is_constant = |cell: Cell| cell.size() == 1 && !cell.is_var();
    let mut holes: Vec<usize> = (1..root.len()).collect();
    holes.retain(|&hole| root[hole].same_head(root[0]) || is_constant(root[hole]));
    let changes = system.changes_in(root);
    holes.sort_by_key(|&hole| (is_constant(root[hole]), Reverse(changes[hole])));
    system
        .caps
        .take(holes, MOST_HOLES, Cut::Detail)
        .filter_map(move |hole| {
            let mut tower = Tower {
                context: root.to_vec(),
                hole,
                base: Vec::new(),
                height: 0,
            };
            let layers: Vec<&Term> =
                std::iter::successors(Some(root), |&layer| tower.inside(layer)).collect();
            (tower.base, tower.height) = (layers.last()?.to_vec(), layers.len() as i32 - 1);
            (tower.height > 1 || (tower.base.len() == 1 && tower.base.variables().next().is_none()))
                .then_some(tower)
        })
}

fn two_counters(system: &System, root: &Term) -> Vec<Family> {
    let wrappings = likely_variables(system, root)
        .into_iter()
        .flat_map(|(variable, _)| {
            let proper = contexts(root, variable, 1)
                .into_iter()
                .filter(|context| context.len() < root.len());
            proper.map(move |context| Substitution::from_iter([(variable, context)]))
        });
    let (wrappings, all): (Vec<Substitution>, Vec<Variable>) =
        (wrappings.collect(), (0..root.fresh_variable()).collect());
    let pairs = wrappings.iter().enumerate().flat_map(|(index, first)| {
        wrappings[index + 1..]
            .iter()
            .map(move |second| (first, second))
    });
    let commuting = pairs.filter(|(first, second)| first.commutes_with(second, &all));
    commuting
        .map(|(first, second)| {
            family(
                Game::TwoCounters {
                    second: second.clone(),
                },
                Shape::pumped(root, first),
            )
        })
        .collect()
}

/// Pumps that wrap one variable, or all that can be, in data of its sort.
fn sorted_pumps(system: &System, sorts: &Sorts<'_>, root: &Term) -> Vec<Substitution> {
    let mut pumps: Vec<Substitution> = Vec::new();
    let mut joint = Substitution::default();
    for (variable, offset) in likely_variables(system, root) {
        let contexts = sorts.contexts(sorts.at(root, offset), variable, root.fresh_variable());
        pumps.extend(
            contexts
                .iter()
                .map(|context| Substitution::from_iter([(variable, &context[..])])),
        );
        contexts
            .first()
            .into_iter()
            .for_each(|context| joint.set(variable, context));
    }
    pumps.extend((joint.changes().count() > 1).then_some(joint));
    pumps
}

/// Bases that have a variable for each argument of `lhs`, with pumps and closings that lead back to
/// an instance of it.
fn closings(system: &System, sorts: &Sorts<'_>, lhs: &Term) -> Vec<Family> {
    let (arity, changes) = (lhs.arguments(0).count(), system.changes_in(lhs));
    let changing = lhs
        .arguments(0)
        .filter(|&offset| changes[offset] > Change::None);
    let is_few = system
        .caps
        .allow(changing.count(), MOST_CLOSED_ARGUMENTS, Cut::Detail);
    let Some(head) = lhs[0].symbol().filter(|_| is_few && arity > 0) else {
        return Vec::new();
    };
    let mut base = TermBuf::new();
    push_application(&mut base, head, |out| out.extend((0..arity).map(Cell::var)));
    // Each has a pump, a closing, and how far it departs from the first choices.
    let mut choices: Vec<(Substitution, Substitution, usize)> = vec![Default::default()];
    for (variable, offset) in lhs.arguments(0).enumerate() {
        let is_bystander = changes[offset] == Change::None && lhs[offset].is_var();
        if is_bystander && arity > system.caps.widened(MOST_CLOSED_ARGUMENTS) {
            continue;
        }
        let ways = ways_to_close(sorts, lhs, offset, variable, arity + 4 * variable);
        let extended = choices.iter().flat_map(|choice| {
            ways.iter()
                .enumerate()
                .map(move |way| (choice.clone(), way))
        });
        choices = extended
            .map(|((mut pump, mut closing, rank), (extra, (context, end)))| {
                pump.set(variable, context);
                closing.set(variable, end);
                (pump, closing, rank + extra)
            })
            .collect();
        choices.sort_by_key(|(_, _, rank)| *rank);
        choices = system
            .caps
            .take(choices, MOST_CLOSINGS, Cut::Detail)
            .collect();
    }
    let candidate = |(pump, closing, _): (Substitution, Substitution, usize)| {
        let opening: Substitution = closing
            .changes()
            .filter(|&(variable, _)| !pump.ties(variable))
            .collect();
        let shape = Shape::pumped(
            &opening.apply(&pump.apply(&base, usize::MAX)?, usize::MAX)?,
            &pump,
        );
        shape.is_pattern_term().then(|| {
            family(
                Game::Closing {
                    base: base.clone(),
                    closing,
                },
                shape,
            )
        })
    };
    choices.into_iter().filter_map(candidate).collect()
}

/// For one argument: what the pump and the closing may make of its variable.
fn ways_to_close(
    sorts: &Sorts<'_>,
    lhs: &Term,
    offset: usize,
    variable: Variable,
    fresh: Variable,
) -> Vec<(TermBuf, TermBuf)> {
    let (argument, sort, unchanged) = (
        lhs.at(offset),
        sorts.at(lhs, offset),
        vec![Cell::var(variable)],
    );
    if argument.variables().next().is_none() {
        return vec![(unchanged, argument.to_vec())];
    }
    let constants = sorts.constants(sort);
    let mut ways: Vec<(TermBuf, TermBuf)> = Vec::new();
    for context in sorts
        .contexts(sort, variable, fresh)
        .into_iter()
        .filter(|context| argument.overlays(context))
    {
        for constant in constants.iter().take(2) {
            let once =
                Substitution::from_iter([(variable, &constant[..])]).apply(&context, usize::MAX);
            let ends = [constant.clone()]
                .into_iter()
                .chain(once.filter(|once| once.variables().next().is_none()));
            ways.extend(ends.map(|end| (context.clone(), end)));
        }
    }
    if argument[0].is_var() {
        let fixed = constants
            .into_iter()
            .take(1)
            .chain([unchanged.clone()])
            .map(|end| (unchanged.clone(), end));
        ways.splice(ways.len().min(1)..ways.len().min(1), fixed);
    }
    ways
}

/// The families that look for a kind which takes exponentially long to count down.
fn payers(system: &System, lhs: &Term) -> impl Iterator<Item = Family> {
    let base = Rational::new(LOWEST_BASE.0.into(), LOWEST_BASE.1.into());
    counters(system, lhs)
        .filter(|shape| single_wrapping(shape).is_some())
        .map(move |shape| {
            family(
                Game::Exponential {
                    base: base.clone(),
                    payer: 0,
                },
                shape,
            )
        })
}

/// The one variable that the shape pumps, and its context.
fn single_wrapping(shape: &Shape) -> Option<(Variable, &Term)> {
    let mut changes = shape.pump.as_ref()?.changes();
    changes.next().filter(|_| changes.next().is_none())
}

/// What to try once `payer` pays for `base`: generators for the highest base that its tree allows,
/// and a better tree for the next one.
pub fn after_payer(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let game = |base: &Rational| Game::Exponential {
        base: base.clone(),
        payer: 0,
    };
    let pays = |base: &Rational| {
        let draft = Draft {
            game: game(base),
            nesting: Nesting::None,
            kinds: vec![payer.clone()],
        };
        draft.with_unit_weights(context.system).is_some()
    };
    let bases = bases_above(base);
    let (paid, unpaid) = bases.split_at(bases.partition_point(pays));
    let mut families = generators(context, payer, paid.last().unwrap_or(base));
    families.extend(
        unpaid
            .first()
            .map(|next| family(game(next), payer.shape.clone())),
    );
    usable(context, families)
}

/// The families that look for a generator for `payer`: a left-hand side that raises the same sort of
/// counter and either calls the payer or stands in the place of its counter.
fn generators(context: &Context<'_>, payer: &Kind, base: &Rational) -> Vec<Family> {
    let Some((counter, wrapping)) = single_wrapping(&payer.shape) else {
        return Vec::new();
    };
    let root = &payer.shape.root;
    let place = (0..root.len())
        .find(|&offset| root.at(offset) == wrapping)
        .unwrap_or(0);
    let sides = context
        .components
        .iter()
        .flat_map(|component| &component.rules)
        .map(|&rule| &context.system.rules[rule].lhs);
    let mut shapes: Vec<Shape> = Vec::new();
    for lhs in context
        .system
        .caps
        .take(sides, MOST_GENERATORS, Cut::Candidate)
    {
        // The generator's variables come after the payer's.
        let shift = root.fresh_variable();
        let lhs: TermBuf = lhs.iter().map(|cell| cell.raised(shift)).collect();
        for (variable, _) in likely_variables(context.system, &lhs) {
            let rename = |&cell: &Cell| {
                if cell == Cell::var(counter) {
                    Cell::var(variable)
                } else {
                    cell
                }
            };
            let pump = Substitution::from_iter([(
                variable,
                &wrapping.iter().map(rename).collect::<TermBuf>()[..],
            )]);
            let inside = root.replaced(place, |out| out.extend_from_slice(&lhs));
            let candidates = [Shape::pumped(&lhs, &pump), Shape::pumped(&inside, &pump)];
            shapes.extend(
                candidates
                    .into_iter()
                    .filter(|shape| !shapes.contains(shape))
                    .collect::<Vec<Shape>>(),
            );
        }
    }
    let game = Game::Exponential {
        base: base.clone(),
        payer: 1,
    };
    let mut tree = payer.tree.clone();
    tree.edit_marks(|marks| marks.iter_mut().for_each(|mark| mark.target = 1));
    let joint = |shape: Shape| Family {
        game: game.clone(),
        helper: Some(tree.clone()),
        ..Family::new(vec![shape, payer.shape.clone()], Nesting::None)
    };
    shapes.into_iter().map(joint).collect()
}

/// Simple fractions above `base` to try next, in rising order.
fn bases_above(base: &Rational) -> Vec<Rational> {
    let fractions = (1..=10).flat_map(|below: i32| {
        (below + 1..=12 * below.min(3)).map(move |above| Rational::new(above.into(), below.into()))
    });
    let mut bases: Vec<Rational> = fractions.filter(|fraction| fraction > base).collect();
    bases.sort();
    bases.dedup();
    bases
}
