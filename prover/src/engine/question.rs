//! What is asked, and the analyses that techniques share.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, OnceLock};

use meander_schema::problem::Problem;
use meander_schema::{Claim, StartTerms, Strategy, integers};
use rustc_hash::FxHashMap;

use crate::api::Options;
use crate::trs::System;
use crate::work::Deadline;

type Analysis = OnceLock<Arc<dyn Any + Send + Sync>>;

pub struct Question<'a> {
    pub problem: &'a Problem,
    pub start: &'a StartTerms,
    /// For a problem with integers, this takes the place of `start`.
    pub integer_start: &'a integers::Start,
    pub options: &'a Options,
    /// Without this, a proof of termination only serves to end a futile search for a disproof.
    pub wants_proof: bool,
    pub deadline: &'a Deadline,
    /// Several threads are those of the current pool.
    pub threads: usize,
    pub analyses: Mutex<FxHashMap<(TypeId, Strategy), Arc<Analysis>>>,
}

impl Question<'_> {
    pub fn strategy(&self) -> Strategy {
        self.options.strategy
    }

    /// The system and its start, if the problem has integers. Then it has no rules on terms.
    pub fn integers(&self) -> Option<(&integers::System, &integers::Start)> {
        Some((self.problem.integers()?, self.integer_start))
    }

    /// Whether the answer has room for a bound on the expected cost.
    pub fn wants_bound(&self) -> bool {
        self.wants_proof && self.integers().is_some()
    }

    /// Whether it is about full rewriting, of rules that have a meaning under innermost too.
    pub fn has_innermost_variant(&self) -> bool {
        self.strategy() == Strategy::Full
            && self.integers().is_none()
            && self.problem.admits(Strategy::Innermost).is_ok()
    }

    /// The strongest disproof that is looked for.
    pub fn goal(&self) -> Claim {
        self.options.goal
    }

    /// Whether only the time-out ends the search, and not the default effort.
    pub fn is_open_ended(&self) -> bool {
        self.deadline.time.is_some()
    }

    /// The analysis of this type for this strategy. Only the first to ask computes it, so `analyse`
    /// must keep to the question's deadline, and not to a technique's own.
    pub fn analysis<T: Any + Send + Sync>(
        &self,
        strategy: Strategy,
        analyse: impl FnOnce() -> T,
    ) -> Arc<T> {
        let key = (TypeId::of::<T>(), strategy);
        let slot = Arc::clone(
            self.analyses
                .lock()
                .expect("a lookup does not panic")
                .entry(key)
                .or_default(),
        );
        let found = Arc::clone(slot.get_or_init(|| Arc::new(analyse())));
        found.downcast().expect("the key names the type")
    }

    pub fn system(&self, strategy: Strategy) -> System {
        let flatten = || System::starting(self.problem.rules(), self.strategy(), self.start);
        self.analysis(self.strategy(), flatten).under(strategy)
    }
}
