//! Proves termination from more start terms than were asked about.
//!
//! A proof for all terms also holds for basic terms, and one for basic terms holds for each of
//! them. The search from fewer terms narrows differently and may miss it, so the wider search runs
//! too.

use std::sync::Arc;

use meander_schema::certificate::termination::{Descent, Order, Stage, Termination};
use meander_schema::{Claim, StartTerms, Strategy};

use super::levels::ALL_LEVELS;
use super::proof::Proof;
use super::setting::Setting;
use super::{is_wanted, prove_by_levels};
use crate::engine::{Finding, Half, Question, Search, Store, Technique, Turn};
use crate::trs::Start;
use crate::work::Work;

/// Runs all levels for the next larger set of start terms.
pub struct WiderStart;

impl Technique for WiderStart {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        let is_open = |claim| is_wanted(claim, question, known);
        match question.start {
            StartTerms::All => false,
            // For AST, the search from basic terms is that from all terms.
            StartTerms::Basic => {
                known.shows(Claim::Ast, question.strategy()) && is_open(Claim::Sast)
            }
            StartTerms::One(_) => is_open(Claim::Ast) || is_open(Claim::Sast),
        }
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let report = |proof: &Proof| {
                let found = restricted(proof.certificate(question), question.start);
                // AST may be joined by a disproof, and both halves of a certificate have one start.
                if found.start == *question.start || found.claim == Claim::Sast {
                    turn.report(Finding::Evidence(Arc::new(Half::Proof(found))));
                }
            };
            let wider = next_wider(question);
            let setting = Arc::new(Setting::new(question, question.strategy(), &wider));
            prove_by_levels(&setting, &ALL_LEVELS, &turn, report).await;
        })
    }
}

/// Basic terms if the start is one of them, and else all terms.
fn next_wider(question: &Question<'_>) -> StartTerms {
    let system = question.system(question.strategy());
    match &system.start {
        Start::One(term) if system.is_basic(term) => StartTerms::Basic,
        Start::One(_) | Start::Basic | Start::All => StartTerms::All,
    }
}

/// Restates a proof from all or from basic terms for `start`. A proof that has to treat all cases
/// in one processor is returned unchanged, as it has no place for the start rule.
pub fn restricted(mut proof: Termination, start: &StartTerms) -> Termination {
    if start.term().is_some() {
        let is_innermost = proof.strategy == Strategy::Innermost || proof.through_innermost;
        let may_grow = proof.claim == Claim::Ast || proof.leaves_nothing_to_chance();
        if !(may_grow && (is_innermost || proof.layered)) {
            return proof;
        }
        // The rule for the start term comes right after the others, and nothing calls it.
        let own = proof.rules.len();
        for case in case_numbers(&mut proof) {
            *case += usize::from(*case >= own);
        }
        let first = Descent {
            cases: vec![own],
            steps: Vec::new(),
        };
        proof.stages.insert(0, Stage::Descent(first));
    }
    Termination {
        start: start.clone(),
        ..proof
    }
}

/// Every place at which the proof names a case.
fn case_numbers(proof: &mut Termination) -> Vec<&mut usize> {
    let narrowings = proof.unfoldings.iter_mut();
    let mut numbers: Vec<&mut usize> = narrowings.map(|step| &mut step.call.case).collect();
    for stage in &mut proof.stages {
        match stage {
            Stage::Interpretation(stage) => {
                numbers.extend(stage.removed.iter_mut().map(|removed| &mut removed.case));
            }
            Stage::Rank(stage) => {
                numbers.extend(stage.cases.iter_mut().chain(&mut stage.usable));
                numbers.extend(stage.calls.iter_mut().map(|call| &mut call.case));
                numbers.extend(stage.removed.iter_mut().map(|removed| &mut removed.case));
            }
            Stage::Descent(stage) => {
                numbers.extend(&mut stage.cases);
                for step in &mut stage.steps {
                    numbers.extend(step.pairs.iter_mut().map(|pair| &mut pair.call.case));
                    if let Order::Cost { usable, .. } = &mut step.order {
                        numbers.extend(usable);
                    }
                }
            }
        }
    }
    numbers
}
