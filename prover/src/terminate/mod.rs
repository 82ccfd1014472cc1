//! Proves AST and SAST.
//!
//! The rules become *cases*. [`plan`] removes them stage by stage, mostly by a [`measure`] that falls.
//! Where it is stuck, [`unfold`] splits the cases there, and the plan starts again. SAST needs more:
//! either no stage relies on chance, or one single measure falls with every step.

mod case;
mod cases;
mod export;
mod finder;
mod measure;
mod plan;
mod stages;
mod transfer;
mod unfold;
mod wider;

use itertools::Itertools;
use meander_schema::certificate::termination::{Termination, start_rule};
use meander_schema::{Claim, Name, Rule, StartTerms, Strategy, Term};

use crate::config::templates::Level;
use crate::config::{ANALYSING_EFFORT, ROUNDS_FOR_SAST};
use crate::support::budget::{Budget, Deadline};
use crate::system::System;
use cases::Cases;
use export::Exporter;
use finder::Finder;
use measure::Measure;
use plan::Style;
use stages::Stage;
pub use wider::{restricted, wider_starts};

/// A search that goes on, level by level, from what it has found.
pub struct Prover {
    /// Its strategy is innermost if a proof for that carries over.
    system: System,
    strategy: Strategy,
    start: StartTerms,
    start_symbol: Name,
    /// `None` if they are too many to analyse, or not AST by their form.
    rules: Option<Cases>,
    earlier: Vec<Measure>,
    best: Option<(Claim, Cases, Vec<Stage>)>,
    is_layered: bool,
    /// The indices in the problem of the rules at which it was last stuck.
    pub stuck: Vec<usize>,
    /// Whether the effort ended before all templates were tried there.
    ran_out: bool,
}

fn origins(cases: &Cases, members: impl IntoIterator<Item = usize>) -> Vec<usize> {
    members
        .into_iter()
        .map(|case| cases.list[case].origin)
        .sorted()
        .dedup()
        .collect()
}

impl Prover {
    pub fn new(
        rules: &[Rule],
        strategy: Strategy,
        start: &StartTerms,
        deadline: &Deadline,
    ) -> Prover {
        let names = rules.iter().flat_map(|rule| {
            rule.outcomes
                .iter()
                .map(|outcome| &outcome.term)
                .chain([&rule.lhs])
        });
        let is_taken = |name: &String| {
            names
                .clone()
                .flat_map(Term::subterms)
                .any(|term| **term.name() == **name)
        };
        let start_symbol: Name = start
            .term()
            .and_then(|_| {
                (0..)
                    .map(|primes| format!("start{}", "'".repeat(primes)))
                    .find(|name| !is_taken(name))
            })
            .unwrap_or_default()
            .into();
        let start_rule = start
            .term()
            .map(|term| start_rule(start_symbol.clone(), term));
        let all: Vec<Rule> = rules.iter().cloned().chain(start_rule).collect();
        let (mut system, budget) = (
            System::starting(&all, strategy, start),
            &mut Budget::new(ANALYSING_EFFORT, deadline),
        );
        if !system.is_innermost() && transfer::carries_over(&system, rules.len(), budget) {
            system.strategy = Strategy::Innermost;
        }
        let first = system
            .rules
            .iter()
            .find(|rule| rule.source == rules.len())
            .map(|rule| rule.head());
        let rules = (!system.extras.exist())
            .then(|| Cases::of_rules(&system, first, budget))
            .flatten();
        Prover {
            system,
            strategy,
            start: start.clone(),
            start_symbol,
            rules,
            earlier: Vec::new(),
            best: None,
            is_layered: false,
            stuck: Vec::new(),
            ran_out: false,
        }
    }

    pub fn claim(&self) -> Option<Claim> {
        self.best.as_ref().map(|(claim, ..)| *claim)
    }

    pub fn start_symbol(&self) -> &Name {
        &self.start_symbol
    }

    /// Whether it searches a proof for innermost rewriting.
    pub fn is_innermost(&self) -> bool {
        self.system.is_innermost()
    }

    /// What the proof lacks at the rules at which it is stuck.
    pub fn obstacle(&self) -> &'static str {
        match self.claim() {
            Some(_) => "chance ends this, but no measure was found that bounds all steps",
            None if self.ran_out => "the effort ran out before a measure was found that falls here",
            None if self.system.is_certain() => {
                "no measure was found that falls with each call here"
            }
            None => "no measure was found that falls on average here",
        }
    }

    /// Whether there is anything to search.
    pub fn can_search(&self) -> bool {
        self.rules.is_some()
    }

    fn keep(&mut self, cases: Cases, stages: Vec<Stage>, style: Style, is_bounded: bool) {
        self.is_layered = style == Style::Layered;
        let by_chance = stages
            .iter()
            .filter(|stage| !matches!(stage, Stage::Descent(_)));
        let by_chance: Vec<usize> = by_chance.flat_map(Stage::removed).collect();
        let is_sast = is_bounded || by_chance.is_empty() || self.system.is_certain();
        self.stuck = origins(&cases, by_chance.into_iter().filter(|_| !is_sast));
        self.best = Some((
            if is_sast { Claim::Sast } else { Claim::Ast },
            cases,
            stages,
        ));
    }

    /// Looks for a proof of AST, which may turn out to be one of SAST.
    pub fn prove_ast(&mut self, level: &Level, persistence: u64, deadline: &Deadline) {
        if level.tries_maxima && !self.system.is_innermost() {
            return;
        }
        let effort = level.effort.saturating_mul(persistence);
        let budget = &mut Budget::new(effort, deadline);
        let (mut next, system) = (self.rules.clone(), &self.system);
        let persistence = persistence * level.persistence;
        let mut finder = Finder {
            system,
            templates: level.templates,
            tries_maxima: level.tries_maxima,
            persistence,
            earlier: &mut self.earlier,
            budget,
        };
        for round in 0..=level.rounds {
            let Some(cases) = next.take() else { return };
            let stuck = match plan::stages(&mut finder, &cases, Style::Any) {
                Ok(stages) => return self.keep(cases, stages, Style::Any, false),
                Err(stuck) => stuck,
            };
            if !system.is_innermost() && !system.is_certain() {
                *finder.budget = Budget::new(effort, deadline);
                if let Ok(stages) = plan::stages(&mut finder, &cases, Style::Layered) {
                    return self.keep(cases, stages, Style::Layered, false);
                }
            }
            if finder.budget.is_exhausted() && !self.stuck.is_empty() {
                return;
            }
            self.stuck = origins(&cases, stuck.iter().copied());
            self.ran_out = finder.budget.is_exhausted();
            next = system
                .is_innermost()
                .then(|| unfold::unfold(system, &cases, &stuck, round, finder.budget))
                .flatten();
        }
    }

    /// Looks for a proof of SAST, from the cases that were enough for AST.
    pub fn prove_sast(&mut self, level: &Level, persistence: u64, deadline: &Deadline) {
        if level.tries_maxima && !self.system.is_innermost() {
            return;
        }
        let budget = &mut Budget::new(level.effort.saturating_mul(persistence), deadline);
        let (mut next, system) = (
            self.best.as_ref().map(|(_, cases, _)| cases.clone()),
            &self.system,
        );
        let persistence = persistence * level.persistence;
        let mut finder = Finder {
            system,
            templates: level.templates,
            tries_maxima: level.tries_maxima,
            persistence,
            earlier: &mut self.earlier,
            budget,
        };
        for round in 0..=level.rounds.min(ROUNDS_FOR_SAST) {
            let Some(cases) = next.take() else { return };
            if let Some(stage) = plan::bounding_stage(&mut finder, &cases) {
                return self.keep(cases, vec![stage], Style::Any, true);
            }
            let stuck = match plan::stages(&mut finder, &cases, Style::Descents) {
                Ok(stages) => return self.keep(cases, stages, Style::Descents, false),
                Err(stuck) => stuck,
            };
            next = system
                .is_innermost()
                .then(|| unfold::unfold(system, &cases, &stuck, round, finder.budget))
                .flatten();
        }
    }

    /// For a start term that is SAST, looks for the single stage with the lowest bound on its steps.
    pub fn bound_steps(&mut self, level: &Level, deadline: &Deadline) {
        let Some((Claim::Sast, cases, _)) =
            self.best.as_ref().filter(|_| self.start.term().is_some())
        else {
            return;
        };
        let (system, budget) = (&self.system, &mut Budget::new(level.effort, deadline));
        let worth = |stage: &Stage| match stage {
            Stage::Rank(rank) => cases.start.map(|start| rank.found.worth_of(start, true)),
            Stage::Interpretation(found) => cases.start.map(|start| found.worth_of(start, false)),
            Stage::Descent(_) => None,
        };
        let stages = level.templates.chunks(1).filter_map(|templates| {
            plan::bounding_stage(
                &mut Finder {
                    system,
                    templates,
                    tries_maxima: false,
                    persistence: level.persistence,
                    earlier: &mut Vec::new(),
                    budget,
                },
                cases,
            )
        });
        if let Some(stage) = stages.min_by_key(worth) {
            self.keep(cases.clone(), vec![stage], Style::Any, true);
        }
    }

    /// `rules` are those that it was made from.
    pub fn certificate(&self, rules: &[Rule]) -> Option<Termination> {
        let (system, (claim, cases, stages)) = (&self.system, self.best.as_ref()?);
        Some(Termination {
            claim: *claim,
            strategy: self.strategy,
            rules: rules.to_vec(),
            start: self.start.clone(),
            start_symbol: self.start_symbol.clone(),
            through_innermost: system.strategy != self.strategy,
            layered: self.is_layered,
            unfoldings: export::unfoldings(system, cases),
            stages: stages
                .iter()
                .map(|stage| Exporter { system, cases }.stage(stage))
                .collect(),
        })
    }
}
