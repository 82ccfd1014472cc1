//! A proof speaks of roots with variables and counters, but a reader wants one term to try. It is
//! a root that is pumped until its counter is high enough, with constants for its variables.

use std::collections::HashSet;

use meander_schema::certificate::{Disproof, Kind};
use meander_schema::{Name, Term};

use super::individual::shifts;
use super::phrases;
use crate::explain::words;
use crate::trs::replay::substitute;

/// A start term with more symbols is described, not spelt out.
const LARGEST_START: usize = 500;
/// No more argument places of the rules are searched for a constant that fits the start term.
const MOST_SLOTS: usize = 10_000;

pub struct Start {
    pub term: String,
    /// What else has to be said about it.
    pub remark: Option<String>,
}

impl Start {
    pub fn at(term: String) -> Start {
        Start { term, remark: None }
    }

    /// The type's root, pumped so many times, with its variables.
    pub fn open(kind: &Kind, times: usize) -> Start {
        Start::at(
            pumped(kind, times).map_or_else(|| described(kind, times), |term| format!("{term:#}")),
        )
    }

    /// The same, with constants for its variables.
    pub fn ground(certificate: &Disproof, kind: &Kind, times: usize) -> Start {
        let term = pumped(kind, times).map(|term| grounded(&term, certificate));
        Start::at(term.map_or_else(|| described(kind, times), |term| format!("{term:#}")))
    }
}

/// Nothing, if the term is too large to spell out.
fn pumped(kind: &Kind, times: usize) -> Option<Term> {
    if times > LARGEST_START && !kind.pumps.is_empty() {
        return None;
    }
    let mut pumps = (0..times.min(LARGEST_START)).flat_map(|_| &kind.pumps);
    pumps.try_fold(kind.nodes[0].term.clone(), |term, pump| {
        Some(substitute(&term, pump)).filter(|term| term.size() <= LARGEST_START)
    })
}

fn described(kind: &Kind, times: usize) -> String {
    let root = &kind.nodes[0].term;
    let pumps = phrases::pumps(kind, " and ");
    match times {
        _ if times == 0 || kind.pumps.is_empty() => root.to_string(),
        usize::MAX => format!("{root}, pumped very many times by {pumps}"),
        _ => format!(
            "{root}, pumped {} by {pumps}",
            words::counted(times, "time")
        ),
    }
}

/// A symbol and one of its argument places.
type Slot<'a> = (&'a Name, usize);

fn slots(term: &Term) -> impl Iterator<Item = (Slot<'_>, &Term)> {
    term.subterms().flat_map(|parent| {
        parent
            .args()
            .iter()
            .enumerate()
            .map(move |(index, arg)| ((parent.name(), index), arg))
    })
}

/// Puts constants that no rule rewrites in for the variables, if there are any. It prefers one that
/// the rules have in the variable's place or in that of the symbol above it, like `0` for `s(x)`.
pub fn grounded(term: &Term, certificate: &Disproof) -> Term {
    if term.size() > LARGEST_START {
        return term.clone();
    }
    let sides = certificate.rules.iter().flat_map(|rule| {
        rule.outcomes
            .iter()
            .map(|outcome| &outcome.term)
            .chain([&rule.lhs])
    });
    let defined: HashSet<&Name> = certificate
        .rules
        .iter()
        .map(|rule| rule.lhs.name())
        .collect();
    let is_constructor =
        |term: &&Term| !term.is_var() && term.args().is_empty() && !defined.contains(term.name());
    let filled: Vec<(Slot<'_>, &Term)> = sides.clone().flat_map(slots).take(MOST_SLOTS).collect();
    let any = sides.flat_map(Term::subterms).find(is_constructor);
    let constant = |own: Slot<'_>| {
        let alike: HashSet<Slot<'_>> = filled
            .iter()
            .filter(|(_, arg)| arg.name() == own.0)
            .map(|(slot, _)| *slot)
            .collect();
        let fitting = filled
            .iter()
            .filter(|(slot, _)| *slot == own || alike.contains(slot));
        fitting.map(|(_, arg)| *arg).find(is_constructor).or(any)
    };
    let variables = slots(term).filter(|(_, arg)| arg.is_var());
    substitute(
        term,
        &variables
            .filter_map(|(slot, variable)| Some((variable.name().clone(), constant(slot)?.clone())))
            .collect(),
    )
}

/// The most that a mark moves a counter, in either direction.
pub fn widest_shift(certificate: &Disproof) -> usize {
    let marks = certificate
        .kinds
        .iter()
        .flat_map(|kind| &kind.nodes)
        .flat_map(|node| &node.marks);
    let widths = marks.flat_map(shifts).map(i32::abs);
    widths.max().unwrap_or(0) as usize
}
