//! Drift on tokens whose arguments are normal forms.
//!
//! Beside a rule for `s(p(x))`, some instances of `f(s(x))` have a redex below the top. A token with
//! normal arguments has none, so the root's own subterms never hold up a step.

use meander_schema::certificate::{self, Counter, rules};
use meander_schema::{Claim, Rational};
use num_traits::One;

use crate::techniques::random_walks::context::Context;
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Marking, Namer, Occurrence, Profile, ProofRule, Referee, Site,
};
use crate::techniques::random_walks::family::{Candidate, Family};
use crate::techniques::random_walks::pumps::counters;
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Term, TermExt};
use crate::work::Budget;

#[derive(Debug)]
struct NormalArguments;

impl ProofRule for NormalArguments {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotAst,
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::Any,
            has_several_kinds: false,
            adds_values: true,
            mixes_marks: false,
            marks_whole_leaves: false,
            unchanged: Counter::Carried(0),
            lasting_counter: Some(0),
            unit_weight: 1,
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.instance(budget)
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::one(), counter.amount())
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (1.0, found.counter.amount())
    }

    fn allows_mark(&self, site: &Site<'_>, root: &Term, _: &Occurrence) -> bool {
        Referee {
            system: site.system,
            proof_rule: self,
            root,
        }
        .allows_step(site.term)
    }

    fn allows_shape(&self, system: &SearchSpace, shape: &Shape) -> bool {
        (1..shape.root.len()).all(|offset| !system.is_redex(shape.root.at(offset)))
    }

    fn conclude(&self, _: &Draft, _: &SearchSpace, _: &mut Budget) -> Conclusion {
        Conclusion::ByWeights
    }

    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let mut arguments = door.term.arguments(0).map(|offset| door.term.at(offset));
        let is_pending =
            door.system.is_innermost() && arguments.any(|argument| door.system.has_redex(argument));
        door.valuable_token(budget).filter(|_| !is_pending)
    }

    fn export(&self, _: &Draft, _: &[Rational], _: &mut Namer<'_>) -> certificate::ProofRule {
        rules::NormalArguments { start: 0 }.into()
    }

    fn is_pending(&self, system: &SearchSpace, root: &Term, call: &Term) -> bool {
        (1..root.len()).all(|offset| root.at(offset) != call) && system.may_be_redex(call)
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    let (system, root) = (context.system, candidate.root);
    if system.has_settled_arguments(root) {
        return Vec::new();
    }
    // A walk on a counter proves nothing new where nothing is left to chance.
    let pumped = counters(system, root).filter(|_| !context.is_non_probabilistic);
    let shapes = pumped.chain([Shape::plain(root)]);
    shapes
        .map(|shape| Family::single(NormalArguments, shape))
        .collect()
}
