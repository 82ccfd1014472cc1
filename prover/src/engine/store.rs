//! What is known so far: the best claim either way, and why there is no better one.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::{Disproof, Termination};
use meander_schema::{Claim, Strategy};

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
}

impl Evidence for Half {
    fn claim(&self) -> Claim {
        match self {
            Half::Proof(found) => found.claim,
            Half::Disproof { found, .. } => found.claim,
        }
    }

    fn strategy(&self) -> Strategy {
        match self {
            Half::Proof(found) => found.strategy,
            Half::Disproof { found, .. } => found.strategy,
        }
    }

    fn finish(&self, _: &Question<'_>) -> Half {
        self.clone()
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

#[derive(Default)]
pub struct Store {
    /// Each was new when it came, so for one strategy the later ones are stronger.
    evidence: Vec<Arc<dyn Evidence>>,
    obstacles: Vec<Obstacle>,
    pub stop: Option<Stop>,
}

impl Store {
    /// Tells whether the finding is new.
    pub(super) fn add(&mut self, finding: Finding) -> bool {
        match finding {
            Finding::Evidence(found) if self.shows(found.claim(), found.strategy()) => {
                return false;
            }
            Finding::Evidence(found) => self.evidence.push(found),
            Finding::Stuck(obstacle) if self.obstacle(obstacle.claim).is_some() => return false,
            Finding::Stuck(obstacle) => self.obstacles.push(obstacle),
            Finding::Stopped(stop) => self.stop = Some(stop),
        }
        true
    }

    /// A proof for full rewriting holds for innermost too, and an innermost disproof for full.
    fn holding(&self, strategy: Strategy) -> impl Iterator<Item = &dyn Evidence> {
        let all = self.evidence.iter().map(Arc::as_ref);
        all.filter(move |found| {
            let carries_over = found.claim().is_disproof() == (strategy == Strategy::Full);
            found.strategy() == strategy || carries_over
        })
    }

    pub fn shows(&self, claim: Claim, strategy: Strategy) -> bool {
        self.holding(strategy)
            .any(|found| found.claim().implies(claim))
    }

    /// Whether the claim is neither shown nor ruled out.
    pub fn is_open(&self, claim: Claim, strategy: Strategy) -> bool {
        let mut known = self.holding(strategy).map(Evidence::claim);
        !known.any(|known| known.implies(claim) || contradict(known, claim))
    }

    /// Whether a disproof under `strategy` could still improve the answer to the question.
    pub fn wants_disproof(&self, question: &Question<'_>, strategy: Strategy) -> bool {
        let is_open =
            |claim| self.is_open(claim, strategy) && self.is_open(claim, question.strategy());
        is_open(Claim::NotPast) || is_open(question.goal())
    }

    /// All that holds under the strategy: SAST and not AST first, and else in the order of finding.
    pub fn strongest_first(&self, strategy: Strategy) -> impl Iterator<Item = &dyn Evidence> {
        let is_weak = |found: &&dyn Evidence| matches!(found.claim(), Claim::Ast | Claim::NotPast);
        self.holding(strategy).sorted_by_key(is_weak)
    }

    pub fn proof(&self, strategy: Strategy) -> Option<&dyn Evidence> {
        self.strongest_first(strategy)
            .find(|found| !found.claim().is_disproof())
    }

    pub fn obstacle(&self, claim: Claim) -> Option<&Obstacle> {
        self.obstacles.iter().find(|it| it.claim == claim)
    }
}
