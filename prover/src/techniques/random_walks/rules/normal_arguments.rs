//! The drift rule for individuals whose arguments are normal forms, under innermost rewriting.
//!
//! If there is a rule for `s(p(x))`, some instances of `f(s(x))` have a redex below the top. An
//! individual with normal arguments has none, so the root's own subterms never block a step.

use meander_schema::certificate::{self, rules};

use super::super::context::Context;
use super::super::draft::{
    EntrySite, Exporter, Marking, Occurrence, Profile, ProofRule, Site, StrategyCheck,
};
use super::super::family::{Candidate, Family};
use super::super::pumps::counters;
use super::super::shape::Shape;
use crate::trs::System;
use crate::trs::term::{Term, TermExt};
use crate::work::Budget;

#[derive(Debug)]
struct NormalArguments;

impl ProofRule for NormalArguments {
    fn profile(&self) -> Profile {
        Profile {
            pumped_marking: Marking::OneCarrier,
            adds_values: true,
            surviving_counter: Some(0),
            ..Profile::SINGLE_KIND
        }
    }

    fn allows_mark(&self, site: &Site<'_>, root: &Term, _: &Occurrence) -> bool {
        StrategyCheck {
            system: site.system,
            proof_rule: self,
            root,
        }
        .allows_step(site.term)
    }

    fn allows_shape(&self, system: &System, shape: &Shape) -> bool {
        (1..shape.root.len()).all(|offset| !system.is_redex(shape.root.at(offset)))
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let mut arguments = site.term.arguments(0).map(|offset| site.term.at(offset));
        let is_pending =
            site.system.is_innermost() && arguments.any(|argument| site.system.has_redex(argument));
        site.positive_individual(budget).filter(|_| !is_pending)
    }

    fn export(&self, _: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::NormalArguments { start: 0 }.into()
    }

    fn is_pending(&self, system: &System, root: &Term, call: &Term) -> bool {
        (1..root.len()).all(|offset| root.at(offset) != call) && system.may_be_redex(call)
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let system = context.system;
    let root = candidate.root;
    if system.has_settled_arguments(root) {
        return Vec::new();
    }
    // In a non-probabilistic system, pumped kinds prove no more than loops do.
    let pumped = counters(system, root).filter(|_| !context.is_non_probabilistic);
    let shapes = pumped.chain([Shape::plain(root)]);
    shapes
        .map(|shape| Family::single(NormalArguments, shape))
        .collect()
}
