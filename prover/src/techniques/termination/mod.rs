//! Proves AST and SAST in the dependency pair framework.
//!
//! The rules become *cases*: rules that may be instantiated, and know some terms to be normal
//! forms. [`plan`] applies [`processors`], each of which removes cases, until none is left. Most
//! processors need an [`interpretation`] that decreases. Where none applies, [`narrowing`] splits
//! the cases, and the plan starts again. SAST needs more: either every processor ignores the
//! probabilities, so that all runs are finite, or one interpretation decreases in expectation with
//! every step.
//!
//! `docs/termination-rules.md` states the proof rules, and why they are sound. For earlier work on
//! proving AST, see Kassing and Giesl (2023). For the probabilistic dependency pair frameworks, see
//! Kassing et al. (2025) on PAST and Kassing et al. (2026) on AST.

mod case;
mod cases;
mod export;
mod finder;
mod interpretation;
pub mod levels;
mod narrowing;
mod plan;
mod processors;
mod proof;
mod search;
mod setting;
mod transfer;
mod tuning;
mod wider;

use std::any::Any;
use std::sync::Arc;

use meander_schema::{Claim, Strategy};

use crate::engine::{Evidence, Finding, Question, Search, Store, Technique, Turn};
use crate::work::{Stop, Work};
use levels::{ALL_LEVELS, LINEAR, Level};
use proof::Proof;
use search::{find_ast, find_sast};
use setting::Setting;
pub use wider::WiderStart;

/// The work of a quick proof, for AST and again for SAST.
const QUICK_EFFORT: Work = 10_000_000;
/// With a time-out, all levels run again with their effort multiplied by each of these.
const DEEPER_FACTORS: [Work; 4] = [4, 16, 64, 256];

fn report(turn: &Turn, proof: &Proof) {
    turn.report(Finding::Evidence(Arc::new(proof.clone())));
}

/// Whether the question asks for a proof, and `claim` is still open.
fn is_wanted(claim: Claim, question: &Question<'_>, known: &Store) -> bool {
    question.wants_proof && known.is_open(claim, question.strategy())
}

/// The proof of AST that a search for SAST builds on.
fn proof_of_ast<'s>(question: &Question<'_>, known: &'s Store) -> Option<&'s Proof> {
    (known.proof(question.strategy())? as &dyn Any).downcast_ref()
}

/// Looks for AST with the templates of one level. The proof may turn out to show SAST.
pub struct Ast(pub &'static Level);

impl Technique for Ast {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        is_wanted(Claim::Ast, question, known)
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let setting = Setting::shared(question, question.strategy());
            match find_ast(&setting, self.0, &turn).await {
                Ok(proof) => {
                    report(&turn, &proof);
                    if let Some(obstacle) = proof.obstacle() {
                        turn.report(Finding::Stuck(obstacle));
                    }
                }
                Err(Some(obstacle)) => turn.report(Finding::Stuck(obstacle)),
                Err(None) => {}
            }
        })
    }
}

/// Looks for SAST with the templates of one level, from the cases that were enough for AST.
pub struct Sast(pub &'static Level);

impl Technique for Sast {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        is_wanted(Claim::Sast, question, known) && proof_of_ast(question, known).is_some()
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, known: &Store, turn: Turn) -> Search<'a> {
        let ast = proof_of_ast(question, known).cloned();
        Box::pin(async move {
            if let Some(ast) = ast
                && let Some(proof) = find_sast(&ast, self.0, &turn).await
            {
                report(&turn, &proof);
            }
        })
    }
}

/// Looks for AST and then SAST, level by level, and hands each stronger proof to `found`.
async fn prove_by_levels(
    setting: &Arc<Setting>,
    levels: &[Level],
    turn: &Turn,
    found: impl Fn(&Proof),
) {
    let mut ast: Option<Proof> = None;
    for level in levels {
        if ast.is_none() {
            ast = find_ast(setting, level, turn).await.ok();
            ast.iter().for_each(&found);
        }
        match &ast {
            Some(proof) if proof.claim() == Claim::Sast => return,
            Some(proof) => {
                if let Some(stronger) = find_sast(proof, level, turn).await {
                    return found(&stronger);
                }
            }
            None => {}
        }
    }
}

/// A short search for a proof that was not asked for. If it succeeds, the searches for a disproof
/// can stop. Under full rewriting, an innermost proof also tells the user that the verdict may
/// depend on the strategy.
pub struct Quick {
    is_second_strategy: bool,
}

impl Quick {
    pub const AS_ASKED: Quick = Quick {
        is_second_strategy: false,
    };
    pub const INNERMOST: Quick = Quick {
        is_second_strategy: true,
    };

    fn strategy(&self, question: &Question<'_>) -> Strategy {
        match self.is_second_strategy {
            true => Strategy::Innermost,
            false => question.strategy(),
        }
    }

    fn is_for_the_user(&self, question: &Question<'_>) -> bool {
        self.is_second_strategy && question.wants_proof && question.options.tries_innermost
    }
}

impl Technique for Quick {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        let strategy = self.strategy(question);
        let applies = match self.is_second_strategy {
            true => question.has_innermost_variant(),
            false => !question.wants_proof,
        };
        let may_save_work =
            known.stop != Some(Stop::NoLoop) && known.wants_disproof(question, strategy);
        let is_open = known.is_open(Claim::Ast, strategy) || known.is_open(Claim::Sast, strategy);
        applies && is_open && (may_save_work || self.is_for_the_user(question))
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let mut level = LINEAR;
            if !self.is_for_the_user(question) {
                level.effort_for_ast = QUICK_EFFORT;
                level.effort_for_sast = QUICK_EFFORT;
            }
            let as_asked = Setting::shared(question, question.strategy());
            if !(self.is_second_strategy && question.wants_proof && as_asked.system.is_innermost())
            {
                let setting = Setting::shared(question, self.strategy(question));
                prove_by_levels(&setting, &[level], &turn, |proof| report(&turn, proof)).await;
            }
        })
    }
}

/// Uses the time that is left before a time-out to run all levels again, with growing budgets.
pub struct Deeper;

impl Technique for Deeper {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        let is_open = |claim| is_wanted(claim, question, known);
        question.is_open_ended() && (is_open(Claim::Ast) || is_open(Claim::Sast))
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        let deeper = |factor: Work| ALL_LEVELS.map(|level| level.multiplied(factor));
        let levels = DEEPER_FACTORS.map(deeper).concat();
        Box::pin(async move {
            let setting = Setting::shared(question, question.strategy());
            prove_by_levels(&setting, &levels, &turn, |proof| report(&turn, proof)).await;
        })
    }
}

#[cfg(test)]
mod tests;
