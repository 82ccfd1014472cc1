//! Where a bound on the expected steps of the start term comes from.

use meander_check::findings::StepBound;
use meander_schema::Bound;
use meander_schema::certificate::Termination;
use num_traits::Zero;

use super::{simulation, stages};
use crate::explain::numbers::{self, operand};
use crate::explain::story::{Block, heading, prose};
use crate::explain::words;

/// `at most 11/3 steps on average`, or `no step`.
pub fn in_words(bound: &Bound) -> String {
    if bound.value().is_zero() {
        return "no step".to_owned();
    }
    let steps = words::counted(numbers::bound(bound), "step");
    format!("at most {steps} on average")
}

/// The bound is the value of the start term, divided by the least expected decrease of a step.
fn division(proof: &Termination, steps: &StepBound) -> Option<[Block; 2]> {
    let start = proof.start_rule()?.lhs;
    if steps.rate.is_zero() {
        return None;
    }
    let quantity = stages::quantity(proof.stages.first()?);
    let bound = &steps.bound;
    let value = steps.value.reduced();
    let fall = steps.rate.reduced().recip();
    let variables = match start.args().is_empty() {
        true => "",
        false => ", where its variables have size 0",
    };
    let step = match proof.unfoldings.is_empty() {
        true => "Each step lowers it",
        false => "Counting the narrowing steps too, each step lowers it",
    };
    Some([
        prose(format!(
            "A run begins at {start}{variables}. There the {quantity} is {value}, and it cannot fall below 0. {step} by at least {fall} on average. The first step, by rule (start), is not one of the system's:"
        )),
        Block::Formulas(vec![format!(
            "{} / {} − 1 = {bound}",
            operand(&value),
            operand(&fall)
        )]),
    ])
}

pub fn section(proof: &Termination, steps: &StepBound, has_figures: bool) -> Vec<Block> {
    let bound = &steps.bound;
    let mut blocks: Vec<Block> = vec![heading("The number of steps")];
    blocks.extend(division(proof, steps).into_iter().flatten());
    blocks.push(prose(format!(
        "So {} takes {}.",
        proof.start,
        in_words(bound)
    )));
    let start = proof.start.term().filter(|_| has_figures);
    let figure = start.and_then(|start| simulation::figure(&proof.rules, start, bound));
    blocks.extend(figure.map(|figure| Block::Figures(vec![figure])));
    blocks
}
