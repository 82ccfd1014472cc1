//! A proof of termination in the search's own types.
//!
//! It becomes a certificate only once it is the answer. Until then, a search for SAST can build on
//! its cases and interpretations.

use std::sync::Arc;

use meander_schema::certificate::Termination;
use meander_schema::{Claim, Rational, Strategy};

use super::cases::Cases;
use super::export::{self, Exporter};
use super::finder::Finder;
use super::interpretation::Interpretation;
use super::levels::WIDE;
use super::plan::{self, Style};
use super::processors::Processor;
use super::setting::{Setting, start_symbol};
use crate::engine::{Evidence, Half, Obstacle, Question};
use crate::work::Budget;

#[derive(Clone)]
pub struct Proof {
    pub setting: Arc<Setting>,
    pub cases: Arc<Cases>,
    /// The interpretations that were found on the way, which a search for SAST tries first.
    pub earlier: Vec<Interpretation>,
    processors: Arc<[Processor]>,
    is_layered: bool,
    /// The cases that are shown to end almost surely, but without a bound on their expected steps.
    unbounded: Vec<usize>,
}

impl Proof {
    pub fn new(
        setting: &Arc<Setting>,
        cases: Arc<Cases>,
        processors: Vec<Processor>,
        style: Style,
        earlier: Vec<Interpretation>,
    ) -> Proof {
        let is_probabilistic = !setting.system.is_non_probabilistic();
        let probabilistic = processors
            .iter()
            .filter(|it| is_probabilistic && !matches!(it, Processor::DependencyPairs(_)));
        Proof {
            setting: Arc::clone(setting),
            cases,
            earlier,
            unbounded: probabilistic.flat_map(Processor::removed).collect(),
            processors: processors.into(),
            is_layered: style == Style::Layered,
        }
    }

    /// The proof of SAST by one processor under which every case decreases in expectation.
    pub fn bounded(setting: &Arc<Setting>, cases: Arc<Cases>, processor: Processor) -> Proof {
        Proof {
            unbounded: Vec::new(),
            ..Proof::new(setting, cases, vec![processor], Style::Any, Vec::new())
        }
    }

    /// What keeps it from showing SAST.
    pub fn obstacle(&self) -> Option<Obstacle> {
        (!self.unbounded.is_empty()).then(|| Obstacle {
            claim: Claim::Sast,
            rules: self.cases.origins(&self.unbounded),
            cause: "chance ends this, but no measure was found that bounds all steps",
        })
    }

    /// For a start term that is SAST, the proof by one processor with the lowest bound on the
    /// expected steps.
    fn with_lowest_bound(&self, question: &Question<'_>) -> Option<Proof> {
        let start = self.cases.start.filter(|_| self.claim() == Claim::Sast)?;
        let bound = |processor: &Processor| -> Option<Rational> {
            match processor {
                Processor::Supermartingale(ranking) => {
                    Some(ranking.orientation.constant_of(start, true))
                }
                Processor::RuleRemoval(found) => Some(found.constant_of(start, false)),
                Processor::DependencyPairs(_) => None,
            }
        };
        let budget = Budget::new(WIDE.effort_for_sast, question.deadline);
        let mut finder = Finder::new(&self.setting.system, &WIDE, budget);
        let candidates = WIDE.templates.chunks(1).filter_map(|template| {
            finder.templates = template;
            finder.earlier.clear();
            plan::bounding_processor(&mut finder, &self.cases)
        });
        let lowest = candidates.min_by_key(bound)?;
        Some(Proof::bounded(
            &self.setting,
            Arc::clone(&self.cases),
            lowest,
        ))
    }

    pub fn certificate(&self, question: &Question<'_>) -> Termination {
        let Setting {
            system,
            strategy,
            start,
            ..
        } = &*self.setting;
        let exporter = Exporter {
            system,
            cases: &self.cases,
        };
        Termination {
            claim: self.claim(),
            strategy: *strategy,
            rules: question.problem.rules().to_vec(),
            start: start.clone(),
            start_symbol: start_symbol(question),
            through_innermost: system.strategy != *strategy,
            layered: self.is_layered,
            unfoldings: export::narrowings(system, &self.cases),
            stages: self
                .processors
                .iter()
                .map(|it| exporter.processor(it))
                .collect(),
        }
    }
}

impl Evidence for Proof {
    fn claim(&self) -> Claim {
        match self.unbounded.is_empty() {
            true => Claim::Sast,
            false => Claim::Ast,
        }
    }

    fn strategy(&self) -> Strategy {
        self.setting.strategy
    }

    fn finish(&self, question: &Question<'_>) -> Half {
        let lowest = self.with_lowest_bound(question);
        Half::Proof(lowest.as_ref().unwrap_or(self).certificate(question))
    }
}
