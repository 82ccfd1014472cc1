//! What `--timeout 30` reaches beyond the default effort.

use meander::Claim;

use crate::problems::{self, CATEGORIES, Known};
use crate::process::batch;
use crate::report::Report;

pub fn measure(report: &mut Report) {
    // Where not PAST is the most that can be true, the search may stop there.
    for (goal, strongest) in [("ast", Claim::NotAst), ("past", Claim::NotPast)] {
        let mut open = problems::probabilistic();
        open.retain(|known| known.strongest == Some(strongest));
        gains(
            report,
            &format!("the 158, --goal {goal}"),
            open,
            &["--goal", goal],
        );
    }
    for (category, strategy) in CATEGORIES {
        let mut open = problems::plain(category);
        open.retain(|known| known.disproved.is_some());
        gains(
            report,
            &format!("{category}, NO"),
            open,
            &["--strategy", strategy],
        );
    }
}

fn gains(report: &mut Report, what: &str, mut problems: Vec<Known>, flags: &[&str]) {
    let quick = batch(&problems, flags);
    problems
        .iter_mut()
        .zip(quick.claims)
        .for_each(|(known, claim)| known.disproved = claim);
    let deep = batch(&problems, &[flags, &["--timeout", "30"]].concat());
    report.none(
        &format!("{what}: lost"),
        deep.those(&problems, |known, claim| claim < known.disproved),
    );
    let gained: Vec<&String> = deep
        .those(&problems, |known, claim| claim > known.disproved)
        .collect();
    report.note(&format!("{what}: gained"), gained.len());
    gained.iter().for_each(|name| println!("    {name}"));
    report.note(
        &format!("{what}: peak memory, one problem on each core"),
        format!("{:.0} MB", deep.megabytes),
    );
}
