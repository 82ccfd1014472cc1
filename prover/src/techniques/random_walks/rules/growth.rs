//! The growth rule: a loop that terminates quickly may multiply its counter so fast that the
//! expected number of steps is infinite.
//!
//! `loop(x) -> {1/2: loop(double(x)), 1/2: stop}` runs `k` rounds with probability `2⁻ᵏ`, at cost
//! `2ᵏ`. The factor of a mark is found by rewriting `double(s(x))` until it shows how many `s` come
//! out.

use meander_schema::certificate::{self, Counter, rules};
use meander_schema::{Claim, Rational};

use super::super::context::Context;
use super::super::derive::derivations;
use super::super::draft::{
    Conclusion, Draft, EntrySite, Exporter, Occurrence, Profile, ProofRule, Site,
};
use super::super::family::{Candidate, Family};
use super::super::pumps::likely_variables;
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use super::super::tuning::MOST_PUMPINGS;
use crate::trs::Sorts;
use crate::trs::term::{Substitution, Term, TermExt, Variable};
use crate::work::Budget;

#[derive(Debug)]
struct Growth;

impl ProofRule for Growth {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotPast,
            has_several_kinds: true,
            unchanged: Counter::Scaled(1),
            ..Profile::SINGLE_KIND
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let Site {
            system,
            own,
            target,
            term,
        } = *site;
        let matcher = Substitution::matching(&target.root, term)?;
        let pump = target.pump.as_ref()?;
        let mut tied = target.variables();
        tied.retain(|&variable| target.ties(variable));
        let (factor, pumping) = derivations(
            system,
            &tied,
            [&matcher, own?, pump, &matcher],
            (1, MOST_PUMPINGS),
            budget,
        )?;
        Some(Occurrence {
            pumping,
            ..Occurrence::new(Counter::Scaled(factor), matcher)
        })
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::from_integer(counter.amount().into()), 0)
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (found.counter.amount().into(), 0)
    }

    fn allows_mark(&self, site: &Site<'_>, _: &Term, found: &Occurrence) -> bool {
        site.target.stays_linear() || site.binds_inert_terms(found, |_| false)
    }

    fn conclude(&self, draft: &Draft, system: &SearchSpace, _: &mut Budget) -> Conclusion {
        match has_costly_mark(draft, system) {
            true => Conclusion::ByWeights,
            false => Conclusion::Nothing,
        }
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.individual(1, budget)
    }

    fn export(&self, _: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::Growth.into()
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let Some(sorts) = context.sorts.filter(|_| !context.is_non_probabilistic) else {
        return Vec::new();
    };
    let pumps = sorted_pumps(context.system, sorts, candidate.root);
    pumps
        .iter()
        .map(|pump| Family::single(Growth, Shape::pumped(candidate.root, pump)))
        .collect()
}

/// Pumps that wrap one variable, or as many as possible, in a constructor context of its sort.
fn sorted_pumps(system: &SearchSpace, sorts: &Sorts<'_>, root: &Term) -> Vec<Substitution> {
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

/// Whether some mark's derivation takes a step for each unit of the counter.
fn has_costly_mark(draft: &Draft, system: &SearchSpace) -> bool {
    let is_costly = |target: usize, variable: Variable| {
        let shape = &draft.kinds[target].shape;
        shape.root.occurrences(variable) > 0
            && shape
                .pump
                .iter()
                .any(|pump| pump.image(variable).occurrences(variable) > 0)
    };
    let mut visits = draft
        .kinds
        .iter()
        .filter_map(|kind| draft.replay(kind, system))
        .flatten();
    visits.any(|visit| {
        let mut marks = visit.tree.marks().zip(&visit.marks);
        marks.any(|(mark, found)| {
            found
                .pumping
                .iter()
                .any(|(variable, _)| is_costly(mark.target, *variable))
        })
    })
}
