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

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::{Claim, Rule, Strategy};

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

/// A search that goes on, level by level, from what it has found.
pub struct Prover {
    /// Its strategy is innermost if a proof for that carries over.
    system: System,
    strategy: Strategy,
    /// `None` if they are too many to analyse, or not AST by their form.
    rules: Option<Cases>,
    earlier: Vec<Measure>,
    best: Option<(Claim, Cases, Vec<Stage>)>,
    is_layered: bool,
    /// The indices in the problem of the rules at which it was last stuck.
    pub stuck: Vec<usize>,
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
    pub fn new(rules: &[Rule], strategy: Strategy, deadline: &Deadline) -> Prover {
        let (mut system, budget) = (
            System::new(rules, strategy),
            &mut Budget::new(ANALYSING_EFFORT, deadline),
        );
        if !system.is_innermost() && transfer::carries_over(&system, budget) {
            system.strategy = Strategy::Innermost;
        }
        let rules = (!system.extras.exist())
            .then(|| Cases::of_rules(&system, budget))
            .flatten();
        Prover {
            system,
            strategy,
            rules,
            earlier: Vec::new(),
            best: None,
            is_layered: false,
            stuck: Vec::new(),
        }
    }

    pub fn claim(&self) -> Option<Claim> {
        self.best.as_ref().map(|(claim, ..)| *claim)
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
        let effort = level.effort.saturating_mul(persistence);
        let budget = &mut Budget::new(effort, deadline);
        let (mut next, system) = (self.rules.clone(), &self.system);
        let persistence = persistence * level.persistence;
        let mut finder = Finder {
            system,
            templates: level.templates,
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
            next = system
                .is_innermost()
                .then(|| unfold::unfold(system, &cases, &stuck, round, finder.budget))
                .flatten();
        }
    }

    /// Looks for a proof of SAST, from the cases that were enough for AST.
    pub fn prove_sast(&mut self, level: &Level, persistence: u64, deadline: &Deadline) {
        let budget = &mut Budget::new(level.effort.saturating_mul(persistence), deadline);
        let (mut next, system) = (
            self.best.as_ref().map(|(_, cases, _)| cases.clone()),
            &self.system,
        );
        let persistence = persistence * level.persistence;
        let mut finder = Finder {
            system,
            templates: level.templates,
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

    /// `rules` are those that it was made from.
    pub fn certificate(&self, rules: &[Rule]) -> Option<Termination> {
        let (system, (claim, cases, stages)) = (&self.system, self.best.as_ref()?);
        Some(Termination {
            claim: *claim,
            strategy: self.strategy,
            rules: rules.to_vec(),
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
