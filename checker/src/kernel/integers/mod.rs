//! The kernel for systems with integers. Nothing about terms depends on it.
//!
//! `docs/integers.md` states the proof rules and proves that they suffice. From the bottom up:
//! [`polynomial`] is the arithmetic, [`scope`] the logic, [`system`] the meaning of a rule, and
//! [`graph`] that of nodes, cases and marks. Each proof rule then has a file.

mod composed;
mod function;
pub mod graph;
pub mod matching;
mod path;
pub mod polynomial;
mod ranking;
mod repulsing;
mod scope;
mod stages;
mod submartingale;
mod system;

use meander_schema::certificate::integers::{
    self as stated, Disproof, Divergence, Proof, Step, Termination, Tree,
};
use meander_schema::integers::{self, Call, Start};
use meander_schema::{Bound, Claim, number};
use num_traits::Signed;

use super::meter::integer;
use crate::findings::integers::{Argument, Log};
use crate::refusal::{Fault, Result, ensure, inside, reject, within};
use function::{EVERY_NODE, Function};
use graph::{Graph, Leaf};
use polynomial::Polynomial;
use scope::Scope;
use system::{Side, variables};

pub use system::System;

/// A start call, and a bound on its expected cost.
pub type CostBound = (Call, Tree<integers::Polynomial>);

/// Returns the theorem, and a bound for each start call if the proof gives one.
pub fn check_proof(
    proof: &Proof,
    start: &Start,
    system: &System<'_>,
    log: &Log,
) -> Result<(&'static str, Vec<CostBound>)> {
    let graph = Graph::new(&proof.graph, system, Side::Proof)?;
    log.proof(&graph);
    let calls = system.start_calls(start);
    // Whole coefficients come first, as comparing two long fractions recurses deeply.
    if let Start::One(call) = start {
        let scope = Scope::new(variables(call), system.meter)?;
        within("start", 0, system.arguments(call, &scope))?;
    }
    let stated_calls = proof.starts.iter().map(|(call, _)| call);
    ensure!(stated_calls.eq(&calls), Fault::OtherStarts);
    let mut starts: Vec<Vec<Leaf<'_>>> = Vec::new();
    for (index, (call, tree)) in proof.starts.iter().enumerate() {
        starts.push(within("start", index, mark_start(call, tree, &graph))?);
    }
    let rank = |v: &stated::Function, argument: Argument| -> Result<Vec<CostBound>> {
        let v = Function::new(v, &graph, EVERY_NODE)?;
        graph.each_case(|case| match argument == Argument::Cost {
            true => ranking::require_fall(&v, case, &case.cost, argument, log),
            false => ranking::require_fall(&v, case, &1.into(), argument, log),
        })?;
        let mut bounds: Vec<CostBound> = Vec::new();
        for (index, ((call, tree), leaves)) in proof.starts.iter().zip(&starts).enumerate() {
            let mut values: Vec<Polynomial> = Vec::new();
            for leaf in leaves.iter().rev() {
                within("start", index, v.require_marks_at_least(0, leaf, "V"))?;
                values.push(v.sum(leaf)?);
            }
            bounds.push((call.clone(), with_leaves(tree, &mut values)));
        }
        Ok(bounds)
    };
    let mut bounds: Vec<CostBound> = Vec::new();
    let (shown, theorem) = match &proof.termination {
        Termination::Ranking(v) => {
            let steps = inside("ranking", rank(v, Argument::Ranking))?;
            if counts_steps(system) {
                bounds = steps;
            }
            (Claim::Sast, "ranking supermartingale")
        }
        Termination::Stages(stages) => {
            stages::check(stages, (0..graph.cases.len()).collect(), &graph, log)?;
            (Claim::Ast, "supermartingales in stages")
        }
        Termination::Composed {
            nodes,
            core,
            descents,
            free_bounds,
        } => {
            composed::check(nodes, core, descents, free_bounds, &graph, log)?;
            (Claim::Sast, "descents into a SAST core")
        }
    };
    ensure!(
        shown.implies(proof.claim),
        Fault::ShowsLess(shown, proof.claim)
    );
    if let Some(v) = &proof.cost {
        bounds = inside("cost", rank(v, Argument::Cost))?;
    }
    Ok((theorem, bounds))
}

/// Whether every cost is 1.
pub fn counts_steps(system: &System<'_>) -> bool {
    (system.rules.iter()).all(|rule| rule.cost.as_constant() == Some(integer(1)))
}

/// The call is marked, for all values of its variables.
fn mark_start<'a>(
    call: &Call,
    tree: &Tree<stated::Mark>,
    graph: &Graph<'a>,
) -> Result<Vec<Leaf<'a>>> {
    let scope = Scope::new(variables(call), graph.system.meter)?;
    let arguments = graph.system.arguments(call, &scope)?;
    let mut leaves: Vec<Leaf<'a>> = Vec::new();
    scope.each_leaf(tree, &mut |scope, mark| {
        let marks = vec![graph.mark(mark, &call.symbol, &arguments, &scope)?];
        leaves.push(Leaf { scope, marks });
        Ok(())
    })?;
    Ok(leaves)
}

/// The tree without its lemmas, and with one of the values at each leaf. They are taken from the end.
fn with_leaves(
    tree: &Tree<stated::Mark>,
    values: &mut Vec<Polynomial>,
) -> Tree<integers::Polynomial> {
    let step = match &tree.step {
        Step::Absurd => Step::Absurd,
        Step::Split(on, sides) => {
            let sides = sides.each_ref().map(|side| with_leaves(side, values));
            Step::Split(on.clone(), Box::new(sides))
        }
        Step::Divide(quotient, below) => {
            Step::Divide(quotient.clone(), Box::new(with_leaves(below, values)))
        }
        Step::Leaf(_) => Step::Leaf(values.pop().expect("each leaf has a value").stated()),
    };
    Tree {
        lemmas: Vec::new(),
        step,
    }
}

/// Returns the theorem, and for not AST a bound below 1 on the probability that the witness ends.
pub fn check_disproof(
    disproof: &Disproof,
    start: &Start,
    system: &System<'_>,
    log: &Log,
) -> Result<(&'static str, Option<Bound>)> {
    let graph = Graph::new(&disproof.graph, system, Side::Disproof)?;
    log.disproof(&graph);
    let (first, reached) = path::follow(disproof, start, &graph)?;
    let (theorem, endless) = match &disproof.divergence {
        Divergence::Submartingale {
            m,
            denominators,
            d,
            r,
            growth,
        } => {
            let endless =
                submartingale::check([m, denominators, d, r], growth, &first, &graph, log);
            ("bounded submartingale", inside("submartingale", endless)?)
        }
        Divergence::Repulsing { v, base, shifts } => {
            let endless = repulsing::check(v, base, shifts, &first, &graph, log);
            (
                "repulsing supermartingale",
                Some(inside("repulsing", endless)?),
            )
        }
    };
    let endless = match (disproof.claim, endless) {
        (Claim::NotPast, _) => return Ok((theorem, None)),
        (Claim::NotAst, Some(endless)) => system.meter.product(&reached, &endless)?,
        (claim, _) => reject!(Fault::ShowsLess(Claim::NotPast, claim)),
    };
    let ending = Bound::new(&number::sum(&integer(1), &-&endless));
    Ok((theorem, endless.is_positive().then_some(ending)))
}
