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

    fn keep(&mut self, cases: Cases, stages: Vec<Stage>, is_bounded: bool) {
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
        let budget = &mut Budget::new(level.effort.saturating_mul(persistence), deadline);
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
            let stuck = match plan::stages(&mut finder, &cases, false) {
                Ok(stages) => return self.keep(cases, stages, false),
                Err(stuck) => stuck,
            };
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
                return self.keep(cases, vec![stage], true);
            }
            let stuck = match plan::stages(&mut finder, &cases, true) {
                Ok(stages) => return self.keep(cases, stages, false),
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
            unfoldings: export::unfoldings(system, cases),
            stages: stages
                .iter()
                .map(|stage| Exporter { system, cases }.stage(stage))
                .collect(),
        })
    }
}
