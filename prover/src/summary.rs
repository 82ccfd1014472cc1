//! A proof in a few words.

use meander_schema::certificate::{Certificate, Kind, ProofRule, rules};
use meander_schema::{Claim, Rational, Substituted, Substitution, Term, number};
use num_traits::Zero;

/// The first kind's root, and how it is pumped.
pub fn root(certificate: &Certificate) -> String {
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    let pumps: Vec<String> = kind
        .pumps
        .iter()
        .map(|pump| Substituted(pump).to_string())
        .collect();
    if !pumps.is_empty() {
        text += &format!(", pumped by {}", pumps.join(" and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} kinds)", certificate.kinds.len());
    }
    text
}

fn comparison(sum: &Rational, weight: &Rational) -> String {
    format!("{sum} {} {weight}", number::relation(sum, weight))
}

/// The first inequality of the proof.
pub fn sum(certificate: &Certificate) -> String {
    match &certificate.proof_rule {
        ProofRule::TwoCounters(rules::TwoCounters { moments }) => {
            let [first, second, _] = moments
                .each_ref()
                .map(|moment| comparison(moment, &Rational::zero()));
            format!("{first} and {second}")
        }
        ProofRule::Duplication(rules::Duplication { weights }) => {
            let first = weights.iter().flatten().next();
            first.map_or(String::new(), |(variable, balance)| {
                format!(
                    "{}, in copies of {variable}",
                    comparison(&balance.sum, &balance.weight)
                )
            })
        }
        _ => comparison(&certificate.kinds[0].sum, &certificate.kinds[0].weight),
    }
}

/// Whether every leaf has a mark whose counter does not fall, so that no run ends.
pub fn always_returns(certificate: &Certificate) -> bool {
    let least = match certificate.proof_rule {
        ProofRule::Drift(_) | ProofRule::NormalArguments(_) => 0,
        ProofRule::Closing(_) => 1,
        _ => return false,
    };
    let mut nodes = certificate.kinds.iter().flat_map(|kind| &kind.nodes);
    nodes.all(|node| {
        node.step.is_some() || node.marks.iter().any(|mark| mark.counter.amount() >= least)
    })
}

/// `a`, `a and b`, or `a, b and 3 more`.
fn roots(kinds: &[Kind]) -> String {
    let root = |index: usize| &kinds[index].nodes[0].term;
    match kinds.len() {
        1 => root(0).to_string(),
        2 => format!("{} and {}", root(0), root(1)),
        3 => format!("{}, {} and {}", root(0), root(1), root(2)),
        all => format!("{}, {} and {} more", root(0), root(1), all - 2),
    }
}

/// What a pump counts: `the nesting of s(x)`.
fn nesting(pump: &Substitution) -> String {
    let images: Vec<String> = pump.values().map(Term::to_string).collect();
    format!("the nesting of {}", images.join(" and "))
}

/// Why the claim holds, in one sentence.
pub fn why(certificate: &Certificate) -> String {
    let (kinds, first) = (&certificate.kinds[..], &certificate.kinds[0]);
    let roots = roots(kinds);
    let fate = match certificate.claim {
        Claim::NotAst => "so with positive probability the run never ends",
        _ => "so the expected number of steps is infinite",
    };
    let trend = |drift: Rational| match certificate.claim {
        Claim::NotAst => format!("rises by at least {drift} a round on average"),
        _ => "does not fall on average".to_owned(),
    };
    if always_returns(certificate) {
        let is_certain = kinds
            .iter()
            .all(|kind| kind.nodes.iter().filter(|node| node.step.is_none()).count() == 1);
        let chance = if is_certain {
            ""
        } else {
            "whatever chance decides, "
        };
        return match (kinds, &certificate.proof_rule) {
            (_, ProofRule::Closing(_)) => format!(
                "{chance}{roots} leads to such a call again, on data that is no smaller, so the run never ends"
            ),
            ([_], _) => format!(
                "{chance}{roots} leads to a term with an instance of {roots} in it again, so the run never ends"
            ),
            _ => {
                format!("{chance}each of {roots} leads to one of them again, so the run never ends")
            }
        };
    }
    let drift = || trend(&first.sum - &first.weight);
    let cause = match (&certificate.proof_rule, kinds, &first.pumps[..]) {
        (ProofRule::TwoCounters(_), _, [one, other]) => format!(
            "in {roots}, neither {} nor {} falls on average",
            nesting(one),
            nesting(other)
        ),
        (ProofRule::ContextPumping(tower), ..) => format!(
            "from {roots}, the number of layers around {} {}",
            tower.base,
            drift()
        ),
        (ProofRule::Duplication(_), ..) => format!(
            "{roots} may stop soon, but on average copies an unevaluated argument at least as fast as it stops"
        ),
        (ProofRule::Growth(rules::Growth), _, [pump]) => format!(
            "{roots} may stop soon, but each round multiplies {} and with it the work, which makes up for the runs that stop",
            nesting(pump)
        ),
        (ProofRule::Exponential(rules::Exponential { base, .. }), ..) => format!(
            "{} builds a counter n that takes about ({base})ⁿ steps to use up, which makes up for how rare a large n is",
            first.nodes[0].term
        ),
        (_, [_], []) => format!(
            "on average, each {roots} is replaced by at least {} of them",
            &first.sum / &first.weight
        ),
        (_, [_], [pump]) => format!("in {roots}, {} {}", nesting(pump), drift()),
        _ => format!(
            "{roots} lead to one another, and their weighted number{} {} on average",
            if kinds.iter().all(|kind| kind.pumps.is_empty()) {
                ""
            } else {
                ", with their counters,"
            },
            if certificate.claim == Claim::NotAst {
                "rises"
            } else {
                "does not fall"
            },
        ),
    };
    format!("{cause}, {fate}")
}
