//! Exact verdicts for a start that reaches only finitely many calls.
//!
//! Those calls are the types of a branching decision process, a *chain*, and each gets a node of its
//! own. Which of four cases holds is then a matter of linear algebra:
//!
//! | under the worst strategy | verdict | certificate |
//! | --- | --- | --- |
//! | some call never ends | not AST | the probability of reaching it |
//! | the spectral radius is below 1 | SAST | the expected steps, and the expected cost |
//! | it is 1 | AST, not PAST | stages, and an eigenvector |
//! | it is above 1 | not AST | logarithms of the extinction probabilities |

mod algebra;
mod chain;
mod divergence;
mod effort;
mod expectation;
mod export;
mod extinction;
mod extrapolation;
mod free_variables;
mod instance;
mod instantiated;
mod proof;
mod strategy;
mod termination;
mod traps;

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::integers::Disproof;
use meander_schema::integers::{Start, System};
use meander_schema::{Claim, Name, Rational};
use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::engine::{Finding, Half, Precision, Question, Search, Store, Technique, Turn};
use crate::work::Work;
use chain::{Chain, End, Enumeration, Size};
use effort::Effort;
use expectation::Failure;
use instance::GroundCall;
pub use instantiated::InstantiatedChains;
use proof::{Argument, ChainProof};
use strategy::Paths;
use termination::{Submartingale, expectation};
use traps::Traps;

/// After so many branches, the enumeration looks whether the chain is plainly too large.
const LOOKS_AHEAD: [usize; 4] = [60, 500, 4000, 30_000];

pub struct FiniteChains {
    limit: Size,
    effort: Work,
    /// Its effort where a time-out ends the search.
    open_ended_effort: Work,
}

impl FiniteChains {
    /// Its certificate is checked in a few milliseconds.
    pub const SMALL: FiniteChains = FiniteChains {
        limit: Size {
            calls: 200,
            branches: 1000,
        },
        effort: 3_000_000,
        open_ended_effort: 3_000_000,
    };

    pub const LARGE: FiniteChains = FiniteChains {
        limit: Size {
            calls: 100_000,
            branches: 600_000,
        },
        effort: 600_000_000,
        open_ended_effort: Work::MAX,
    };

    async fn enumerate(
        &self,
        system: &System,
        start: &Start,
        effort: &mut Effort,
    ) -> Option<Chain> {
        let mut enumeration = Enumeration::new(system, ground_starts(system, start)?, self.limit);
        for branches in LOOKS_AHEAD.into_iter().chain([usize::MAX]) {
            let end = enumeration.up_to(branches, effort).await;
            let chain = &enumeration.chain;
            if end == End::Complete {
                return Some(enumeration.chain);
            } else if end == End::Abandoned
                || extrapolation::exceeds(system, chain, self.limit.calls, &mut effort.budget)
            {
                break;
            }
        }
        None
    }
}

/// The calls that the start stands for, if they have no variables.
fn ground_starts(system: &System, start: &Start) -> Option<Vec<GroundCall>> {
    match start {
        Start::One(call) => {
            let values = call
                .arguments
                .iter()
                .map(|it| Some(it.as_constant()?.to_integer()));
            Some(vec![GroundCall {
                symbol: call.symbol.clone(),
                arguments: values.collect::<Option<_>>()?,
            }])
        }
        Start::All => {
            let rules = system.rules.iter().unique_by(|rule| &rule.symbol);
            let calls = rules.map(|rule| {
                rule.parameters.is_empty().then(|| GroundCall {
                    symbol: rule.symbol.clone(),
                    arguments: Vec::new(),
                })
            });
            calls
                .collect::<Option<Vec<GroundCall>>>()
                .filter(|it| !it.is_empty())
        }
    }
}

impl Technique for FiniteChains {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        known.wants_disproof(question, question.strategy())
            || question.wants_proof && known.is_open(Claim::Ast, question.strategy())
            || known.wants_bound(question, Precision::Exact)
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let most = match question.is_open_ended() {
                true => self.open_ended_effort,
                false => self.effort,
            };
            let mut effort = Effort::new(turn, most);
            if let Some((system, start)) = question.integers()
                && let Some(chain) = self.enumerate(system, start, &mut effort).await
            {
                let mut analysis = Analysis {
                    question,
                    system,
                    chain: Arc::new(chain),
                    effort,
                    instance: BTreeMap::new(),
                };
                analysis.decide().await;
            }
        })
    }
}

struct Analysis<'a> {
    question: &'a Question<'a>,
    system: &'a System,
    chain: Arc<Chain>,
    effort: Effort,
    /// The values that were chosen for the start's variables. With any, only a disproof counts.
    instance: BTreeMap<Name, BigInt>,
}

impl Analysis<'_> {
    async fn decide(&mut self) {
        let chain = Arc::clone(&self.chain);
        let traps = Traps::new(&chain);
        if traps.exist() {
            let paths = Paths::new(self.system, &chain);
            let mut found =
                Vec::from_iter(divergence::by_traps(&paths, &traps, &mut self.effort).await);
            if !chain.is_sequential() {
                found.extend(extinction::repulsing(&paths, &mut self.effort).await);
            }
            let best = found
                .into_iter()
                .min_by(|one, other| other.0.total_cmp(&one.0));
            return self.disprove(best.map(|it| it.1));
        }
        match expectation(&chain, |_| BigInt::one(), &mut self.effort).await {
            Ok(steps) => self.prove(Argument::Ranking(steps)).await,
            Err(Failure::Unbounded(policy)) => self.without_expectation(&policy).await,
            Err(Failure::TooLarge)
                if chain.is_sequential() && !self.effort.budget.is_exhausted() =>
            {
                let stage = termination::variant_stage(&chain, &traps);
                self.prove(Argument::Variant(stage)).await;
            }
            Err(Failure::TooLarge) => {}
        }
    }

    /// The policy is critical or supercritical.
    async fn without_expectation(&mut self, policy: &[usize]) {
        let chain = Arc::clone(&self.chain);
        let paths = Paths::new(self.system, &chain);
        let found = Submartingale::new(&chain, policy, &mut self.effort.budget);
        self.disprove(found.map(|found| divergence::not_past(&paths, policy, &found)));
        if let Some(stages) = termination::stages(&chain, &mut self.effort).await {
            self.prove(Argument::Stages(stages)).await;
        } else {
            let found = extinction::repulsing(&paths, &mut self.effort).await;
            self.disprove(found.map(|it| it.1));
        }
    }

    async fn prove(&mut self, argument: Argument) {
        if !self.instance.is_empty() {
            return;
        }
        let mut rules = self.system.rules.iter();
        let counts_steps = rules.all(|rule| rule.cost.as_constant() == Some(Rational::one()));
        let has_cost = self.chain.choices.iter().all(|it| !it.cost.is_negative());
        let mut cost: Option<Vec<Rational>> = None;
        if !counts_steps && has_cost && self.question.wants_bound() {
            let found = expectation(&self.chain, |it| it.cost.clone(), &mut self.effort).await;
            cost = found.ok();
        }
        let is_bounded = cost.is_some() || counts_steps && matches!(argument, Argument::Ranking(_));
        self.effort
            .turn
            .report(Finding::Evidence(Arc::new(ChainProof {
                chain: Arc::clone(&self.chain),
                argument,
                cost,
                precision: if is_bounded {
                    Precision::Exact
                } else {
                    Precision::Unbounded
                },
            })));
    }

    fn disprove(&self, found: Option<Disproof>) {
        if let Some(mut found) = found {
            found.instance.clone_from(&self.instance);
            let half = Half::IntegerDisproof(Box::new(found));
            self.effort.turn.report(Finding::Evidence(Arc::new(half)));
        }
    }
}
