//! The task that tries one family, in turns. It passes on the proof, or the follow-up families.

use meander_schema::Claim;

use super::attempt::Attempt;
use super::context::Context;
use super::family::Family;
use super::task::{Task, TaskReport};
use crate::work::{Budget, Omitted};

/// If a family with more kinds is left unfinished, the answer advises a time-out.
const MOST_KINDS_AT_DEFAULT_EFFORT: usize = 100;

/// The task that tries one family.
pub struct FamilyTask<'a> {
    context: &'a Context<'a>,
    component: usize,
    strongest_claim: Claim,
    /// The family until the first turn, so that a task that never runs builds no graph.
    waiting: Option<Box<Family>>,
    attempt: Option<Box<Attempt<'a>>>,
}

impl<'a> FamilyTask<'a> {
    pub fn new(context: &'a Context<'a>, component: usize, family: Family) -> FamilyTask<'a> {
        let strongest_claim = family.proof_rule.profile().strongest_claim;
        FamilyTask {
            context,
            component,
            strongest_claim,
            waiting: Some(family.into()),
            attempt: None,
        }
    }
}

impl<'a> Task<'a> for FamilyTask<'a> {
    fn run(&mut self, proved: Option<Claim>, budget: &mut Budget) -> TaskReport {
        let FamilyTask {
            context, component, ..
        } = *self;
        if let Some(family) = self.waiting.take() {
            self.attempt = Some(Attempt::new(context, component, *family, budget).into());
        }
        let mut report = TaskReport::new(component);
        let Some(attempt) = &mut self.attempt else {
            return report;
        };
        let wanted = proved.map_or(Claim::NotPast, |_| Claim::NotAst);
        report.proof = attempt.run(context, wanted, budget);
        if let Some(follow_up) = &attempt.graph.family().follow_up
            && let Some(lemma) = report.proof.take()
        {
            report.families = follow_up(context, lemma.kind());
        }
        report.proof = report
            .proof
            .and_then(|proof| context.entered(proof, budget));
        if !report.families.is_empty() || attempt.is_finished() {
            self.attempt = None;
        }
        report
    }

    fn is_finished(&self) -> bool {
        self.waiting.is_none() && self.attempt.is_none()
    }

    fn strongest_claim(&self) -> Claim {
        self.strongest_claim
    }

    fn bytes(&self) -> usize {
        self.attempt
            .as_ref()
            .map_or(0, |attempt| attempt.graph.bytes())
    }

    fn abandon(&self) {
        if self
            .attempt
            .as_ref()
            .is_some_and(|attempt| attempt.graph.open_roots() > MOST_KINDS_AT_DEFAULT_EFFORT)
        {
            self.context.system.limits.note(Omitted::Candidate);
        }
    }
}
