//! The stages of a proof as a reader sees them: one for each interpretation, ranking
//! supermartingale and application of a dependency pair processor. Each has a file here.

mod dependency_pairs;
mod supermartingale;
mod whole_term;

use std::collections::HashMap;

use meander_schema::Claim;
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::{self as stated, Removed};

use super::cases::{Cases, Scene};
use super::inequality::Decrease;
use crate::explain::story::{Block, prose};

/// How one kind of stage is explained.
pub trait Processor {
    /// Its label in the call graph, in two or three words.
    fn name(&self) -> &'static str;

    /// Why this kind of argument works. It is said only once in a proof.
    fn method(&self) -> &'static str;

    /// Whether it holds whatever chance decides.
    fn is_non_probabilistic(&self) -> bool;

    /// The live cases that it is about.
    fn subjects(&self, scene: Scene<'_>) -> Vec<usize>;

    /// Those of them whose steps or calls it shows to be finitely many.
    fn settled(&self, scene: Scene<'_>) -> Vec<usize>;

    /// What decreases, in half a sentence.
    fn cause(&self, scene: Scene<'_>) -> String;

    /// The order, the inequalities and what follows from them.
    fn details(&self, scene: Scene<'_>) -> Vec<Block>;
}

pub struct Stage<'a> {
    pub processor: &'a dyn Processor,
    pub scene: Scene<'a>,
    pub subjects: Vec<usize>,
}

/// The stages that have something to show.
pub fn shown<'a>(cases: &'a Cases<'a>) -> Vec<Stage<'a>> {
    let mut shown: Vec<Stage<'a>> = Vec::new();
    for (stage, stated) in cases.proof.stages.iter().enumerate() {
        let scene = Scene { cases, stage };
        let processors: Vec<&dyn Processor> = match stated {
            stated::Stage::Interpretation(stage) => vec![stage],
            stated::Stage::Rank(stage) => vec![stage],
            stated::Stage::Descent(stage) => stage.steps.iter().map(|it| it as _).collect(),
        };
        for processor in processors {
            if !processor.settled(scene).is_empty() {
                let subjects = processor.subjects(scene);
                shown.push(Stage {
                    processor,
                    scene,
                    subjects,
                });
            }
        }
    }
    shown
}

/// The proof's claim as the answer line states it.
pub fn claim(proof: &Termination) -> Claim {
    match proof.strongest_claim().implies(Claim::Sast) {
        true => Claim::Sast,
        false => Claim::Ast,
    }
}

/// What a stage that removes these cases requires of each case.
fn requirements(removed: &[Removed]) -> impl Fn(usize) -> Decrease {
    let required = |it: &Removed| it.outcome.map_or(Decrease::Strict, Decrease::StrictIn);
    let strict: HashMap<usize, Decrease> =
        removed.iter().map(|it| (it.case, required(it))).collect();
    move |case| strict.get(&case).copied().unwrap_or(Decrease::Weak)
}

/// How a supermartingale moves, in half a sentence.
fn trend(removed: &[Removed]) -> &'static str {
    match removed.iter().all(|it| it.outcome.is_none()) {
        true => "falls on average",
        false => "does not rise on average but has a chance to fall",
    }
}

/// What follows from the inequalities of a supermartingale.
fn upshot(quantity: &str, removed: &[usize], cases: &Cases<'_>) -> Block {
    let is_sure = cases.proof.leaves_nothing_to_chance();
    if claim(cases.proof) == Claim::Sast && !is_sure {
        return prose(format!(
            "Every step lowers the {quantity} by at least a fixed amount on average, and it cannot fall below 0."
        ));
    }
    let lowers = match cases.are_non_probabilistic(removed) {
        true => "lowers",
        false => "has a fixed chance to lower",
    };
    let surely = if is_sure { "" } else { "with probability 1 " };
    prose(format!(
        "Each use of {} {lowers} the {quantity} by at least a fixed amount. So {surely}there are only finitely many, and the rest of the proof can leave them out.",
        cases.named(removed)
    ))
}

/// The name of the quantity that decreases in a stage that bounds the expected steps.
pub fn quantity(stage: &stated::Stage) -> &'static str {
    match stage {
        stated::Stage::Interpretation(stage) => whole_term::quantity(stage),
        stated::Stage::Rank(_) | stated::Stage::Descent(_) => supermartingale::QUANTITY,
    }
}
