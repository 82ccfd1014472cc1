//! The searches for AST and for SAST at one level.
//!
//! Each alternates between applying processors and narrowing the cases at which they got stuck.
//! After each attempt it pauses, so that the scheduler can run other techniques.

use std::sync::Arc;

use meander_schema::Claim;

use super::cases::Cases;
use super::finder::Finder;
use super::levels::Level;
use super::narrowing::narrow;
use super::plan::{self, Style};
use super::processors::Processor;
use super::proof::Proof;
use super::setting::Setting;
use crate::engine::{Obstacle, Turn};
use crate::work::Budget;

/// The further rounds of narrowing that are tried for SAST, once AST is proved.
const ROUNDS_FOR_SAST: usize = 3;

fn obstacle(finder: &Finder<'_>, cases: &Cases, stuck: &[usize]) -> Obstacle {
    let cause = if finder.budget.is_exhausted() {
        "the effort ran out before a measure was found that falls here"
    } else if finder.system.is_non_probabilistic() {
        "no measure was found that falls with each call here"
    } else {
        "no measure was found that falls on average here"
    };
    Obstacle {
        claim: Claim::Ast,
        rules: cases.origins(stuck),
        cause,
    }
}

/// Searches for a proof of AST. The error says where it got stuck, unless it could not start.
pub async fn find_ast(
    setting: &Arc<Setting>,
    level: &Level,
    turn: &Turn,
) -> Result<Proof, Option<Obstacle>> {
    let system = &setting.system;
    let mut cases = setting
        .cases
        .clone()
        .filter(|_| level.applies_to(system))
        .ok_or(None)?;
    let mut finder = Finder::new(
        system,
        level,
        Budget::new(level.effort_for_ast, &turn.deadline),
    );
    let mut last: Option<Obstacle> = None;
    for round in 0..=level.rounds {
        let mut style = Style::Any;
        let mut planned = plan::processors(&mut finder, &cases, style);
        if let Err(stuck) = &planned
            && (last.is_none() || !finder.budget.is_exhausted())
        {
            last = Some(obstacle(&finder, &cases, stuck));
        }
        turn.pause(finder.budget.newly_spent()).await;
        if planned.is_err() && !system.is_innermost() && !system.is_non_probabilistic() {
            style = Style::Layered;
            finder.budget = Budget::new(level.effort_for_ast, &turn.deadline);
            planned = plan::processors(&mut finder, &cases, style);
            turn.pause(finder.budget.newly_spent()).await;
        }
        let stuck = match planned {
            Ok(processors) => {
                return Ok(Proof::new(
                    setting,
                    cases,
                    processors,
                    style,
                    finder.earlier,
                ));
            }
            Err(stuck) => stuck,
        };
        let Some(narrowed) = narrow(system, &cases, &stuck, round, &mut finder.budget) else {
            break;
        };
        cases = Arc::new(narrowed);
    }
    Err(last)
}

/// Searches for a proof of SAST, from the cases and interpretations of a proof of AST.
pub async fn find_sast(ast: &Proof, level: &Level, turn: &Turn) -> Option<Proof> {
    let system = &ast.setting.system;
    if !level.applies_to(system) {
        return None;
    }
    let mut finder = Finder::new(
        system,
        level,
        Budget::new(level.effort_for_sast, &turn.deadline),
    );
    finder.earlier.clone_from(&ast.earlier);
    let mut cases = Arc::clone(&ast.cases);
    for round in 0..=level.rounds.min(ROUNDS_FOR_SAST) {
        let bounding: Option<Processor> = plan::bounding_processor(&mut finder, &cases);
        turn.pause(finder.budget.newly_spent()).await;
        if let Some(processor) = bounding {
            return Some(Proof::bounded(&ast.setting, cases, processor));
        }
        let style = Style::DependencyPairsOnly;
        let planned = plan::processors(&mut finder, &cases, style);
        turn.pause(finder.budget.newly_spent()).await;
        match planned {
            Ok(processors) => {
                return Some(Proof::new(
                    &ast.setting,
                    cases,
                    processors,
                    style,
                    Vec::new(),
                ));
            }
            Err(stuck) => {
                cases = Arc::new(narrow(system, &cases, &stuck, round, &mut finder.budget)?)
            }
        }
    }
    None
}
