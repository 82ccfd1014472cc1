//! The proof rules that prove termination. Each has a file here, and each kind of stage a line in
//! the table below. `docs/termination-rules.md` states them and proves that they suffice.

mod calls;
mod cases;
mod descent;
mod innermost_to_full;
mod interpretation;
mod layers;
mod maxima;
mod measure;
mod polynomial;
mod rank;
mod size_change;
mod start;
mod unfolding;

use std::collections::BTreeSet;

use meander_schema::certificate::termination::{Stage, Termination};
use meander_schema::{Claim, StartTerms, Strategy};

use super::Meter;
use crate::findings::{self, Status, StepBound};
use crate::refusal::{Reason, Result, ensure, reject, within};
use calls::Calls;
use cases::Cases;

pub use measure::{Measure, Part};
pub use polynomial::Polynomial;

/// What a valid stage shows.
struct Progress {
    /// Cases that are, almost surely, used only finitely often.
    removed: BTreeSet<usize>,
    /// Whether one interpretation of the whole term falls on average with every step of a live
    /// case.
    bounds_steps: bool,
    /// If so, the bound on the expected steps of the start term, if there is one.
    steps: Option<StepBound>,
}

/// Checks that the certificate proves its claim about its rewrite rules, and names the theorem.
pub fn check(proof: &Termination, meter: &Meter) -> Result<(&'static str, findings::Termination)> {
    let innermost = proof.strategy == Strategy::Innermost || proof.through_innermost;
    let mut cases = Cases::new(&proof.rules, innermost, meter)?;
    cases.layered = proof.layered && !innermost;
    if proof.through_innermost {
        innermost_to_full::check(&cases)?;
    }
    if let Some(rule) = proof.start_rule() {
        start::add(&mut cases, &rule)?;
    }
    for (index, stated) in proof.unfoldings.iter().enumerate() {
        within("unfolding", index, unfolding::check(&mut cases, stated))?;
    }
    let needs_no_calls = |stage: &Stage| matches!(stage, Stage::Interpretation(_));
    let calls = match cases.start.is_none() && proof.stages.iter().all(needs_no_calls) {
        true => Calls::default(),
        false => Calls::new(&cases)?,
    };
    let mut statuses = initial_statuses(&cases);
    start::keep_reached(&mut cases, &calls);
    let nests = proof.start == StartTerms::All;
    let mut steps = None;
    let mut bounded = proof.leaves_nothing_to_chance();
    let mut names: BTreeSet<&'static str> = BTreeSet::new();
    for (index, stage) in proof.stages.iter().enumerate() {
        let (name, progress) = match stage {
            Stage::Interpretation(stage) => {
                ("interpretation", interpretation::check(&cases, stage))
            }
            Stage::Rank(stage) => ("rank", rank::check(&cases, &calls, stage, nests)),
            Stage::Descent(stage) => ("descent", descent::check(&cases, &calls, stage)),
        };
        let progress = within("stage", index, progress)?;
        if progress.bounds_steps && proof.stages.len() == 1 {
            (bounded, steps) = (true, progress.steps);
        }
        for case in &progress.removed {
            cases.live.remove(case);
            statuses[*case] = Status::RemovedBy(index);
        }
        names.insert(name);
    }
    if let Some(&case) = cases.live.first() {
        reject!(Reason::StillLive(case + 1, &cases.all[case].rule));
    }
    let follows = bounded || Claim::Ast.implies(proof.claim);
    ensure!(follows, Reason::ClaimBeyondStages);
    let theorem = match Vec::from_iter(names)[..] {
        [] => "descent",
        [name] => name,
        ["descent", "interpretation"] => "stages of descent and interpretation",
        ["descent", "rank"] => "stages of descent and rank",
        ["interpretation", "rank"] => "stages of interpretation and rank",
        _ => "stages of descent, interpretation and rank",
    };
    let cases = cases.all;
    Ok((
        theorem,
        findings::Termination {
            cases,
            statuses,
            steps,
        },
    ))
}

/// After narrowing. A live case keeps its status only if no stage has to remove it.
fn initial_statuses(cases: &Cases<'_>) -> Vec<Status> {
    let mut statuses: Vec<Status> = vec![Status::Narrowed; cases.all.len()];
    for &case in &cases.impossible {
        statuses[case] = Status::Impossible;
    }
    for &case in &cases.live {
        statuses[case] = Status::Unreached;
    }
    statuses
}
