//! The growth rule: a loop that ends soon may still multiply its counter as fast as it dies.
//!
//! `loop(x) -> {1/2: loop(double(x)), 1/2: stop}` runs `k` rounds with probability `2⁻ᵏ`, at cost `2ᵏ`.
//! The factor of a mark is found by rewriting `double(s(x))` until it shows how many `s` come out.

use meander_schema::certificate::{self, Counter, rules};
use meander_schema::{Claim, Rational};

use crate::techniques::random_walks::context::Context;
use crate::techniques::random_walks::derive::derivations;
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Marking, Namer, Occurrence, Profile, ProofRule, Site,
};
use crate::techniques::random_walks::family::{Candidate, Family};
use crate::techniques::random_walks::pumps::likely_variables;
use crate::techniques::random_walks::rules::tuning::MOST_PUMPINGS;
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::Sorts;
use crate::trs::term::{Substitution, Term, TermExt, Variable};
use crate::work::Budget;

#[derive(Debug)]
struct Growth;

impl ProofRule for Growth {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotPast,
            pumped_marking: Marking::Any,
            plain_marking: Marking::Any,
            has_several_kinds: true,
            adds_values: false,
            mixes_marks: false,
            marks_whole_leaves: false,
            unchanged: Counter::Scaled(1),
            lasting_counter: None,
            unit_weight: 1,
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let Site {
            system,
            own,
            target,
            term,
        } = *site;
        let (matcher, pump) = (
            Substitution::matching(&target.root, term)?,
            target.pump.as_ref()?,
        );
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
        site.target.stays_linear() || site.binds_settled_terms(found, |_| false)
    }

    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .all(|pump| system.has_settled_images(pump))
    }

    fn conclude(&self, draft: &Draft, system: &SearchSpace, _: &mut Budget) -> Conclusion {
        match has_costly_mark(draft, system) {
            true => Conclusion::ByWeights,
            false => Conclusion::Nothing,
        }
    }

    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence> {
        door.token(1, budget)
    }

    fn export(&self, _: &Draft, _: &[Rational], _: &mut Namer<'_>) -> certificate::ProofRule {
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

/// Pumps that wrap one variable, or all that can be, in data of its sort.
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

/// Whether some mark has steps to take for a variable that comes back with every pumping.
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
