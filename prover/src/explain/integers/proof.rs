//! The story of a proof of termination with integers.

use itertools::Itertools;
use meander_check::findings::integers::{Argument, Findings};
use meander_schema::Claim;
use meander_schema::certificate::integers::{Core, Function, Proof, Stage, StageKind, Termination};
use meander_schema::integers::Start;

use super::figures;
use super::graph::{Lettered, View};
use super::why;
use crate::explain::story::{Block, heading, prose};
use crate::explain::words;

/// A page shows so many stages, and folds the rest.
const OPEN_STAGES: usize = 4;
/// Later stages are only counted.
const MOST_STAGES: usize = 30;

pub fn tell(proof: &Proof, findings: &Findings, has_figures: bool) -> Vec<Block> {
    let system = &findings.certificate.system;
    let view = View {
        system,
        graph: &proof.graph,
        cases: &findings.proof,
    };
    let counts_steps = findings.certified.counts_steps;
    let bound = why::bound(&findings.certificate.start, &findings.certified);
    let mut blocks: Vec<Block> = vec![
        heading("The claim"),
        claim(proof, &findings.certificate.start),
    ];
    blocks.extend(bound.map(|it| Block::Formulas(vec![format!("bound: {it}")])));
    blocks.extend(super::rules(system));
    blocks.extend(view.invariants("Each call of a run"));
    let reason = match &proof.termination {
        Termination::Ranking(function) => {
            blocks.push(heading("The ranking function"));
            blocks.extend(ranking(&view, function, Argument::Ranking));
            "V cannot fall below 0, so its value at the start bounds the expected number of steps."
        }
        Termination::Stages(all) => {
            blocks.extend(stages(&view, all));
            "With probability 1, each rule is used only finitely often, and so the run ends."
        }
        Termination::Composed {
            nodes,
            core,
            descents,
            ..
        } => {
            blocks.extend(stages(&view, descents));
            if nodes.is_empty() {
                "A call has only finitely many runs, and each of them ends."
            } else {
                blocks.extend(closed_part(&view, nodes, core));
                "The other calls make only finitely many steps and calls, whatever chance decides, and each remaining call takes finitely many steps on average."
            }
        }
    };
    if let Some(function) = &proof.cost {
        blocks.push(heading("The cost"));
        blocks.extend(ranking(&view, function, Argument::Cost));
    }
    if has_figures && let Some(plotted) = plotted(proof) {
        let steps = match &proof.termination {
            Termination::Ranking(function) if counts_steps => Some(function),
            _ => None,
        };
        let bounding = proof.cost.as_ref().or(steps);
        if let Some(figures) = figures::of_proof(system, proof, plotted, bounding, counts_steps) {
            blocks.extend([heading("Sample runs"), figures]);
        }
    }
    let verdict = format!(
        "{reason} The system is {}. The checker has accepted this proof.",
        proof.claim
    );
    blocks.extend([heading("The conclusion"), prose(verdict)]);
    blocks
}

fn claim(proof: &Proof, start: &Start) -> Block {
    let start = match start {
        Start::All => "any call".to_owned(),
        Start::One(call) if call.arguments.iter().all(|it| it.degree() == 0) => call.to_string(),
        Start::One(call) => format!("{call}, for all integer values of its variables"),
    };
    let fate = match proof.claim {
        Claim::Sast => "the expected number of steps is bounded",
        _ => "a run ends with probability 1",
    };
    prose(format!(
        "From {start}, and however rules and free variables are chosen, {fate}."
    ))
}

/// The function that says most about a run.
fn plotted(proof: &Proof) -> Option<Lettered<'_>> {
    let (stages, core): (&[Stage], _) = match &proof.termination {
        Termination::Ranking(function)
        | Termination::Composed {
            core: Core::Ranking(function),
            ..
        } if !function.values.is_empty() => {
            return Some(Lettered::new("V", function));
        }
        Termination::Ranking(_) => return None,
        Termination::Stages(stages) => (stages, None),
        Termination::Composed {
            descents,
            core: Core::Variant(stage),
            ..
        } => (descents, Some(stage)),
        Termination::Composed { descents, .. } => (descents, None),
    };
    let functions = stages.iter().chain(core).flat_map(functions);
    functions.max_by_key(|it| it.function.values.values().map(|it| it.degree()).max())
}

fn functions(stage: &Stage) -> Vec<Lettered<'_>> {
    let v = Lettered::new("V", &stage.function);
    match &stage.kind {
        StageKind::Variant(_, u) => vec![v, Lettered::new("U", u)],
        StageKind::Descent | StageKind::Supermartingale(_) | StageKind::Logarithm(_) => vec![v],
    }
}

fn ranking(view: &View<'_>, function: &Function, argument: Argument) -> Vec<Block> {
    let v = Lettered::new("V", function);
    let price = match argument {
        Argument::Cost => "its cost",
        _ => "1",
    };
    let mut blocks: Vec<Block> = vec![prose(
        "Each call of a run has a value V, which is never negative:",
    )];
    blocks.extend(view.values(&[v]));
    blocks.push(prose(format!(
        "A step replaces a call by the calls of an outcome, and their values add up. On average, each step lowers V by at least {price}:"
    )));
    blocks.extend(view.inequalities(argument, v));
    blocks
}

fn closed_part(view: &View<'_>, nodes: &[usize], core: &Core) -> Vec<Block> {
    let symbols = nodes
        .iter()
        .map(|&node| &view.graph.nodes[node].call.symbol);
    let symbols = symbols.unique().map(ToString::to_string);
    let mut blocks: Vec<Block> = vec![
        heading(format!("The remaining calls: {}", words::listed(symbols))),
        prose("These lead only to one another."),
    ];
    match core {
        Core::Ranking(function) => blocks.extend(ranking(view, function, Argument::Core)),
        Core::Variant(stage) => {
            blocks.push(prose("V never grows, and U stays below a bound that depends only on V. In each step U has a fair chance to fall, so a streak of luck soon ends the run."));
            blocks.extend(details(view, stage, Argument::Core));
        }
    }
    blocks
}

fn method(kind: &StageKind) -> &'static str {
    match kind {
        StageKind::Descent => {
            "No step makes a call with a greater V than its own. V cannot fall for ever where it is at least 0, so the steps that lower it are used only finitely often."
        }
        StageKind::Supermartingale(_) => {
            "V is never negative and does not grow on average, so with probability 1 it settles down. The steps that lower it, on average or with a fair chance, are then used only finitely often."
        }
        StageKind::Variant(..) => {
            "V is never negative and does not grow on average, so with probability 1 it stays bounded, and with it U. Only steps with a fair chance to lower U may raise it. If they went on for ever, a streak of luck would take U below 0, which cannot be."
        }
        StageKind::Logarithm(_) => {
            "V is at least 1, and changes by some Δ in a step. The mean of 6V²Δ − 3VΔ² + 2Δ³ is at most 0, so log V does not grow on average, and with probability 1 it settles down. The steps with a fair chance to lower V are then used only finitely often."
        }
    }
}

fn details(view: &View<'_>, stage: &Stage, argument: Argument) -> Vec<Block> {
    let mut blocks: Vec<Block> = view.values(&functions(stage));
    blocks.extend(view.inequalities(argument, Lettered::new("V", &stage.function)));
    blocks
}

fn stages(view: &View<'_>, all: &[Stage]) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut methods: Vec<&str> = Vec::new();
    for (index, stage) in all.iter().enumerate().take(MOST_STAGES) {
        let name = format!("Stage {}", index + 1);
        blocks.push(match index < OPEN_STAGES {
            true => heading(name),
            false => Block::FoldedHeading(name),
        });
        let method = method(&stage.kind);
        if !methods.contains(&method) {
            methods.push(method);
            blocks.push(prose(method));
        }
        blocks.extend(details(view, stage, Argument::Stage(index)));
        let cases = stage
            .removed
            .iter()
            .filter_map(|it| view.cases.get(it.case));
        let rules = cases.map(|case| case.rule + 1).sorted();
        let rules = rules.dedup().map(|rule| format!("({rule})"));
        blocks.push(prose(format!(
            "That settles {} of {}. From here on, a call with only settled cases counts as 0.",
            words::counted(stage.removed.len(), "case"),
            words::listed(rules)
        )));
    }
    if all.len() > MOST_STAGES {
        let rest = words::counted(all.len() - MOST_STAGES, "more stage");
        blocks.push(prose(format!("The certificate has {rest}.")));
    }
    blocks
}
