//! Two figures show a disproof's walk: how likely each step is, and where a few runs go.

use std::cmp::Reverse;

use meander_schema::Rational;
use meander_schema::certificate::Disproof;

use super::ledger::{Ledger, float};
use super::story::{Bar, Figure, Number, Plot};
use super::{rules, sampler};
use crate::config::explain::{RUNS_DRAWN, RUNS_SAMPLED, SAMPLE_SEED};

fn distribution(ledger: &Ledger, kind: usize, kinds: usize) -> Figure {
    let bar = |(step, chance): (Rational, Rational)| Bar {
        label: Number {
            exact: ledger.label(&step),
            value: float(&step),
        },
        height: Number {
            exact: chance.to_string(),
            value: float(&chance),
        },
    };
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
    let mut random = fastrand::Rng::with_seed(SAMPLE_SEED);
    let mut lines: Vec<Vec<f64>> = (0..RUNS_SAMPLED)
        .map(|_| sampler::run(certificate, &mut random))
        .collect();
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

/// `sums` has each kind's ledgers. The distribution is that of the first one.
pub fn figures(certificate: &Disproof, sums: &[Vec<Ledger>]) -> Vec<Figure> {
    let first = sums
        .iter()
        .enumerate()
        .find_map(|(kind, ledgers)| Some((kind, ledgers.first()?)));
    first.map_or(Vec::new(), |(kind, ledger)| {
        vec![
            distribution(ledger, kind, sums.len()),
            runs(certificate, ledger.multiplies),
        ]
    })
}
