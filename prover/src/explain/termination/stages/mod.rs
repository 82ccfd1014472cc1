//! All that an explanation says differently for different kinds of stage. Each has a file here,
//! named as in the schema, and a line in the table below.

mod descent;
mod interpretation;
mod rank;

use std::collections::HashMap;

use meander_schema::certificate::termination::{Removed, Stage};
use meander_schema::{Claim, Rational, Term};

use super::cases::{Cases, Scene};
use crate::explain::story::{Block, prose};

pub fn of(stage: &Stage) -> &dyn Parts {
    match stage {
        Stage::Interpretation(stage) => stage,
        Stage::Rank(stage) => stage,
        Stage::Descent(stage) => stage,
    }
}

/// A stage of a certificate.
pub trait Parts {
    /// The cases that it removes, if they are live.
    fn removed(&self) -> Vec<usize>;

    /// If it can bound the steps: the name of what falls, and its value where variables are 0.
    fn worth(&self, start: &Term) -> Option<(&'static str, Rational)>;

    /// One for each of its measures. To the reader, each is a stage.
    fn tellings(&self) -> Vec<&dyn Telling>;
}

/// An argument by one measure.
pub trait Telling {
    /// What it goes by, in two or three words.
    fn name(&self) -> &'static str;

    /// Why this kind of argument works. It is said only once in a proof.
    fn method(&self) -> &'static str;

    /// Whether it holds whatever chance decides.
    fn is_sure(&self) -> bool;

    /// The live cases that it is about.
    fn subjects(&self, scene: Scene<'_>) -> Vec<usize>;

    /// Those of them whose steps or calls it shows to be finitely many.
    fn settled(&self, scene: Scene<'_>) -> Vec<usize>;

    /// What falls, in half a sentence.
    fn cause(&self, scene: Scene<'_>) -> String;

    /// The measure, the sums and what follows.
    fn working(&self, scene: Scene<'_>) -> Vec<Block>;
}

pub struct Told<'a> {
    pub telling: &'a dyn Telling,
    pub scene: Scene<'a>,
}

/// The stages that have something to show.
pub fn told<'a>(cases: &'a Cases<'a>) -> Vec<Told<'a>> {
    let stages = cases.proof.stages.iter().enumerate();
    let all = stages.flat_map(|(stage, parts)| {
        let scene = Scene { cases, stage };
        let tellings = of(parts).tellings().into_iter();
        tellings.map(move |telling| Told { telling, scene })
    });
    all.filter(|stage| !stage.telling.settled(stage.scene).is_empty())
        .collect()
}

/// For each removed case, the outcome in which the measure falls.
fn falling_outcomes(removed: &[Removed]) -> HashMap<usize, usize> {
    let named = removed.iter().filter_map(|it| Some((it.case, it.outcome?)));
    named.collect()
}

/// How a measure that does not rise on average moves, in half a sentence.
fn trend(removed: &[Removed]) -> &'static str {
    match removed.iter().all(|it| it.outcome.is_none()) {
        true => "falls on average",
        false => "does not rise on average but has a chance to fall",
    }
}

/// What follows from the sums of a measure that does not rise on average.
fn upshot(quantity: &str, removed: &[usize], scene: Scene<'_>) -> Block {
    let (cases, is_sure) = (scene.cases, scene.cases.proof.leaves_nothing_to_chance());
    if super::claim(cases.proof) == Claim::Sast && !is_sure {
        return prose(format!(
            "Every step lowers the {quantity} by at least a fixed amount on average, and it cannot fall below 0."
        ));
    }
    let is_certain = |&case: &usize| cases.list[case].rule.outcomes.len() == 1;
    let lowers = match removed.iter().all(is_certain) {
        true => "lowers",
        false => "has a fixed chance to lower",
    };
    let surely = if is_sure { "" } else { "with probability 1 " };
    prose(format!(
        "Each use of {} {lowers} the {quantity} by at least a fixed amount. So {surely}there are only finitely many, and the rest of the proof can leave them out.",
        cases.named(removed)
    ))
}
