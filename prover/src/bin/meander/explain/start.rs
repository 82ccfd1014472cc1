//! A concrete term from which the proof's strategy starts.

use std::collections::HashSet;

use meander_schema::certificate::{Certificate, Counter, Kind, ProofRule, rules};
use meander_schema::{Name, Rational, Substituted, Substitution, Term};
use num_traits::{One, Signed, ToPrimitive};

use super::instance::apply;

/// A larger start term is described, not spelt out.
const LARGEST: usize = 500;
/// No more of the rules is searched for a fitting constant.
const MOST_SLOTS: usize = 10_000;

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
fn grounded(term: &Term, certificate: &Certificate) -> Term {
    if term.size() > LARGEST {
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
    let is_data =
        |term: &&Term| !term.is_var() && term.args().is_empty() && !defined.contains(term.name());
    let filled: Vec<(Slot<'_>, &Term)> = sides.clone().flat_map(slots).take(MOST_SLOTS).collect();
    let any = sides.flat_map(Term::subterms).find(is_data);
    let constant = |own: Slot<'_>| {
        let alike: HashSet<Slot<'_>> = filled
            .iter()
            .filter(|(_, arg)| arg.name() == own.0)
            .map(|(slot, _)| *slot)
            .collect();
        let fitting = filled
            .iter()
            .filter(|(slot, _)| *slot == own || alike.contains(slot));
        fitting.map(|(_, arg)| *arg).find(is_data).or(any)
    };
    let variables = slots(term).filter(|(_, arg)| arg.is_var());
    apply(
        term,
        &variables
            .filter_map(|(slot, variable)| Some((variable.name().clone(), constant(slot)?.clone())))
            .collect(),
    )
}

/// The most that a mark moves a counter, in either direction.
fn widest_shift(certificate: &Certificate) -> usize {
    let marks = certificate
        .kinds
        .iter()
        .flat_map(|kind| &kind.nodes)
        .flat_map(|node| &node.marks);
    let widths = marks.map(|mark| match mark.counter {
        Counter::CarriedPair([first, second]) => first.abs().max(second.abs()),
        ref counter => counter.amount().abs(),
    });
    widths.max().unwrap_or(0) as usize
}

/// The start term, and what else has to be said about it.
pub fn start(certificate: &Certificate) -> (String, Option<String>) {
    let kinds = &certificate.kinds;
    let mut remark: Option<String> = None;
    let (kind, times): (&Kind, usize) = match &certificate.proof_rule {
        ProofRule::ContextPumping(_) => return (format!("{:#}", kinds[0].nodes[0].term), None),
        ProofRule::Closing(rules::Closing { closing, .. }) => {
            return (
                grounded(&apply(&kinds[0].nodes[0].term, closing), certificate).to_string(),
                None,
            );
        }
        ProofRule::Duplication(rules::Duplication { weights }) => {
            let (kind, weighed) = kinds
                .iter()
                .zip(weights)
                .find(|(_, weighed)| !weighed.is_empty())
                .expect("some variable has a weight");
            let redex = kind.nodes[0]
                .step
                .as_ref()
                .map(|step| &certificate.rules[step.rule].lhs)
                .expect("a tree has a step");
            let planted: Substitution = weighed
                .keys()
                .map(|name| (name.clone(), redex.clone()))
                .collect();
            let remark = format!(
                "The redex {} in it is the one that gets copied.",
                grounded(redex, certificate)
            );
            return (
                grounded(&apply(&kind.nodes[0].term, &planted), certificate).to_string(),
                Some(remark),
            );
        }
        ProofRule::NormalArguments(rules::NormalArguments { start }) => {
            (&kinds[0], *start as usize)
        }
        ProofRule::Growth(rules::Growth) => (&kinds[0], 1),
        ProofRule::Exponential(rules::Exponential { pays, .. }) => (
            &kinds[pays.iter().position(|pays| !pays).unwrap_or(0)],
            widest_shift(certificate),
        ),
        ProofRule::TwoCounters(rules::TwoCounters { moments }) => {
            let is_level = !moments[0].is_positive() && !moments[1].is_positive();
            remark =
                (!is_level).then(|| "If need be, both counters start higher still.".to_owned());
            (&kinds[0], widest_shift(certificate) + 1)
        }
        ProofRule::Drift(_) => {
            // The first counter at which the heaviest kind has a positive value.
            let needed = |kind: &Kind| {
                (Rational::one() - kind.weight.ceil()).to_usize().unwrap_or(
                    if kind.weight.is_positive() {
                        0
                    } else {
                        usize::MAX
                    },
                )
            };
            kinds
                .iter()
                .map(|kind| (kind, needed(kind)))
                .min_by_key(|(_, times)| *times)
                .expect("a proof has a kind")
        }
    };
    let root = &kind.nodes[0].term;
    let mut pumpings = (0..times.min(LARGEST + 1)).flat_map(|_| &kind.pumps);
    let pumped = pumpings.try_fold(root.clone(), |term, pump| {
        Some(apply(&term, pump)).filter(|term| term.size() <= LARGEST)
    });
    let term = match (
        pumped.filter(|_| times <= LARGEST || kind.pumps.is_empty()),
        &certificate.proof_rule,
    ) {
        // An instance might not have normal arguments.
        (Some(term), ProofRule::NormalArguments(_)) => format!("{term:#}"),
        (Some(term), _) => format!("{:#}", grounded(&term, certificate)),
        (None, _) => {
            let pumps: Vec<String> = kind
                .pumps
                .iter()
                .map(|pump| Substituted(pump).to_string())
                .collect();
            let times = if times == usize::MAX {
                "very many".to_owned()
            } else {
                times.to_string()
            };
            format!("{root}, pumped {times} times by {}", pumps.join(" and "))
        }
    };
    (term, remark)
}
