//! Two figures show a disproof's walk: how likely each step is, and where a few runs go. A
//! bound on the probability of ending is shown beside the share of runs that end.

use std::cmp::Reverse;

use meander_schema::certificate::{Disproof, Kind};
use meander_schema::{Bound, Rational};

use super::ledger::Ledger;
use super::rules;
use super::sampler::Sampler;
use crate::explain::numbers::float;
use crate::explain::random::RUNS_SIMULATED;
use crate::explain::story::{Bar, Figure, Plot};
use crate::explain::words;

/// This many runs are sampled, since those that end at once show little.
const RUNS_SAMPLED: usize = 24;
/// This many of the longest are drawn. `page.css` has a colour for each.
const RUNS_DRAWN: usize = 5;

fn distribution(ledger: &Ledger, kind: usize, kinds: usize) -> Figure {
    let bar = |(step, chance): (Rational, Rational)| Bar::new(ledger.label(&step), &step, &chance);
    let subject: String = ledger
        .names(kind, kinds)
        .map(|name| format!(", {name}"))
        .collect();
    Figure {
        plot: Plot::Bars(ledger.steps().into_iter().map(bar).collect()),
        axis: "step",
        caption: format!("The probability of each step of the walk{subject}."),
    }
}

fn runs(certificate: &Disproof, is_logarithmic: bool) -> Figure {
    let mut sampler = Sampler::new(certificate);
    let mut lines: Vec<Vec<f64>> = (0..RUNS_SAMPLED).map(|_| sampler.run()).collect();
    lines.sort_by_key(|run| Reverse(run.len()));
    lines.truncate(RUNS_DRAWN);
    let quantity = rules::of(certificate).quantity();
    let scale = match is_logarithmic {
        true => ", on a logarithmic scale",
        false => "",
    };
    Figure {
        plot: Plot::Lines {
            lines,
            is_logarithmic,
        },
        axis: "round",
        caption: format!(
            "The {quantity} in the {RUNS_DRAWN} longest of {RUNS_SAMPLED} seeded runs{scale}."
        ),
    }
}

pub fn ending(certificate: &Disproof, entry: &Kind, bound: &Bound) -> Figure {
    let line: Vec<f64> = Sampler::new(certificate).shares_ended(entry);
    let caption = format!(
        "The share of {RUNS_SIMULATED} seeded runs from the start term that have no individual left. It comes to {:.3} after {}. A sample may stray a little above the bound.",
        line[line.len() - 1],
        words::counted(line.len() - 1, "round")
    );
    Figure {
        plot: Plot::Bounded {
            line,
            bound: float(bound.value()),
            label: format!("at most {}", bound.decimal()),
        },
        axis: "round",
        caption,
    }
}

/// `sums` has each type's ledgers. The distribution is that of the first one, if it has steps.
pub fn figures(certificate: &Disproof, sums: &[Vec<Ledger>]) -> Vec<Figure> {
    let first = sums
        .iter()
        .enumerate()
        .find_map(|(kind, ledgers)| Some((kind, ledgers.first()?)));
    first.map_or(Vec::new(), |(kind, ledger)| {
        let steps = ledger
            .is_walk
            .then(|| distribution(ledger, kind, sums.len()));
        let runs = runs(certificate, ledger.multiplies);
        steps.into_iter().chain([runs]).collect()
    })
}
