//! Disproves AST and PAST by embedding a random walk or a branching process in the rewrite system.
//!
//! The technique is that of Kassing, Nagel, Schlecht and Giesl, *Disproving (Positive) Almost-Sure
//! Termination of Probabilistic Term Rewriting via Random Walks* ("the paper"), extended to several
//! types of individual and to further proof rules.
//!
//! A *kind* is a type of the branching process: a term (its *root*), perhaps a pumping substitution
//! (its *pump*), and a finite rewrite sequence tree from the root. An *individual* is an instance
//! of a kind within a term. A *mark* is a position in a leaf of the tree where an individual
//! stands, and so is one of the root's offspring.
//!
//! To show that `g(x) -> {1/2: x, 1/2: g(g(x))}` is not PAST, the search finds that `g(x)` loops
//! (`loops`), proposes it as the root of a kind (`rules`), explores what it rewrites to (`graph`),
//! picks the best tree, and confirms in exact arithmetic that it has one offspring on average
//! (`draft`). Goal, strategy and proof rule are parameters of this one search.

mod attempt;
mod bound;
mod candidates;
mod context;
mod derive;
mod draft;
mod family;
mod family_task;
mod finish;
mod graph;
mod loop_task;
mod loops;
mod pass;
mod portfolio;
mod pumps;
mod reached;
mod readable;
mod rules;
mod search;
mod shape;
mod space;
mod task;
mod tuning;

use std::sync::Arc;

use meander_schema::{Claim, Strategy};

use crate::engine::{Finding, Question, Search, Store, Technique, Turn};
use crate::trs::Start;
use crate::work::{Affine, Omitted, Stop, Work, affine};
use finish::FoundDisproof;
use pass::{Pass, looping_components};
use portfolio::Portfolio;
use space::SearchSpace;

/// The work of a search without a time-out, by the rules that may loop. Disproofs of small systems
/// are found early or not at all.
const DEFAULT_EFFORT: Affine = affine(25_000_000, 3_000_000);
/// It is never more than this.
const LARGEST_DEFAULT_EFFORT: Work = 100_000_000;
/// The work without probabilities, where finding a loop is all that there is to do.
const DEFAULT_EFFORT_FOR_LOOPS: Work = 200_000_000;
/// The work of a first pass from a start. A pass begins with what the start rewrites to, in
/// proportion to its effort, and most disproofs need little of that.
const FIRST_PASS_EFFORT: Work = 150_000;
/// The work of finding out that innermost rewriting has no better verdict to offer.
const COMPARING_EFFORT: Work = 4_000_000;
/// With a time-out, each further pass has this many times the effort, and twice the limits.
const EFFORT_GROWTH: Work = 4;
/// The most that a time-out multiplies the limits by.
const LARGEST_LIMIT_FACTOR: usize = 128;

pub struct RandomWalks {
    /// An innermost disproof holds for full rewriting too, and its search has fewer steps to choose
    /// from. So under full rewriting, one search is for each strategy.
    is_second_strategy: bool,
}

impl Technique for RandomWalks {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, spent: Work) -> bool {
        if !self.is_second_strategy {
            return known.wants_disproof(question, question.strategy());
        }
        let is_compared = question.options.tries_innermost
            && spent < COMPARING_EFFORT
            && known.is_open(Claim::Sast, Strategy::Innermost);
        question.has_innermost_variant()
            && (is_compared || known.wants_disproof(question, Strategy::Innermost))
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let strategy = match self.is_second_strategy {
                true => Strategy::Innermost,
                false => question.strategy(),
            };
            let stop = passes(question, strategy, &turn).await;
            if !self.is_second_strategy {
                turn.report(Finding::Stopped(stop));
            }
        })
    }
}

impl RandomWalks {
    pub const AS_ASKED: RandomWalks = RandomWalks {
        is_second_strategy: false,
    };
    pub const INNERMOST: RandomWalks = RandomWalks {
        is_second_strategy: true,
    };
}

/// Reports ever stronger disproofs, and tells why it ends. With a time-out, a pass goes on for as
/// long as its limits omit nothing, and is then followed by one with wider limits.
async fn passes(question: &Question<'_>, strategy: Strategy, turn: &Turn) -> Stop {
    let system = question.system(strategy);
    let components = looping_components(question);
    if components.is_empty() {
        return match system.extras.is_too_large {
            true => Stop::Bounded,
            false => Stop::NoLoop,
        };
    }
    let default_effort = match system.is_non_probabilistic() {
        true => DEFAULT_EFFORT_FOR_LOOPS,
        false => {
            let rules = components.iter().map(|it| it.rules.len()).sum();
            LARGEST_DEFAULT_EFFORT.min(DEFAULT_EFFORT.of(rules) as Work)
        }
    };
    let mut effort = match system.start {
        Start::All => default_effort,
        Start::Basic | Start::One(_) => FIRST_PASS_EFFORT,
    };
    let mut factor: usize = 1;
    let mut best: Option<Claim> = None;
    loop {
        let space = SearchSpace::new(system.clone(), factor);
        let pass = Pass::new(question, &space, &components, effort, &turn.deadline);
        let context = pass.context();
        let mut portfolio = Portfolio::new(&context);
        let stop = loop {
            let stop = portfolio.round();
            if let Some(proof) = portfolio.best().filter(|proof| Some(proof.claim) > best) {
                best = Some(proof.claim);
                let found = FoundDisproof::new(proof.clone(), &context, factor);
                turn.report(Finding::Evidence(Arc::new(found)));
            }
            turn.pause(portfolio.newly_spent()).await;
            let is_whole = effort >= default_effort && space.limits.worst() == Omitted::Nothing;
            match stop {
                Some(Stop::Effort) if question.is_open_ended() && is_whole => {
                    portfolio.multiply_effort(EFFORT_GROWTH);
                }
                Some(stop) => break portfolio.abandon(stop),
                None => {}
            }
        };
        if effort < default_effort {
            effort = default_effort;
            continue;
        }
        let may_widen = space.limits.worst() > Omitted::Nothing && factor < LARGEST_LIMIT_FACTOR;
        let goes_on = stop == Stop::Effort || (stop == Stop::Exhausted && may_widen);
        if !(question.is_open_ended() && goes_on) {
            return true_reason(stop, &space, question);
        }
        effort = effort.saturating_mul(EFFORT_GROWTH);
        factor = (2 * factor).min(LARGEST_LIMIT_FACTOR);
    }
}

/// A search that has omitted candidates must not say that it has explored them all.
fn true_reason(stop: Stop, space: &SearchSpace, question: &Question<'_>) -> Stop {
    match (stop, space.limits.worst()) {
        (Stop::Exhausted | Stop::Effort, Omitted::Certificate) => Stop::TooLarge,
        (Stop::Exhausted | Stop::Effort, Omitted::Candidate) if !question.is_open_ended() => {
            Stop::Untried
        }
        (Stop::Exhausted, Omitted::Detail | Omitted::Candidate) => Stop::Bounded,
        (Stop::Exhausted, Omitted::Nothing) if space.extras.is_too_large => Stop::Bounded,
        _ => stop,
    }
}
