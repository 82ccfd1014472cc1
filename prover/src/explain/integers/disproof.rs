//! The story of a disproof with integers.

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_check::findings::integers::{Argument, Findings};
use meander_schema::certificate::integers::{Disproof, Divergence};
use meander_schema::integers::Start;
use meander_schema::{Claim, Rational};

use super::graph::{Lettered, View, probability, ratio};
use super::{figures, why};
use crate::explain::numbers::{self, operand, signed};
use crate::explain::story::{Block, heading, prose};
use crate::explain::words;

pub fn tell(disproof: &Disproof, findings: &Findings, has_figures: bool) -> Vec<Block> {
    let system = &findings.certificate.system;
    let view = View {
        system,
        graph: &disproof.graph,
        cases: &findings.disproof,
    };
    let witness = &disproof.witness;
    let fate = match (
        &findings.certified.termination_probability_at_most,
        disproof.claim,
    ) {
        (Some(bound), _) => format!("ends with probability at most {}", numbers::bound(bound)),
        (None, Claim::NotAst) => "goes on for ever with positive probability".to_owned(),
        (None, _) => "takes infinitely many steps on average".to_owned(),
    };
    let instance = match &findings.certificate.start {
        Start::One(call) if call != witness => format!(" That is an instance of the start {call}."),
        Start::One(_) | Start::All => String::new(),
    };
    let claim =
        format!("For some choice of rules and free variables, a run from {witness} {fate}.");
    let mut blocks: Vec<Block> = vec![heading("The claim"), prose(claim.clone() + &instance)];
    // A proof in the same certificate has listed them.
    if findings.certificate.proof.is_none() {
        blocks.extend(super::rules(system));
    }
    blocks.extend(path(disproof));
    blocks.extend(view.invariants(
        "The argument follows some of the calls, and always rewrites one of those. Each",
    ));
    let plotted = match &disproof.divergence {
        Divergence::Submartingale {
            m,
            denominators,
            d,
            r,
            growth,
        } => {
            let m = Lettered {
                denominators: Some(denominators),
                ..Lettered::new("M", m)
            };
            let r = Some(Lettered::new("R", r))
                .filter(|_| r.values.values().any(|it| !it.0.is_empty()));
            blocks.extend(submartingale(
                &view,
                disproof.claim,
                [m, Lettered::new("D", d)],
                r,
                growth,
            ));
            m
        }
        Divergence::Repulsing { v, base, shifts } => {
            let v = Lettered::new("V", v);
            match why::never_falls(&disproof.divergence) {
                true => blocks.extend(endless(&view)),
                false => blocks.extend(repulsing(&view, v, base, shifts)),
            }
            v
        }
    };
    if has_figures && let Some(figure) = figures::of_disproof(system, disproof, plotted) {
        blocks.extend([heading("Sample runs"), figure]);
    }
    let verdict = format!(
        "{claim} The system is {}. The checker has accepted this proof.",
        disproof.claim
    );
    blocks.extend([heading("The conclusion"), prose(verdict)]);
    blocks
}

fn path(disproof: &Disproof) -> Vec<Block> {
    if disproof.path.is_empty() {
        return Vec::new();
    }
    let rules = disproof.path.iter().map(|step| step.rule + 1).unique();
    let text = format!(
        "With positive probability, {} leads to {} in {}, by {}.",
        disproof.witness,
        why::first_call(disproof),
        words::counted(disproof.path.len(), "step"),
        words::listed(rules.map(|rule| format!("({rule})")))
    );
    vec![heading("Getting there"), prose(text)]
}

fn submartingale(
    view: &View<'_>,
    claim: Claim,
    [m, d]: [Lettered<'_>; 2],
    r: Option<Lettered<'_>>,
    growth: &Rational,
) -> Vec<Block> {
    let mut blocks: Vec<Block> = vec![
        heading("A value that does not fall"),
        prose("Each call that is followed has these values, and those of several calls add up:"),
    ];
    blocks.extend(view.values(&[m, d].into_iter().chain(r).collect_vec()));
    blocks.push(prose(
        "M is positive at first, and on average no step lowers it:",
    ));
    blocks.extend(view.inequalities(Argument::Divergence, m));
    let limit = match r {
        Some(_) => {
            "M is at most D + R. R falls by at most 1 in a step, so at least R steps are still to come."
        }
        None => "M is at most D.",
    };
    let reason = match claim {
        Claim::NotAst => "No step raises D, so M is bounded. A run that ends has M = 0, and the mean of M can only stay positive if some runs go on for ever.".to_owned(),
        _ => format!("A step raises D by at most {growth}, so M is large only in a long run. A run that ends has M = 0. So the long runs alone keep the mean of M up, and there are too many of them for a finite mean length."),
    };
    blocks.push(prose(format!("{limit} {reason}")));
    blocks
}

fn endless(view: &View<'_>) -> Vec<Block> {
    let mut blocks: Vec<Block> = vec![
        heading("An endless loop"),
        prose(
            "A rule applies to each of these calls, and whatever chance decides, there is always one left:",
        ),
    ];
    blocks.extend(view.each_case(|_, _, _| vec!["the rule applies".to_owned()]));
    blocks
}

fn repulsing(
    view: &View<'_>,
    v: Lettered<'_>,
    base: &Rational,
    shifts: &BTreeMap<(usize, usize), i32>,
) -> Vec<Block> {
    let z = operand(base);
    let mut blocks: Vec<Block> = vec![
        heading("A walk that drifts away"),
        prose("Each call that is followed has a value V, and those of several calls add up:"),
    ];
    blocks.extend(view.values(&[v]));
    blocks.push(prose(format!(
        "A step changes V by at least some whole number d, and the mean of {z}^d is at most 1:"
    )));
    blocks.extend(view.each_case(|index, case, names| {
        let changes = (0..case.branches.len()).map(|branch| {
            let shift = signed(shifts.get(&(index, branch)).copied().unwrap_or(0));
            let chance = probability(case, branch, names);
            match names.operand(&case.branches[branch].count).as_str() {
                "1" => format!("{shift} with probability {chance}"),
                count => format!("{shift} for {count} draws of probability {chance}"),
            }
        });
        let means = case
            .inequalities
            .iter()
            .map(|it| ratio(&it.smaller, &it.scale, names));
        let means = means.map(|mean| format!("the mean of {z}^d is {mean}"));
        [format!("d is {}", words::listed(changes))]
            .into_iter()
            .chain(means)
            .collect()
    }));
    blocks.push(prose(format!(
        "The run goes on while V is positive. A walk with these steps that starts at a height h ever comes down to 0 with probability at most {z}^h."
    )));
    blocks
}
