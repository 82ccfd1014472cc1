//! What is known so far: the best claim either way, and why there is no better one.

use std::any::Any;
use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::{Disproof, Termination, integers};
use meander_schema::{Claim, Rational, Strategy};
use num_traits::One;

use super::Question;
use crate::api::contradict;
use crate::work::Stop;

/// A proof or a disproof in a technique's own terms. The checker has not seen it yet.
pub trait Evidence: Any + Send + Sync {
    fn claim(&self) -> Claim;
    fn strategy(&self) -> Strategy;
    /// Simplifies it, looks for a bound, and spells it out. Only what is given as the answer is
    /// finished, so this may take some work.
    fn finish(&self, question: &Question<'_>) -> Half;
    /// The bound that it will have once it is finished. Only systems with integers tell these apart.
    fn precision(&self, _: &Question<'_>) -> Precision {
        Precision::Unbounded
    }
    /// Its bound on the expected cost, if that is known already and finishing it is dear.
    fn unfinished_bound(&self) -> Option<&Rational> {
        None
    }
}

/// What evidence says beyond its claim. Of two for one claim, the more precise is the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Unbounded,
    /// It bounds the expected cost.
    Bounded,
    /// No bound is lower, but for rounding.
    Exact,
}

/// One half of a certificate.
#[derive(Clone)]
pub enum Half {
    Proof(Termination),
    Disproof {
        found: Box<Disproof>,
        /// Whether there is a `main` that was not seen to lead into it.
        misses_main: bool,
    },
    IntegerProof(Box<integers::Proof>),
    IntegerDisproof(Box<integers::Disproof>),
}

impl Evidence for Half {
    fn claim(&self) -> Claim {
        match self {
            Half::Proof(found) => found.claim,
            Half::Disproof { found, .. } => found.claim,
            Half::IntegerProof(found) => found.claim,
            Half::IntegerDisproof(found) => found.claim,
        }
    }

    fn strategy(&self) -> Strategy {
        match self {
            Half::Proof(found) => found.strategy,
            Half::Disproof { found, .. } => found.strategy,
            // With integers the strategies agree, and the store goes by the question's.
            Half::IntegerProof(_) | Half::IntegerDisproof(_) => Strategy::Full,
        }
    }

    fn finish(&self, _: &Question<'_>) -> Half {
        self.clone()
    }

    fn precision(&self, question: &Question<'_>) -> Precision {
        let (Half::IntegerProof(proof), Some((system, _))) = (self, question.integers()) else {
            return Precision::Unbounded;
        };
        let is_ranking = matches!(proof.termination, integers::Termination::Ranking(_));
        let costs_one = |cost: Option<Rational>| cost.is_some_and(|it| it.is_one());
        let counts_steps = (system.rules.iter()).all(|rule| costs_one(rule.cost.as_constant()));
        match proof.cost.is_some() || (is_ranking && counts_steps) {
            true => Precision::Bounded,
            false => Precision::Unbounded,
        }
    }
}

/// Where a proof of termination is stuck.
pub struct Obstacle {
    /// What it would have proved.
    pub claim: Claim,
    /// Indices of the problem's rules.
    pub rules: Vec<usize>,
    /// What is missing there, for people to read.
    pub cause: &'static str,
}

pub enum Finding {
    Evidence(Arc<dyn Evidence>),
    Stuck(Obstacle),
    /// Why the main search for a disproof has ended.
    Stopped(Stop),
}

struct Entry {
    evidence: Arc<dyn Evidence>,
    /// `None` if it holds under both.
    strategy: Option<Strategy>,
    precision: Precision,
}

#[derive(Default)]
pub struct Store {
    /// Each was new when it came, so for one strategy the later ones are stronger or more precise.
    entries: Vec<Entry>,
    obstacles: Vec<Obstacle>,
    pub stop: Option<Stop>,
}

impl Store {
    /// Tells whether the finding is new.
    pub(super) fn add(&mut self, question: &Question<'_>, finding: Finding) -> bool {
        match finding {
            Finding::Evidence(evidence) => {
                let precision = evidence.precision(question);
                if self.precision(evidence.claim(), evidence.strategy()) >= Some(precision) {
                    return false;
                }
                self.entries.push(Entry {
                    strategy: question.integers().is_none().then(|| evidence.strategy()),
                    evidence,
                    precision,
                });
            }
            Finding::Stuck(obstacle) if self.obstacle(obstacle.claim).is_some() => return false,
            Finding::Stuck(obstacle) => self.obstacles.push(obstacle),
            Finding::Stopped(stop) => self.stop = Some(stop),
        }
        true
    }

    /// A proof for full rewriting holds for innermost too, and an innermost disproof for full.
    fn holding(&self, strategy: Strategy) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| {
            let carries_over = entry.evidence.claim().is_disproof() == (strategy == Strategy::Full);
            entry.strategy.is_none_or(|own| own == strategy) || carries_over
        })
    }

    /// That of the most precise evidence for the claim, if it is shown.
    fn precision(&self, claim: Claim, strategy: Strategy) -> Option<Precision> {
        let shows = |entry: &&Entry| entry.evidence.claim().implies(claim);
        let showing = self.holding(strategy).filter(shows);
        showing.map(|entry| entry.precision).max()
    }

    /// Whether a proof of SAST with this precision could still improve the answer. A technique that
    /// finds bounds asks this, so that a proof without one does not retire it.
    pub fn wants_bound(&self, question: &Question<'_>, precision: Precision) -> bool {
        let strategy = question.strategy();
        match self.precision(Claim::Sast, strategy) {
            Some(known) => known < precision && question.wants_bound(),
            None => self.is_open(Claim::Sast, strategy),
        }
    }

    pub fn shows(&self, claim: Claim, strategy: Strategy) -> bool {
        self.precision(claim, strategy).is_some()
    }

    /// Whether the claim is neither shown nor ruled out.
    pub fn is_open(&self, claim: Claim, strategy: Strategy) -> bool {
        let mut known = self.holding(strategy).map(|it| it.evidence.claim());
        !known.any(|known| known.implies(claim) || contradict(known, claim))
    }

    /// Whether a disproof under `strategy` could still improve the answer to the question.
    pub fn wants_disproof(&self, question: &Question<'_>, strategy: Strategy) -> bool {
        let is_open =
            |claim| self.is_open(claim, strategy) && self.is_open(claim, question.strategy());
        is_open(Claim::NotPast) || is_open(question.goal())
    }

    /// All that holds under the strategy: SAST and not AST first, then the more precise, and
    /// else in the order of finding.
    pub fn strongest_first(&self, strategy: Strategy) -> impl Iterator<Item = &dyn Evidence> {
        let is_weak = |it: &Entry| matches!(it.evidence.claim(), Claim::Ast | Claim::NotPast);
        self.holding(strategy)
            .sorted_by_key(|it| (is_weak(it), Reverse(it.precision)))
            .map(|it| it.evidence.as_ref())
    }

    pub fn proof(&self, strategy: Strategy) -> Option<&dyn Evidence> {
        self.strongest_first(strategy)
            .find(|found| !found.claim().is_disproof())
    }

    pub fn obstacle(&self, claim: Claim) -> Option<&Obstacle> {
        self.obstacles.iter().find(|it| it.claim == claim)
    }
}
