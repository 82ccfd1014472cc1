//! The equations of a kind's marks that hold only up to rewriting.

use std::collections::BTreeSet;

use meander_schema::certificate::{Certificate, Kind, Mark, ProofRule, Step, rules};
use meander_schema::{Name, Substitution, Term};

use super::instance::apply;

fn line(from: &Term, to: &Term, steps: &[Step]) -> String {
    let rules: Vec<String> = steps
        .iter()
        .map(|step| format!("({})", step.rule + 1))
        .collect();
    format!("{from:#} ->* {to:#}   by {}", rules.join(" "))
}

fn pumped(term: Term, pump: &Substitution, times: i32) -> Term {
    (0..times).fold(term, |term, _| apply(&term, pump))
}

fn of_mark(mark: &Mark, own: &Substitution, certificate: &Certificate) -> Vec<String> {
    let target = &certificate.kinds[mark.target];
    let Some(pump) = target.pumps.first() else {
        return Vec::new();
    };
    let (base, closing, factor) = match &certificate.proof_rule {
        ProofRule::Closing(rules::Closing { base, closing }) => (base, Some(closing), 1),
        _ => (&target.nodes[0].term, None, mark.counter.amount()),
    };
    // The checker ignores a derivation for any other variable.
    let variables: BTreeSet<&Name> = pump
        .values()
        .chain([base])
        .flat_map(Term::variables)
        .collect();
    let mut lines: Vec<String> = Vec::new();
    for name in variables {
        let variable = Term::var(name.clone());
        let bound = apply(&variable, &mark.substitution);
        if let Some(steps) = mark.pumping.get(name) {
            let goal = apply(&pumped(variable.clone(), pump, factor), &mark.substitution);
            lines.push(line(&apply(&bound, own), &goal, steps));
        }
        if let Some((steps, closing)) = mark.closing.get(name).zip(closing) {
            let goal = apply(&pumped(variable, pump, mark.counter.amount()), closing);
            lines.push(line(&apply(&bound, closing), &goal, steps));
        }
    }
    lines
}

/// Each derivation once, as `double(s(x)) ->* s(s(double(x)))   by (6)`.
pub fn derivations(certificate: &Certificate, kind: &Kind) -> Vec<String> {
    let marks = kind
        .nodes
        .iter()
        .flat_map(|node| &node.marks)
        .filter(|mark| !(mark.pumping.is_empty() && mark.closing.is_empty()));
    let lines = marks.flat_map(|mark| {
        kind.pumps
            .first()
            .map(|own| of_mark(mark, own, certificate))
    });
    lines
        .flatten()
        .collect::<BTreeSet<String>>()
        .into_iter()
        .collect()
}
