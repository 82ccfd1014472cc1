//! A step of a `<descent>` applies a dependency pair processor: the subterm criterion, size-change
//! termination or a reduction pair.

use itertools::Itertools;
use meander_check::findings::Part;
use meander_schema::certificate::termination::{DescentStep, Measure, Order, Projection};
use meander_schema::{Rational, Term};
use num_traits::One;

use super::Processor;
use crate::explain::story::{Block, listing, prose};
use crate::explain::termination::cases::{Scene, head, spelt};
use crate::explain::termination::inequality::{Decrease, Inequality};
use crate::explain::termination::interpretation::Interpretation;
use crate::explain::words;

/// The size changes of a call are shown for so many arguments.
const MOST_ARGUMENTS: usize = 32;

/// A dependency pair: a live case with one of its calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair<'a> {
    case: usize,
    label: &'a str,
    from: &'a Term,
    to: &'a Term,
    is_strict: bool,
}

impl Pair<'_> {
    fn line(&self) -> String {
        format!("{} {:#} calls {:#}", self.label, self.from, self.to)
    }
}

/// The live pairs of the step, without repetitions.
fn pairs<'a>(step: &DescentStep, scene: Scene<'a>) -> Vec<Pair<'a>> {
    let cases = scene.cases;
    let live = step.pairs.iter().filter(|it| scene.is_live(it.call.case));
    let pairs = live.filter_map(|stated| {
        Some(Pair {
            case: stated.call.case,
            label: cases.label(stated.call.case),
            from: cases.lhs(stated.call.case),
            to: cases.called(&stated.call)?,
            is_strict: stated.strict,
        })
    });
    let pairs = pairs.sorted_by_key(|pair| (cases.origins[pair.case], pair.case));
    pairs.unique().collect()
}

/// Describes the change of an argument, if `after` is a subterm of `before`.
fn shrinking(before: &Term, after: &Term) -> Option<String> {
    Some(match before.subterms().position(|part| part == after)? {
        0 => format!("{before} stays as it is"),
        _ => format!("{before} shrinks to {after}"),
    })
}

fn with_remarks(pairs: &[Pair<'_>], remarks: impl Fn(&Pair<'_>) -> Vec<String>) -> Block {
    let lines = pairs.iter().flat_map(|pair| {
        let remarks = remarks(pair).into_iter().map(|line| format!("    {line}"));
        [pair.line()].into_iter().chain(remarks)
    });
    listing(words::counted(pairs.len(), "call"), lines.collect())
}

fn projection<'a>(projections: &'a [Projection], term: &Term) -> Option<&'a Projection> {
    let (name, arity) = head(term);
    projections
        .iter()
        .find(|it| it.name == name && it.arity == arity)
}

/// `the first argument of f and the second argument of g`.
fn followed(projections: &[Projection], pairs: &[Pair<'_>]) -> String {
    let callers = pairs.iter().map(|pair| pair.from).unique_by(|it| head(it));
    let used = callers.filter_map(|caller| projection(projections, caller));
    words::listed(used.map(|it| match it.arity {
        1 => format!("the argument of {}", spelt(&it.name)),
        _ => format!("{} of {}", words::argument(it.argument), spelt(&it.name)),
    }))
}

fn by_subterm(projections: &[Projection], pairs: &[Pair<'_>]) -> Vec<Block> {
    let argument = |term: &Term| {
        let index = projection(projections, term)?.argument;
        term.args().get(index).cloned()
    };
    let remark = |pair: &Pair<'_>| shrinking(&argument(pair.from)?, &argument(pair.to)?);
    vec![
        prose(format!("Follow {}:", followed(projections, pairs))),
        with_remarks(pairs, |pair| Vec::from_iter(remark(pair))),
    ]
}

fn by_size_change(pairs: &[Pair<'_>]) -> Vec<Block> {
    let remarks = |pair: &Pair<'_>| {
        let [before, after] =
            [pair.from, pair.to].map(|term| term.args().iter().zip(1..).take(MOST_ARGUMENTS));
        let remark = |((old, from), (new, to)): ((&Term, usize), (&Term, usize))| {
            let place = match from == to {
                true => format!("argument {from}"),
                false => format!("from argument {from} to {to}"),
            };
            Some(format!("{place}: {}", shrinking(old, new)?))
        };
        before.cartesian_product(after).filter_map(remark).collect()
    };
    vec![
        prose(
            "In whatever order these calls follow one another for ever, some value is handed on and shrinks again and again:",
        ),
        with_remarks(pairs, remarks),
    ]
}

fn by_cost(stated: &Measure, usable: &[usize], pairs: &[Pair<'_>], scene: Scene<'_>) -> Vec<Block> {
    let interpretation = Interpretation::new(stated, scene.cases);
    let inequality = |pair: &Pair<'_>| Inequality {
        step: pair.line(),
        comparison: interpretation.compare(
            Part::Cost,
            pair.from,
            &[(Rational::one(), vec![pair.to])],
        ),
        required: match pair.is_strict {
            true => Decrease::Strict,
            false => Decrease::Weak,
        },
    };
    let mut blocks =
        Vec::from(interpretation.definitions("Take this cost.", &[Part::Cost, Part::Size]));
    blocks.push(prose("No call costs more than the one that makes it:"));
    blocks.extend(interpretation.listing(Part::Cost, pairs.iter().map(inequality).collect()));
    blocks.extend(interpretation.usable(&scene.live(usable.iter().copied()), Decrease::WeakInEach));
    blocks
}

impl Processor for DescentStep {
    fn name(&self) -> &'static str {
        match self.order {
            Order::SizeChange => "shrinking values",
            Order::Subterm(_) => "shrinking argument",
            Order::Cost { .. } => "falling cost",
        }
    }

    fn method(&self) -> &'static str {
        match self.order {
            Order::Subterm(_) => {
                "A recursion that never ends needs an endless chain of dependency pairs: calls, each made by the one before. The subterm criterion rules that out, as a term cannot shrink to a part of itself for ever."
            }
            Order::SizeChange => {
                "A recursion that never ends needs an endless chain of dependency pairs: calls, each made by the one before. Size-change termination rules that out, as a term cannot shrink to a part of itself for ever."
            }
            Order::Cost { .. } => {
                "The reduction pair processor gives each call a cost that is never below 0. Along a chain of dependency pairs, which are calls that are each made by the one before, a cost that never rises can fall by a fixed amount only finitely often."
            }
        }
    }

    fn is_non_probabilistic(&self) -> bool {
        true
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(pairs(self, scene).iter().map(|pair| pair.case))
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        let strict = pairs(self, scene).into_iter().filter(|pair| pair.is_strict);
        scene.live(strict.map(|pair| pair.case))
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        let subjects: Vec<usize> = self.subjects(scene);
        match &self.order {
            Order::Subterm(projections) if scene.cases.defined_symbols(&subjects).len() == 1 => {
                format!(
                    "{} keeps shrinking",
                    followed(projections, &pairs(self, scene))
                )
            }
            Order::Subterm(_) | Order::SizeChange => {
                let names = scene.cases.symbol_names(&subjects);
                format!("some argument of {names} keeps shrinking")
            }
            Order::Cost { measure, .. } => {
                let interpretation = Interpretation::new(measure, scene.cases);
                format!("{} keeps falling", interpretation.cost_in_words(&subjects))
            }
        }
    }

    fn details(&self, scene: Scene<'_>) -> Vec<Block> {
        let pairs: Vec<Pair<'_>> = pairs(self, scene);
        let mut blocks: Vec<Block> = match &self.order {
            Order::SizeChange => by_size_change(&pairs),
            Order::Subterm(projections) => by_subterm(projections, &pairs),
            Order::Cost { measure, usable } => by_cost(measure, usable, &pairs, scene),
        };
        let strict: Vec<&Pair<'_>> = pairs.iter().filter(|pair| pair.is_strict).collect();
        blocks.push(prose(match strict.len() == pairs.len() {
            true => "So this recursion ends, whatever chance decides.".to_owned(),
            false => {
                let call = |pair: &&Pair<'_>| format!("{} in {}", pair.to, pair.label);
                format!(
                    "So a chain of these calls passes through {} only finitely often. Any cycle that the others still form has a later stage.",
                    words::listed(strict.iter().map(call))
                )
            }
        }));
        blocks
    }
}
