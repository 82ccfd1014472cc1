//! Descent: something shrinks along every chain of calls, whatever chance decides. Each step of a
//! descent has its own measure, and is told by itself.

use itertools::Itertools;
use meander_schema::certificate::termination::{Descent, DescentStep, Measure, Order, Projection};
use meander_schema::{Rational, Term};

use super::{Parts, Telling};
use crate::explain::story::{Block, listing, prose};
use crate::explain::termination::cases::{Scene, head, spelt};
use crate::explain::termination::change::{self, Change, Demand, Sums};
use crate::explain::termination::maxima::{self, Ruler};
use crate::explain::termination::measure::{Gauge, cost_in_words};
use crate::explain::words;

/// No later arguments of a call are compared with those before it.
const MOST_ARGUMENTS: usize = 32;

/// A live case with one of its calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link<'a> {
    case: usize,
    label: &'a str,
    from: &'a Term,
    to: &'a Term,
    is_strict: bool,
}

impl Link<'_> {
    fn line(&self) -> String {
        format!("{} {:#} calls {:#}", self.label, self.from, self.to)
    }
}

/// Calls that read alike count as one.
fn links<'a>(step: &DescentStep, scene: Scene<'a>) -> Vec<Link<'a>> {
    let cases = scene.cases;
    let live = step.pairs.iter().filter(|it| scene.is_live(it.call.case));
    let links = live.filter_map(|pair| {
        Some(Link {
            case: pair.call.case,
            label: cases.label(pair.call.case),
            from: cases.lhs(pair.call.case),
            to: cases.called(&pair.call)?,
            is_strict: pair.strict,
        })
    });
    let links = links.sorted_by_key(|link| (cases.origins[link.case], link.case));
    links.unique().collect()
}

/// What becomes of an argument, if the later one is a part of it.
fn shrinking(before: &Term, after: &Term) -> Option<String> {
    Some(match before.subterms().position(|part| part == after)? {
        0 => format!("{before} stays as it is"),
        _ => format!("{before} shrinks to {after}"),
    })
}

fn with_remarks(links: &[Link<'_>], remarks: impl Fn(&Link<'_>) -> Vec<String>) -> Block {
    let lines = links.iter().flat_map(|link| {
        let remarks = remarks(link).into_iter().map(|line| format!("    {line}"));
        [link.line()].into_iter().chain(remarks)
    });
    listing(words::counted(links.len(), "call"), lines.collect())
}

fn projection<'a>(projections: &'a [Projection], term: &Term) -> Option<&'a Projection> {
    let (name, arity) = head(term);
    projections
        .iter()
        .find(|it| it.name == name && it.arity == arity)
}

/// `the first argument of f and the second argument of g`.
fn followed(projections: &[Projection], links: &[Link<'_>]) -> String {
    let callers = links.iter().map(|link| link.from).unique_by(|it| head(it));
    let used = callers.filter_map(|caller| projection(projections, caller));
    words::listed(used.map(|it| match it.arity {
        1 => format!("the argument of {}", spelt(&it.name)),
        _ => format!("{} of {}", words::argument(it.argument), spelt(&it.name)),
    }))
}

fn by_subterm(projections: &[Projection], links: &[Link<'_>]) -> Vec<Block> {
    let argument = |term: &Term| {
        let index = projection(projections, term)?.argument;
        term.args().get(index).cloned()
    };
    let remark = |link: &Link<'_>| shrinking(&argument(link.from)?, &argument(link.to)?);
    vec![
        prose(format!("Follow {}:", followed(projections, links))),
        with_remarks(links, |link| Vec::from_iter(remark(link))),
    ]
}

fn by_size_change(links: &[Link<'_>]) -> Vec<Block> {
    let remarks = |link: &Link<'_>| {
        let [before, after] =
            [link.from, link.to].map(|term| term.args().iter().zip(1..).take(MOST_ARGUMENTS));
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
        with_remarks(links, remarks),
    ]
}

fn by_cost(
    measure: &Measure,
    usable: &[usize],
    links: &[Link<'_>],
    scene: Scene<'_>,
) -> Vec<Block> {
    let (mut gauge, mut sums) = (Gauge::new(measure), Sums::of("cost"));
    for link in links {
        let costs = gauge.cost(link.from).zip(gauge.cost(link.to));
        let change = costs.and_then(|(before, after)| Change::sure(before, after));
        sums.add(link.line(), change, Demand::OnAverage(None));
    }
    let usable: Vec<usize> = scene.live(usable.iter().copied());
    let sizes: Vec<Block> = change::usable(scene.cases, &usable, &mut gauge, Demand::InEachOutcome);
    let mut blocks: Vec<Block> = vec![
        prose(format!("Take this cost.{}", gauge.legend())),
        gauge.definitions(scene.cases),
        prose("No call costs more than the one that makes it:"),
    ];
    blocks.extend(sums.block());
    blocks.extend(sizes);
    blocks
}

fn by_maxima(
    measure: &Measure,
    usable: &[usize],
    links: &[Link<'_>],
    scene: Scene<'_>,
) -> Vec<Block> {
    let mut ruler = Ruler::new(measure);
    let lines = links.iter().flat_map(|link| {
        let remark = if link.is_strict {
            "The cost falls."
        } else {
            "The cost does not rise."
        };
        maxima::step(
            link.line(),
            ruler.cost(link.from),
            ruler.cost(link.to),
            remark,
        )
    });
    let sums = listing(words::counted(links.len(), "call"), lines.collect());
    let mut blocks: Vec<Block> = vec![
        prose("Take this cost. In a formula, a variable stands for its size."),
        ruler.definitions(scene.cases),
        prose("No call costs more than the one that makes it:"),
        sums,
    ];
    blocks.extend(ruler.usable(scene.cases, &scene.live(usable.iter().copied())));
    blocks
}

impl Parts for Descent {
    fn removed(&self) -> Vec<usize> {
        self.cases.clone()
    }

    fn worth(&self, _: &Term) -> Option<(&'static str, Rational)> {
        None
    }

    fn tellings(&self) -> Vec<&dyn Telling> {
        self.steps.iter().map(|step| step as &dyn Telling).collect()
    }
}

impl Telling for DescentStep {
    fn name(&self) -> &'static str {
        match self.order {
            Order::SizeChange => "shrinking values",
            Order::Subterm(_) => "shrinking argument",
            Order::Cost { .. } => "falling cost",
        }
    }

    fn method(&self) -> &'static str {
        match self.order {
            Order::SizeChange | Order::Subterm(_) => {
                "A recursion that never ends needs an endless chain of calls, each made by the one before. But a term cannot shrink to a part of itself for ever."
            }
            Order::Cost { .. } => {
                "Give each call a cost that is never below 0. Along a chain of calls, each made by the one before, a cost that never rises can fall by a fixed amount only finitely often."
            }
        }
    }

    fn is_sure(&self) -> bool {
        true
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(links(self, scene).iter().map(|link| link.case))
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        let strict = links(self, scene).into_iter().filter(|link| link.is_strict);
        scene.live(strict.map(|link| link.case))
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        let subjects: Vec<usize> = self.subjects(scene);
        match &self.order {
            Order::Subterm(projections) if scene.cases.functions(subjects.clone()).len() == 1 => {
                format!(
                    "{} keeps shrinking",
                    followed(projections, &links(self, scene))
                )
            }
            Order::Subterm(_) | Order::SizeChange => {
                let functions = scene.cases.function_names(subjects);
                format!("some argument of {functions} keeps shrinking")
            }
            Order::Cost { measure, .. } => {
                format!(
                    "{} keeps falling",
                    cost_in_words(measure, scene.cases, &subjects)
                )
            }
        }
    }

    fn working(&self, scene: Scene<'_>) -> Vec<Block> {
        let links: Vec<Link<'_>> = links(self, scene);
        let mut blocks: Vec<Block> = match &self.order {
            Order::SizeChange => by_size_change(&links),
            Order::Subterm(projections) => by_subterm(projections, &links),
            Order::Cost { measure, usable } if measure.maxima => {
                by_maxima(measure, usable, &links, scene)
            }
            Order::Cost { measure, usable } => by_cost(measure, usable, &links, scene),
        };
        let strict: Vec<&Link<'_>> = links.iter().filter(|link| link.is_strict).collect();
        blocks.push(prose(match strict.len() == links.len() {
            true => "So this recursion ends, whatever chance decides.".to_owned(),
            false => {
                let call = |link: &&Link<'_>| format!("{} in {}", link.to, link.label);
                format!(
                    "So a chain of these calls passes through {} only finitely often. Any cycle that the others still form has a later stage.",
                    words::listed(strict.iter().map(call))
                )
            }
        }));
        blocks
    }
}
