//! Disproves AST and PAST by rewrite lemmas and loop acceleration.
//!
//! A guard such as `gt(t,h)` takes as many steps as its numbers are large, so no finite tree passes
//! it for all numbers. A *rewrite lemma* such as `gt(sⁿ(x),sⁿ(y)) →* gt(x,y)` does so at once. The
//! search guesses, and then proves:
//!
//! 1. Short [`runs`] from the [`starts`] suggest [`roots`], whose numbers are parameters.
//! 2. The [`rewriter`] evaluates a root symbolically until it recurs ([`unrolling`]).
//! 3. Where a power blocks a rule, a [`conjecture`] and a [`guess`] at its result give a [`lemma`],
//!    which is proved by induction. Failing that, a parameter is split into 0 and n + 1.
//! 4. A linear program finds a [`value`] for the root that does not fall on average.
//!
//! Lemmas also accelerate the way from a start term into the loop, however long it counts.
//!
//! The source is the proof rule of `docs/indexed-terms.md`, which has its terms and its soundness
//! proofs. They rest on optional stopping and on an exponential supermartingale.

mod conjecture;
mod export;
mod guess;
mod lemma;
mod matching;
mod names;
mod rewriter;
mod roots;
mod runs;
mod search;
mod starts;
#[cfg(test)]
mod tests;
mod unrolling;
mod value;

use meander_schema::Claim;

use crate::engine::{Question, Search, Store, Technique, Turn};
use crate::work::{Stop, Work};

/// The work of the general search. A time-out does not raise it.
const EFFORT: Work = 20_000_000;
/// The same once not PAST is known, so that only not AST is left to gain.
const EFFORT_AFTER_NOT_PAST: Work = 10_000_000;
/// The work of the search behind a long entry.
const LONG_ENTRY_EFFORT: Work = 3_000_000;

/// Only a random walk bounds the probability that a start term ends, and any proof of not AST
/// retires that search. So from a start term, this technique must not get ahead of it.
pub enum RewriteLemmas {
    /// From a start term and without a time-out, it waits until the search for a walk has stopped.
    General,
    /// It need not wait, as it only looks where the search for a walk cannot get to.
    LongEntry,
}

impl Technique for RewriteLemmas {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, spent: Work) -> bool {
        let strategy = question.strategy();
        let has_start = question.start.term().is_some();
        let may_run = match self {
            RewriteLemmas::General => {
                !has_start || question.is_open_ended() || known.stop.is_some()
            }
            RewriteLemmas::LongEntry => has_start,
        };
        may_run
            && question.options.only.is_none()
            && (spent < EFFORT_AFTER_NOT_PAST || !known.shows(Claim::NotPast, strategy))
            && known.stop != Some(Stop::NoLoop)
            && known.wants_disproof(question, strategy)
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            match self {
                RewriteLemmas::General => search::general(question, EFFORT, &turn).await,
                RewriteLemmas::LongEntry => {
                    search::after_long_entry(question, LONG_ENTRY_EFFORT, &turn).await
                }
            }
        })
    }
}
