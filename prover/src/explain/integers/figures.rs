//! Plots of sample runs.

use std::cmp::Reverse;

use fastrand::Rng;
use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::integers::{Disproof, Function, Proof};
use meander_schema::integers::{Polynomial, System};

use super::graph::Lettered;
use super::simulation::{Run, Simulator, State, Values};
use super::why;
use crate::explain::random::{RUNS_SIMULATED, SEED};
use crate::explain::story::{Block, Figure, Plot};
use crate::explain::words;
use crate::math::random;

/// A plot has this many runs.
const RUNS_SHOWN: usize = 5;
/// So many values of the start's variables are tried, to find some with runs worth showing.
const INSTANCES: usize = 16;
/// The values that they are taken from.
const SAMPLES: [f64; 8] = [10.0, 20.0, 5.0, 0.0, 1.0, 2.0, 3.0, -5.0];
/// Runs of about this length are best to look at.
const GOOD_LENGTH: usize = 100;
/// Above this, the vertical axis is logarithmic.
const HIGHEST_LINEAR: f64 = 1e5;

fn lines(
    simulator: &mut Simulator<'_>,
    start: &State,
    plotted: Lettered<'_>,
    origin: &str,
) -> Option<Figure> {
    let nothing = Function::default();
    let function = [plotted.function, plotted.denominators.unwrap_or(&nothing)];
    let runs = (0..RUNS_SHOWN).map(|_| simulator.run(start, function).sums);
    let lines: Vec<Vec<f64>> = runs
        .filter(|sums| sums.len() > 1)
        .map(|sums| sums.iter().map(|it| it.max(0.0)).collect())
        .collect();
    let highest = lines.iter().flatten().copied().reduce(f64::max)?;
    let is_logarithmic = highest > HIGHEST_LINEAR;
    let scale = if is_logarithmic {
        ", on a logarithmic scale"
    } else {
        ""
    };
    Some(Figure {
        caption: format!(
            "{} in {} from {origin}{scale}. Long runs are cut short, and a value below 0 is drawn as 0.",
            plotted.letter,
            words::counted(lines.len(), "seeded run")
        ),
        plot: Plot::Lines {
            lines,
            is_logarithmic,
        },
        axis: "steps",
    })
}

fn mean_cost(
    simulator: &mut Simulator<'_>,
    start: &State,
    bound: &Function,
    subject: &str,
    origin: &str,
) -> Option<Figure> {
    let nothing = Function::default();
    let bound = simulator.worth([bound, &nothing], start)?;
    let mut runs: Vec<Run> = Vec::new();
    while runs.len() < RUNS_SIMULATED {
        let run = simulator.run(start, [&nothing; 2]);
        if simulator.is_exhausted() {
            break;
        }
        runs.push(run);
    }
    let longest = runs.iter().map(|run| run.costs.len()).max()?;
    let mean_until = |limit: usize| {
        let costs = runs
            .iter()
            .filter_map(|run| run.costs.get(limit).or(run.costs.last()));
        costs.sum::<f64>() / runs.len() as f64
    };
    let remark = match runs.iter().filter(|run| run.is_cut).count() {
        0 => String::new(),
        cut => format!(", but {} had to be cut short", words::counted(cut, "run")),
    };
    Some(Figure {
        plot: Plot::Bounded {
            line: (0..=longest).map(mean_until).collect(),
            bound,
            label: format!("at most {}", (bound * 100.0).round() / 100.0),
        },
        axis: "steps allowed",
        caption: format!(
            "The mean {subject} in {} from {origin}, as more steps are allowed. It comes to {:.2}{remark}. A sample may stray a little above the bound.",
            words::counted(runs.len(), "seeded run"),
            mean_until(longest)
        ),
    })
}

/// A start on numbers whose runs are neither very short nor very long, and its description.
fn instance(system: &System, proof: &Proof) -> Option<(State, String)> {
    let mut simulator = Simulator::new(system, &proof.graph, false);
    let mut random = Rng::with_seed(SEED);
    let nothing = Function::default();
    let tries = proof.starts.iter().cycle().take(INSTANCES);
    let instances = tries.filter_map(|(call, tree)| {
        let variables = call
            .arguments
            .iter()
            .flat_map(Polynomial::variables)
            .unique();
        let sample = |name| (name, SAMPLES[random::index(&mut random, SAMPLES.len())]);
        let mut values: Values<'_> = variables.map(sample).collect();
        let told = values
            .iter()
            .map(|(name, value): &(&Name, f64)| format!("{name} = {value}"));
        let origin = match values.is_empty() {
            true => call.to_string(),
            false => format!("{call} with {}", words::listed(told)),
        };
        let mark = simulator.leaf(tree, &mut values)?;
        let state = simulator.state(mark, &values)?;
        let length = simulator.run(&state, [&nothing; 2]).costs.len();
        let score = Reverse((length.min(GOOD_LENGTH), Reverse(length)));
        Some((score, state, origin))
    });
    let (_, state, origin) = instances.min_by_key(|(score, ..)| *score)?;
    Some((state, origin))
}

/// The `bound` is the function that bounds the cost, if one does.
pub fn of_proof(
    system: &System,
    proof: &Proof,
    plotted: Lettered<'_>,
    bound: Option<&Function>,
    counts_steps: bool,
) -> Option<Block> {
    let (start, origin) = instance(system, proof)?;
    let simulator = || Simulator::new(system, &proof.graph, false);
    let mut figures: Vec<Figure> = vec![lines(&mut simulator(), &start, plotted, &origin)?];
    let subject = if counts_steps {
        "number of steps"
    } else {
        "cost"
    };
    figures.extend(bound.and_then(|it| mean_cost(&mut simulator(), &start, it, subject, &origin)));
    Some(Block::Figures(figures))
}

pub fn of_disproof(system: &System, disproof: &Disproof, plotted: Lettered<'_>) -> Option<Block> {
    let mut simulator = Simulator::new(system, &disproof.graph, true);
    let start = simulator.state(&disproof.first, &Values::new())?;
    let figure = lines(&mut simulator, &start, plotted, &why::first_call(disproof))?;
    Some(Block::Figures(vec![figure]))
}
